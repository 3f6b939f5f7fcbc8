//! Whether 1,234 is a little over one or over a thousand.

use crate::ingest::bytes::decode;
use crate::ingest::decoration::evident_number;
use crate::ingest::number::{self, Marks};
use crate::ingest::refusal::Refusal;
use crate::ingest::sniff::{Clocks, Content, Family, Grid};
use crate::notice::{Error, Result};
use crate::settings::{Decimal, Delimiter};

/// Reads the numbers of a file. Where the first rows hold only whole numbers, the first mark decides.
pub(super) struct Numbers {
    pub mark: Option<Decimal>,
    /// A point was taken as decimal between semicolons, where it as often parts thousands.
    pub is_guessed: bool,
    delimiter: Delimiter,
    /// The first rows hold whole numbers from 100 to 999, beside which 1.234 looks like thousands.
    has_hundreds: bool,
}

impl Numbers {
    /// The mark that any column of numbers proves.
    pub fn shared_mark(grid: &Grid) -> Option<Decimal> {
        let numeric = (0..grid.width()).filter(|column| grid.contents[*column] == Content::Numbers);
        Marks::of(numeric.flat_map(|column| bare_cells(grid, column).take(200))).proven()
    }

    /// If nothing tells the mark, `fault` says so.
    pub fn new(
        grid: &Grid,
        family: &Family,
        column: usize,
        given: Option<Decimal>,
        shared: Option<Decimal>,
        fault: &mut Option<Error>,
    ) -> Self {
        let mut numbers =
            Self { mark: given, is_guessed: false, delimiter: grid.splitter.delimiter, has_hundreds: false };
        // A sheet's true numbers say nothing of those that were typed as text.
        if given.is_some() || grid.head.is_sheet && grid.splitter.delimiter == Delimiter::Tab {
            return numbers;
        }
        let own = Marks::of(bare_cells(grid, column));
        numbers.has_hundreds = own.hundreds > 0;
        let is_logger = family.clocks != Clocks::InColumns;
        numbers.mark = own.proven().or((is_logger && own.open_commas > 0).then_some(Decimal::Comma)).or(shared);
        if numbers.mark.is_none() {
            *fault =
                numbers.settle(own, bare_cells(grid, column).find(|cell| has_mark(cell)).unwrap_or_default()).err();
        }
        numbers
    }

    /// Decides by convention, where every marked cell is like 1.234 or 1,234.
    fn settle(&mut self, marks: Marks, example: &[u8]) -> Result<()> {
        self.mark = match (marks.open_points > 0, marks.open_commas > 0, self.delimiter) {
            (false, false, _) => None,
            (true, false, Delimiter::Comma) => Some(Decimal::Point),
            (true, false, _) if !self.has_hundreds => Some(Decimal::Point),
            (false, true, Delimiter::Semicolon) if !self.has_hundreds => Some(Decimal::Comma),
            (false, true, Delimiter::Comma) if self.has_hundreds => Some(Decimal::Point),
            _ => return Err(Refusal::DecimalOrThousands { example: decode(example).into() }.into()),
        };
        self.is_guessed = marks.open_points > 0 && self.delimiter == Delimiter::Semicolon;
        Ok(())
    }

    /// The commonest numbers, quickly.
    #[inline]
    pub fn plain(&self, cell: &[u8]) -> Option<f64> {
        match self.mark {
            Some(mark) => number::plain(cell, mark),
            None => number::plain(cell, Decimal::Point).filter(|_| !has_mark(cell)),
        }
    }

    pub fn read(&mut self, cell: &[u8], fault: &mut Option<Error>) -> Option<f64> {
        if self.mark.is_none() && fault.is_none() && has_mark(cell) {
            let marks = Marks::of([cell]);
            self.mark = marks.proven();
            if self.mark.is_none() {
                *fault = self.settle(marks, cell).err();
            }
        }
        number::parse(cell, self.mark.unwrap_or(Decimal::Point))
    }
}

/// The cells of a column, without what is written on their numbers.
fn bare_cells<'a>(grid: &Grid<'a>, column: usize) -> impl Iterator<Item = &'a [u8]> {
    let is_plain = |cell: &str| cell.ends_with(|last: char| last.is_ascii_digit()) && !cell.starts_with(['<', '>']);
    grid.column(column)
        .map(move |cell| if is_plain(cell) { cell } else { evident_number(cell).unwrap_or(cell) }.as_bytes())
}

fn has_mark(cell: &[u8]) -> bool {
    cell.iter().any(|byte| matches!(byte, b'.' | b','))
}
