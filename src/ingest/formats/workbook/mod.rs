//! One sheet of a workbook, as typed rows.

mod excel;
mod ods;

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::omission::Omission;
use super::refusal::{Bulk, Refusal};
use super::sheets::{self, A_FULL_TABLE, Sheet, Survey};
use crate::ingest::bytes::{MEGABYTE, Sink, damaged};
use crate::ingest::entry::{Entry, MOST_COLUMNS};
use crate::ingest::heading::Heading;
use crate::ingest::names::TIMES;
use crate::ingest::report::Account;
use crate::ingest::stamp::{Day, Stamp};
use crate::notice::Result;
use crate::settings::Settings;

/// A longer run of empty rows is not passed on row by row.
const MOST_BLANKS: u32 = 100;
const MOST_SURVEYED: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Xlsx,
    Xls,
    Ods,
}

impl Kind {
    /// `None` for a zip archive that is not a workbook.
    pub fn of(bytes: &[u8]) -> Result<Option<Self>> {
        if !bytes.starts_with(b"PK") {
            return Ok(Some(Self::Xls));
        }
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let holds = |name| archive.index_for_name(name).is_some();
        // An .xlsx sheet is streamed, while all of an .ods is held in memory.
        let (kind, limit) = match (holds("xl/workbook.xml"), holds("content.xml")) {
            (true, _) => (Self::Xlsx, 300 * MEGABYTE),
            (_, true) => (Self::Ods, 100 * MEGABYTE),
            _ => return Ok(None),
        };
        // Declared sizes can lie. Unpacking also tests the checksums before the parser sees anything.
        let mut room = limit;
        for index in 0..archive.len() {
            let member = archive.by_index(index).map_err(damaged)?;
            let size = match member.size() {
                declared if declared > room => declared,
                _ => std::io::copy(&mut member.take(room + 1), &mut std::io::sink()).map_err(damaged)?,
            };
            room = room.checked_sub(size).ok_or(Refusal::TooManyBytes(Bulk::UnpackedWorkbook, limit))?;
        }
        Ok(Some(kind))
    }
}

/// Takes the row, column and content of a cell that is not empty, and says whether to go on.
type Visitor<'a> = &'a mut dyn FnMut(u32, u32, Entry) -> Result<bool>;

trait Book {
    fn sheets(&self) -> Vec<Sheet>;
    /// Goes through the cells of a sheet, row by row.
    fn visit(&mut self, sheet: usize, visitor: Visitor) -> Result<()>;
}

pub(super) fn read(
    bytes: &[u8],
    kind: Kind,
    settings: &Settings,
    account: &mut Account,
    sink: &mut dyn Sink,
) -> Result<()> {
    account.add_format(if kind == Kind::Ods { "OpenDocument workbook" } else { "Excel workbook" });
    let mut book: Box<dyn Book> = match kind {
        Kind::Xlsx => Box::new(excel::xlsx(bytes)?),
        Kind::Xls => Box::new(excel::xls(bytes)?),
        Kind::Ods => Box::new(ods::Ods::open(bytes)?),
    };
    let all = book.sheets();
    let survey =
        |place| if place < MOST_SURVEYED { survey(&mut *book, place, &all[place].name) } else { Survey::default() };
    let sheet = sheets::choose(&all, survey, settings.sheet.as_deref(), account)?;

    let (mut entries, mut current, mut strays) = (Vec::new(), 0, 0);
    book.visit(sheet, &mut |row, column, entry| {
        if row < current || row == current && (column as usize) < entries.len() || row == u32::MAX {
            return Err(damaged("a cell is out of place"));
        }
        for ended in (current..row).take(MOST_BLANKS as usize) {
            sink.row(ended as usize + 1, &entries)?;
            entries.clear();
        }
        current = row;
        if (column as usize) < MOST_COLUMNS {
            entries.resize(column as usize, Entry::Empty);
            entries.push(entry);
        } else {
            strays += 1;
        }
        Ok(true)
    })?;
    if strays > 0 {
        account.warnings.push(Omission::FarCells(strays).into());
    }
    sink.row(current as usize + 1, &entries)
}

fn survey(book: &mut dyn Book, sheet: usize, name: &str) -> Survey {
    let (mut survey, mut cells) = (Survey::default(), 0);
    let note_words = |survey: &mut Survey, text: &str| {
        // A heading is short, unlike a note.
        if text.len() <= 60 {
            let heading = Heading::new(text);
            survey.has_times |= heading.mentions(TIMES) || heading.mentions("year");
            survey.names_a_load |= sheets::names_a_load(&heading);
        }
    };
    note_words(&mut survey, name);
    let mut tally = |_, _, entry| {
        match entry {
            Entry::Text(text) if !text.starts_with(|first: char| first.is_ascii_digit()) => {
                note_words(&mut survey, &text)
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

/// `2024-01-31T13:05:00`
fn iso_moment(text: &str) -> Entry {
    match Stamp::parse(text.as_bytes()) {
        Some(Stamp { day: Day::Known(midnight), clock, offset: None, .. }) => Entry::Moment(midnight + clock),
        _ => Entry::Text(text.into()),
    }
}

/// `PT13H05M00S`
fn iso_duration(text: &str) -> Entry {
    let length = text.parse::<jiff::SignedDuration>().ok().and_then(|length| i64::try_from(length.as_micros()).ok());
    length.filter(|length| *length >= 0).map_or_else(|| Entry::Text(text.into()), Entry::Clock)
}
