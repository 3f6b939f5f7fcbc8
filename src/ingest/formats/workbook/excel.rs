//! The cells of .xlsx and .xls workbooks, through calamine.

use std::io::Cursor;

use calamine::{Data, ExcelDateTime, Reader, SheetVisible, Xls, XlsError, XlsOptions, Xlsx};

use super::{Book, Sheet, Visitor, iso_duration, iso_moment};
use crate::ingest::bytes::damaged;
use crate::ingest::entry::Entry;
use crate::ingest::formats::refusal::{Item, Refusal};
use crate::ingest::stamp::{self, DAY, HOUR, MINUTE};
use crate::notice::Result;

/// Every cell up to the last is held, so this allows for one sheet with a stray cell in its far corner.
const MOST_XLS_CELLS: u64 = 20_000_000;

type Bytes<'a> = Cursor<&'a [u8]>;

pub(super) fn xlsx(bytes: &[u8]) -> Result<Xlsx<Bytes<'_>>> {
    Xlsx::new(Cursor::new(bytes)).map_err(damaged)
}

pub(super) fn xls(bytes: &[u8]) -> Result<Xls<Bytes<'_>>> {
    let mut options = XlsOptions::default();
    options.max_cells = MOST_XLS_CELLS as _;
    Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
        XlsError::CellLimitExceeded { .. } => Refusal::TooMany(Item::XlsCells, MOST_XLS_CELLS).into(),
        other => damaged(other),
    })
}

fn sheets(listed: &[calamine::Sheet]) -> Vec<Sheet> {
    let own =
        |sheet: &calamine::Sheet| Sheet { name: sheet.name.clone(), is_hidden: sheet.visible != SheetVisible::Visible };
    listed.iter().map(own).collect()
}

impl Book for Xlsx<Bytes<'_>> {
    fn sheets(&self) -> Vec<Sheet> {
        sheets(self.sheets_metadata())
    }

    fn visit(&mut self, sheet: usize, visitor: Visitor) -> Result<()> {
        let name = self.sheets_metadata()[sheet].name.clone();
        let mut cells = self.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let entry = match cell.value.into() {
                Data::Empty if cell.formula.is_some() => Entry::Formula,
                data => entry(data),
            };
            if entry != Entry::Empty && !visitor(cell.pos.0, cell.pos.1, entry)? {
                break;
            }
        }
        Ok(())
    }
}

impl Book for Xls<Bytes<'_>> {
    fn sheets(&self) -> Vec<Sheet> {
        sheets(self.sheets_metadata())
    }

    fn visit(&mut self, sheet: usize, visitor: Visitor) -> Result<()> {
        let name = self.sheets_metadata()[sheet].name.clone();
        let range = self.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            if !visitor(top.saturating_add(row as u32), left.saturating_add(column as u32), entry(data.clone()))? {
                break;
            }
        }
        Ok(())
    }
}

fn entry(data: Data) -> Entry {
    match data {
        Data::Empty => Entry::Empty,
        Data::Int(number) => Entry::Number(number as f64),
        Data::Float(number) => Entry::Number(number),
        Data::String(text) if text.is_empty() => Entry::Empty,
        Data::String(text) => Entry::Text(text),
        Data::DateTime(serial) => moment(&serial).unwrap_or(Entry::Number(serial.as_f64())),
        Data::DateTimeIso(text) => iso_moment(&text),
        Data::DurationIso(text) => iso_duration(&text),
        Data::Bool(_) | Data::Error(_) => Entry::Text(data.to_string()),
    }
}

fn moment(serial: &ExcelDateTime) -> Option<Entry> {
    let days = Some(serial.as_f64()).filter(|days| (0.0..1e6).contains(days))?;
    let length = (days * 86_400_000.0).round() as i64 * 1000;
    if days < 1.0 || serial.is_duration() {
        return Some(Entry::Clock(length));
    }
    // Only the library knows the workbook's epoch, which is a whole number of days. The time is rounded here.
    let (year, month, day, hour, minute, ..) = serial.to_ymd_hms_milli();
    let rough =
        stamp::midnight(year.into(), month.into(), day.into())? + i64::from(hour) * HOUR + i64::from(minute) * MINUTE;
    Some(Entry::Moment(length + (rough - length + DAY / 2).div_euclid(DAY) * DAY))
}
