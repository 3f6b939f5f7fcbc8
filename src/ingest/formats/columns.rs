//! What the formats that keep each channel apart have in common. Their channels need not share a clock, so one is
//! taken as the anchor, and those on its clock are read with it.

use super::refusal::{Item, Refusal};
use crate::ingest::bytes::Sink;
use crate::ingest::entry::{Entry, MOST_COLUMNS};
use crate::ingest::heading::{self, Heading};
use crate::ingest::names;
use crate::notice::Result;
use crate::settings::Settings;

/// The most values of one channel, unless it is streamed.
pub(super) const MOST_ROWS: u64 = 30_000_000;
const MOST_CELLS: u64 = 300_000_000;

/// Gives the cell of a row.
pub(super) type Cells<'a> = Box<dyn Fn(usize) -> Entry + 'a>;

/// The channel that the user wants, or that whose name is most like a load's. `length` is `None` for a channel that
/// cannot be the load.
pub(super) fn anchor(
    headings: &[&Heading],
    settings: &Settings,
    length: impl Fn(usize) -> Option<u64>,
) -> Result<usize> {
    if let Some(name) = &settings.value {
        return heading::require(headings, "value", name);
    }
    let lengths = Vec::from_iter((0..headings.len()).filter_map(|column| Some((column, length(column)?))));
    let longest = lengths.iter().map(|(_, length)| *length).max().unwrap_or(0);
    // A short list beside a long record is a table of calibration, or a summary.
    let standing = |&(column, length): &(usize, u64)| {
        let merit = names::merit(headings[column]);
        (merit.is_some(), length >= longest.min(20), merit, length)
    };
    lengths.into_iter().rev().max_by_key(standing).map(|(column, _)| column).ok_or(Refusal::NoSeries.into())
}

pub(super) fn check_size(rows: u64, columns: usize) -> Result<()> {
    Item::Channels.check(columns, MOST_COLUMNS)?;
    if rows > MOST_ROWS || rows * columns as u64 > MOST_CELLS {
        return Err(Refusal::TooManyCells { rows: MOST_ROWS, cells: MOST_CELLS }.into());
    }
    Ok(())
}

/// Sends a table. A column without cells is named, but not read.
pub(super) fn send(columns: Vec<(Heading, Option<Cells>)>, rows: usize, sink: &mut dyn Sink) -> Result<()> {
    check_size(rows as u64, columns.len())?;
    let named = |(heading, cells): &(Heading, Option<Cells>)| Heading { is_unread: cells.is_none(), ..heading.clone() };
    sink.declare(columns.iter().map(named).collect());
    let held =
        Vec::from_iter(columns.iter().enumerate().filter_map(|(place, (_, cells))| Some((place, cells.as_ref()?))));
    let mut entries = vec![Entry::Empty; held.last().map_or(0, |(place, _)| place + 1)];
    (0..rows).try_for_each(|row| {
        held.iter().for_each(|(place, cells)| entries[*place] = cells(row));
        sink.row(row + 1, &entries)
    })
}
