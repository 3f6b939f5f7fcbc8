//! Times in a LabVIEW measurement file, whose segments each have a header with a start and a step.

use crate::ingest::number;
use crate::ingest::sniff::Grid;
use crate::ingest::stamp::{self, Stamp};
use crate::settings::DateOrder;

/// What the first segment's header says of a channel.
pub(in crate::ingest) fn header_cell<'a>(grid: &Grid<'a>, key: &str, column: usize) -> Option<&'a str> {
    let mut lines = grid.preamble().iter().rev().map(|line| grid.splitter.cells(line));
    lines.find(|cells| cells.first() == Some(&key))?.get(column).copied()
}

/// Follows the segments of one channel.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::ingest) struct Segments {
    /// The channel's X column, which may be empty.
    pub x_column: usize,
    pub channel: usize,
    date: Option<i64>,
    clock: i64,
    x0: f64,
    step: f64,
    /// Rows since the last header.
    rows: usize,
    /// When X was 0, and the last X.
    last: Option<(f64, f64)>,
}

impl Segments {
    pub fn new(grid: &Grid, channel: usize) -> Self {
        let x_column = grid.headings[..channel].iter().rposition(|heading| heading.name == "X_Value").unwrap_or(0);
        let mut segments = Self { x_column, channel, ..Self::default() };
        for key in ["Date", "Time", "X0", "Delta_X"] {
            segments.note(key.as_bytes(), header_cell(grid, key, channel).unwrap_or_default().as_bytes());
        }
        segments
    }

    /// Whether another channel starts with the same times.
    pub fn is_like(&self, other: &Self) -> bool {
        let timing = |of: &Self| (of.x_column, of.date, of.clock, of.x0, of.step);
        timing(self) == timing(other)
    }

    /// Whether the times are dates. Calendar times are whole microseconds, too coarse for the fastest sampling.
    pub fn is_dated(&self) -> bool {
        self.date.is_some() && self.step >= 1e-5
    }

    /// Takes in a line of a segment's header: its first cell, and the channel's.
    pub fn note(&mut self, key: &[u8], cell: &[u8]) {
        let seconds = || number::parse_ungrouped(cell).filter(|seconds| seconds.abs() < 1e10);
        match key {
            b"Date" => self.date = Stamp::parse(cell).and_then(|stamp| stamp.day.midnight(DateOrder::Ymd)),
            b"Time" => self.clock = Stamp::parse(cell).map_or(0, |stamp| stamp.clock),
            b"X0" => (self.x0, self.rows) = (seconds().unwrap_or(0.0), 0),
            b"Delta_X" => self.step = seconds().unwrap_or(0.0),
            _ => {}
        }
    }

    /// The time of the next row, in seconds.
    pub fn next(&mut self, x_cell: &[u8], is_dated: bool) -> Option<f64> {
        /// LabVIEW's absolute times count from 1904.
        const EPOCH: f64 = -2_082_844_800.0;
        let x = match x_cell {
            [] => self.x0 + self.rows as f64 * self.step,
            _ => number::parse_ungrouped(x_cell)?,
        };
        let start = self.date.filter(|_| is_dated).map_or(0.0, |date| stamp::to_seconds(date + self.clock));
        let origin = match self.last {
            None if is_dated && x > -EPOCH => EPOCH,
            None => start,
            // X starts again in this segment.
            Some((origin, last)) if self.rows == 0 && x <= last => start.max(origin + last + self.step - x),
            Some((origin, _)) => origin,
        };
        self.rows += 1;
        self.last = Some((origin, x));
        Some(origin + x)
    }
}
