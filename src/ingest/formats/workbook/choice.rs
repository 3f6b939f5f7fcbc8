//! Which sheet holds the record.

use super::Book;
use crate::ingest::bytes::damaged;
use crate::ingest::entry::Entry;
use crate::ingest::heading::Heading;
use crate::ingest::names::{self, TIMES};
use crate::ingest::report::{Account, quoted};
use crate::notice::{Error, Remedy, Result, Severity};

/// The figures that make a small table, and a full one.
const A_TABLE: usize = 20;
const A_FULL_TABLE: usize = 100;
const MOST_SURVEYED: usize = 100;

/// What the top of a sheet shows.
#[derive(Default)]
struct Survey {
    figures: usize,
    has_times: bool,
    names_a_load: bool,
}

impl Survey {
    fn of(book: &mut dyn Book, sheet: usize, name: &str) -> Self {
        let (mut survey, mut cells) = (Self::default(), 0);
        survey.note_words(name);
        let mut tally = |_, _, entry| {
            match entry {
                Entry::Text(text) if !text.starts_with(|first: char| first.is_ascii_digit()) => {
                    survey.note_words(&text)
                }
                Entry::Moment(_) | Entry::Clock(_) => (survey.has_times, survey.figures) = (true, survey.figures + 1),
                _ => survey.figures += 1,
            }
            cells += 1;
            Ok(survey.figures < A_FULL_TABLE && cells < 10_000)
        };
        // A chart has no cells, and gives an error.
        book.visit(sheet, &mut tally).ok();
        survey
    }

    fn note_words(&mut self, text: &str) {
        // A heading is short, unlike a note.
        if text.len() <= 60 {
            let heading = Heading::new(text);
            self.has_times |= heading.mentions(TIMES) || heading.mentions("year");
            self.names_a_load |= names::merit(&heading) > Some(20);
        }
    }
}

pub(super) fn choose(book: &mut dyn Book, wanted: Option<&str>, account: &mut Account) -> Result<usize> {
    let sheets = book.sheets();
    if let Some(wanted) = wanted {
        let named = sheets.iter().position(|sheet| sheet.name.trim().to_lowercase() == wanted.trim().to_lowercase());
        let placed = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|place| *place < sheets.len());
        return named.or_else(placed).ok_or_else(|| {
            let names = account.file.sheets.join(", ");
            Error::new("no_such_sheet", format!("There is no sheet {}. Choose one of: {names}.", quoted(wanted)))
        });
    }
    let surveyed = sheets.iter().take(MOST_SURVEYED).enumerate();
    let surveys = Vec::from_iter(surveyed.map(|(place, sheet)| Survey::of(book, place, &sheet.name)));
    let standing = |place: &usize| {
        let Survey { figures, has_times, names_a_load } = surveys[*place];
        let (is_table, signs) = (figures >= A_TABLE, u8::from(has_times) + u8::from(names_a_load));
        (is_table && !sheets[*place].is_hidden, is_table, if is_table { signs } else { 0 }, figures)
    };
    let best = (0..surveys.len()).rev().max_by_key(standing).ok_or_else(|| damaged("it has no sheets"))?;
    let name = quoted(&sheets[best].name);
    if sheets.len() > 1 {
        account.explain(format!("The sheet {name} is the first that looks most like a table of times and loads."));
    }
    let is_rival = |place: &usize| *place != best && surveys[*place].figures > (surveys[best].figures / 2).min(A_TABLE);
    let rivals = Vec::from_iter((0..surveys.len()).filter(is_rival).map(|place| &sheets[place]));
    if !rivals.is_empty() {
        let names =
            rivals.iter().take(12).map(|sheet| quoted(&sheet.name) + if sheet.is_hidden { " (hidden)" } else { "" });
        let message = format!(
            "Only the sheet {name} was read. There are also numbers in {}{}. Another sheet can be chosen.",
            Vec::from_iter(names).join(", "),
            if rivals.len() > 12 { " and more" } else { "" },
        );
        let severity = if rivals.iter().all(|sheet| sheet.is_hidden) { Severity::Note } else { Severity::Caution };
        account.warn(severity, "other_sheets", message);
        account.offer([Remedy::confirm("This is the right sheet", "sheet")]);
    }
    Ok(best)
}
