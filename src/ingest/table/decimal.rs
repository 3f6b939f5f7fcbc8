//! Whether 1,234 is a little over one or over a thousand.

use super::family::Family;
use super::grid::{Content, Grid};
use crate::ingest::bytes::decode;
use crate::ingest::number::{self, Marks};
use crate::ingest::report::quoted;
use crate::notice::{Error, Result};
use crate::settings::{Decimal, Delimiter};

/// Reads the numbers of a file. Where the first rows hold only whole numbers, the first mark decides.
pub(super) struct Numbers {
    pub mark: Option<Decimal>,
    delimiter: Delimiter,
}

impl Numbers {
    pub fn new(grid: &Grid, family: Family, value: usize, given: Option<Decimal>) -> Result<Self> {
        let mut numbers = Self { mark: given, delimiter: grid.splitter.delimiter };
        if given.is_some() {
            return Ok(numbers);
        }
        let cells = |column| grid.column(column).map(str::as_bytes);
        let own = Marks::of(cells(value));
        let numeric = (0..grid.width()).filter(|column| grid.contents[*column] == Content::Numbers);
        let is_logger = matches!(family, Family::Catman | Family::Lvm);
        numbers.mark = match own.proven() {
            None if is_logger && own.open_commas > 0 => Some(Decimal::Comma),
            None => Marks::of(numeric.flat_map(|column| cells(column).take(200))).proven(),
            proven => proven,
        };
        if numbers.mark.is_none() {
            numbers.settle(own, cells(value).find(|cell| has_mark(cell)).unwrap_or_default())?;
        }
        Ok(numbers)
    }

    /// Decides by convention, where every marked cell is like 1.234 or 1,234.
    fn settle(&mut self, marks: Marks, example: &[u8]) -> Result<()> {
        let may_be_thousands = marks.hundreds > 0;
        self.mark = match (marks.open_points > 0, marks.open_commas > 0, self.delimiter) {
            (false, false, _) => None,
            (true, false, Delimiter::Comma) => Some(Decimal::Point),
            (true, false, _) if !may_be_thousands => Some(Decimal::Point),
            (false, true, Delimiter::Semicolon) if !may_be_thousands => Some(Decimal::Comma),
            (false, true, Delimiter::Comma) if may_be_thousands => Some(Decimal::Point),
            _ => {
                let message = format!(
                    "The mark in {} could part decimals or thousands, and nothing in the file tells which. \
                     Set decimal to point or comma.",
                    quoted(&decode(example)),
                );
                return Err(Error::new("ambiguous_decimal", message));
            }
        };
        Ok(())
    }

    #[inline]
    pub fn read(&mut self, cell: &[u8]) -> Result<Option<f64>> {
        if self.mark.is_none() && has_mark(cell) {
            let marks = Marks::of([cell]);
            self.mark = marks.proven();
            if self.mark.is_none() {
                self.settle(marks, cell)?;
            }
        }
        Ok(number::parse(cell, self.mark.unwrap_or(Decimal::Point)))
    }
}

fn has_mark(cell: &[u8]) -> bool {
    cell.iter().any(|byte| matches!(byte, b'.' | b','))
}
