//! Tells the lines that are rows from those that are not, and accounts for the latter.

use std::cell::LazyCell;

use super::cells::{Cells, is_comment};
use super::column::ColumnReader;
use super::rows::Rows;
use super::time_plan::Base;
use crate::ingest::bytes::decode;
use crate::ingest::dataset::{Channel, Dataset, Form};
use crate::ingest::entry::Entry;
use crate::ingest::heading::is_among;
use crate::ingest::number;
use crate::ingest::refusal::Refusal;
use crate::ingest::skips::Skip;
use crate::notice::Result;
use crate::settings::Delimiter;

impl Rows {
    #[cold]
    pub(super) fn leave_out(
        &mut self,
        number: usize,
        reason: Skip,
        cells: &Cells,
        dataset: &mut Dataset,
    ) -> Result<()> {
        let line = LazyCell::new(|| match cells.entries {
            [] => decode(cells.line).into(),
            entries => Vec::from_iter(entries.iter().map(Entry::to_string)).join("\t"),
        });
        dataset.skips.add(reason, number, || line.clone());
        // Below a table with time across its columns, the totals are no mishap.
        let may_be_lost = reason == Skip::Time || reason == Skip::Words && self.across.is_none();
        for &ColumnReader { index, .. } in self.columns.iter().filter(|_| may_be_lost) {
            let cell = cells.entries.get(index).map_or_else(|| decode(cells.get(index)).into(), Entry::to_string);
            if number::parse_either(cell.as_bytes()).is_some() {
                dataset.channels[index].lost.add(&cell, &line, Some(number));
            }
        }
        if let Some(&time) = self.time.plan.columns().first().filter(|_| !self.is_counted && !self.is_declared) {
            self.last_break.extend(number, reason, cells, time, dataset);
        }
        self.time.note_title(|| line.clone());
        if reason != Skip::Rejected && dataset.retitled.is_none() && dataset.has_row_after(0) && !self.titles.is_empty()
        {
            dataset.retitled = self.titles.take(number, &line, dataset);
        }
        self.time.check_order(number, cells)
    }

    #[inline]
    pub(super) fn time_of(
        &mut self,
        number: usize,
        cells: &Cells,
        dataset: &mut Dataset,
    ) -> std::result::Result<f64, Skip> {
        if !self.is_declared {
            if is_comment(cells.line) {
                self.is_header(number, cells, dataset);
                return Err(Skip::Comment);
            }
            if self.is_counted {
                self.check_is_row(number, cells, dataset)?;
            }
        }
        match self.time.read(cells) {
            Some(time) if self.rejected.iter().any(|period| period.contains(&time)) => Err(Skip::Rejected),
            Some(time) => Ok(time),
            None => Err(self.without_time(number, cells, dataset)),
        }
    }

    /// Where no time vouches for a row: whether it is a blank, a header or a total.
    fn check_is_row(&mut self, number: usize, cells: &Cells, dataset: &mut Dataset) -> std::result::Result<(), Skip> {
        let first = cells.get(0);
        if cells.iter().all(<[u8]>::is_empty) {
            return Err(Skip::Blank);
        }
        if first.first().is_some_and(u8::is_ascii_digit) {
            return Ok(());
        }
        if let Base::Segments(segments) = &mut self.time.plan.base {
            segments.note(first, cells.get(segments.channel));
            return if first.is_empty() || number::parse_ungrouped(first).is_some() {
                Ok(())
            } else {
                Err(Skip::Header)
            };
        }
        if self.is_header(number, cells, dataset) {
            return Err(Skip::Header);
        }
        let label = decode(first).to_lowercase();
        let totals = "total totals sum summe mean average max maximum min minimum count";
        if is_among(label.trim_end_matches(':'), totals) { Err(Skip::Words) } else { Ok(()) }
    }

    #[cold]
    fn without_time(&self, number: usize, cells: &Cells, dataset: &mut Dataset) -> Skip {
        if cells.iter().all(<[u8]>::is_empty) {
            return Skip::Blank;
        }
        if self.is_header(number, cells, dataset) {
            return Skip::Header;
        }
        let has_digits = |column: &usize| cells.get(*column).iter().any(u8::is_ascii_digit);
        let is_labelled = |column: &usize| !number::is_missing(cells.get(*column));
        let is_reading =
            |(channel, cell): (&Channel, &[u8])| channel.form == Form::Numbers && number::parse_either(cell).is_some();
        let times = self.time.plan.columns();
        let is_titled = times.iter().any(is_labelled) && !times.iter().any(has_digits);
        if is_titled
            || self.across.is_some() && cells.ranges.len() < 12
            || !dataset.channels.iter().zip(cells.iter()).any(is_reading)
        {
            Skip::Words
        } else {
            Skip::Time
        }
    }

    /// Whether the line repeats the header. A channel that has moved in it, as when unlike files are joined, is spoilt.
    fn is_header(&self, number: usize, cells: &Cells, dataset: &mut Dataset) -> bool {
        let is_commented_out = cells.get(0) == b"#" && self.splitter.delimiter == Delimiter::Space;
        let mut is_header = false;
        for cell in cells.iter() {
            let first = self.names.partition_point(|(name, _)| &name[..] < cell);
            for &(_, column) in self.names[first..].iter().take_while(|(name, _)| name == cell).take(8) {
                is_header = true;
                let channel = &mut dataset.channels[column];
                if cells.get(column) != cell && !is_commented_out && cells.ranges.len() > 1 && channel.fault.is_none() {
                    channel.fault =
                        Some(Refusal::ColumnMoved { line: number, name: channel.heading.name.clone() }.into());
                }
            }
        }
        is_header
    }
}
