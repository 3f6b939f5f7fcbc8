//! The stretches of lines that are no rows, in which another table may begin.

use super::cells::Cells;
use crate::ingest::bytes::decode;
use crate::ingest::dataset::{Dataset, Form};
use crate::ingest::heading::Heading;
use crate::ingest::refusal::Refusal;
use crate::ingest::skips::Skip;
use crate::ingest::sniff::Content;
use crate::units;

/// The latest stretch.
#[derive(Default)]
pub(super) struct Break {
    /// The last line of the rows above it, and its own last.
    above: usize,
    last_line: usize,
    has_blank: bool,
    /// The table's own header is in it, so other words are its titles and units.
    has_header: bool,
    /// The line that names these columns anew, and their new names.
    renamed: Option<(usize, Vec<(usize, String)>)>,
}

impl Break {
    /// Takes a line that was left out. `time` is the first column of the time.
    pub fn extend(&mut self, number: usize, reason: Skip, cells: &Cells, time: usize, dataset: &mut Dataset) {
        if dataset.has_row_after(self.last_line) {
            std::mem::take(self).close(dataset);
            self.above = number - 1;
        }
        self.last_line = number;
        self.has_blank |= reason == Skip::Blank;
        self.has_header |= reason == Skip::Header;
        let words = |column: usize| Some(decode(cells.get(column))).filter(|cell| Content::of(cell) == Content::Words);
        let Some(first) = words(time).filter(|_| reason == Skip::Words && self.renamed.is_none()) else { return };
        let keeps_time = first.eq_ignore_ascii_case(&dataset.channels[time].heading.written);
        let new_name = |column: usize| {
            let (channel, cell) = (&dataset.channels[column], words(column)?);
            let is_same = is_same(&channel.heading, &cell);
            (channel.form == Form::Numbers && !is_same).then(|| (column, cell.into_owned()))
        };
        if keeps_time || self.has_blank {
            let names = Vec::from_iter((0..dataset.channels.len()).filter_map(new_name));
            self.has_header |= keeps_time && names.is_empty();
            self.renamed = (!names.is_empty()).then_some((number, names));
        }
    }

    /// Spoils the columns that it names anew, if rows follow.
    pub fn close(self, dataset: &mut Dataset) {
        let is_followed = !self.has_header && dataset.has_row_after(self.last_line);
        let Some((line, names)) = self.renamed.filter(|_| is_followed) else { return };
        for (column, name) in names {
            let earlier = dataset.channels[column].heading.written.clone();
            dataset.channels[column]
                .fault
                .get_or_insert(Refusal::AnotherTable { line, end: self.above, name, earlier }.into());
        }
    }
}

/// A cell may be one row of a header of several, or spell the unit in another way.
fn is_same(heading: &Heading, cell: &str) -> bool {
    let other = Heading::new(cell);
    heading.written.to_lowercase().contains(&cell.to_lowercase())
        || heading.answers_to(&other.name)
            && (other.unit.is_empty() || units::factor(&other.unit, &heading.unit) == Some(1.0))
}
