//! Reads the time and the cells of each line into a dataset.

mod breaks;
mod left_out;
mod titles;

use std::io::Write;
use std::ops::Range;

use self::breaks::Break;
use self::titles::Titles;
use super::cells::{Cells, Splitter};
use super::column::{self, ColumnReader};
use super::decimal::Numbers;
use super::family::Family;
use super::grid::{Content, Grid, is_digits};
use super::preamble;
use super::time_plan::{Base, TimePlan};
use super::time_reader::TimeReader;
use crate::ingest::dataset::{Channel, Dataset, Form, Mark, Timing};
use crate::ingest::date_order::{self, Order};
use crate::ingest::entry::Entry;
use crate::ingest::skips::Skip;
use crate::notice::{Error, Remedy, Result, Severity};
use crate::record::Clock;
use crate::settings::{Delimiter, Settings};

pub(super) struct Rows {
    splitter: Splitter,
    /// Room for the cells of one line, and for the text of a typed row.
    ranges: Vec<Range<usize>>,
    text: Vec<u8>,
    columns: Vec<ColumnReader>,
    /// The header's cells above the columns of numbers, in order, and those columns.
    names: Vec<(Vec<u8>, usize)>,
    time: TimeReader,
    /// Whether times are counted from the rows, so that a stray line would pass for one.
    is_counted: bool,
    /// Every row is one, even if it is blank.
    is_declared: bool,
    rejected: Vec<Range<f64>>,
    shape: Shape,
    last_break: Break,
    titles: Titles,
    /// Channels with a clock of their own, each with its column and that of the clock that it must agree with.
    pub twins: Vec<(usize, [usize; 2])>,
    /// The rows that were passed on.
    earlier: usize,
}

/// What a row must be like for its values to be trusted.
enum Shape {
    Any,
    /// Between spaces an empty cell leaves no trace. In a short row, a cell is trusted if it ends where it did before.
    Aligned {
        width: usize,
        ends: Vec<usize>,
    },
    /// A surplus cell of digits is half of a number that held a comma.
    Commas {
        width: usize,
        /// The cells of a usual row, with any that are empty at its end.
        length: usize,
    },
}

impl Rows {
    /// Gives the dataset its channels.
    pub fn new(
        grid: &Grid,
        family: Family,
        time: TimePlan,
        wanted: Option<usize>,
        is_on_clock: &dyn Fn(usize) -> bool,
        settings: &Settings,
        dataset: &mut Dataset,
    ) -> Self {
        let mostly_reach =
            |width: usize| 2 * grid.rows.iter().filter(|row| row.cells.len() >= width).count() > grid.rows.len();
        let shape = match (grid.splitter.delimiter, grid.named) {
            (Delimiter::Space, _) if family != Family::Ndbc => {
                let is_usual = |column: &usize| grid.contents[*column] == Content::Numbers && mostly_reach(column + 1);
                Shape::Aligned { width: (0..grid.width()).rfind(is_usual).map_or(0, |last| last + 1), ends: Vec::new() }
            }
            (Delimiter::Comma, Some(width))
                if 2 * grid.column(width).filter(|cell| !cell.is_empty()).count() < grid.rows.len() =>
            {
                Shape::Commas { width, length: (width..).find(|length| !mostly_reach(length + 1)).unwrap_or(width) }
            }
            _ => Shape::Any,
        };
        let (times, shared_mark) = (time.columns(), Numbers::shared_mark(grid));
        let (mut columns, mut names) = (Vec::new(), Vec::new());
        for (index, heading) in grid.headings.iter().enumerate() {
            let form = match column::form(grid, index) {
                _ if times.contains(&index) => Form::Times,
                _ if !is_on_clock(index) => Form::Unread,
                natural if wanted == Some(index) => {
                    dataset.is_for_one_value |= natural != Form::Numbers;
                    Form::Numbers
                }
                natural => natural,
            };
            let mut channel = Channel { heading: heading.clone(), form, ..Channel::default() };
            if matches!(form, Form::Numbers | Form::Labels) {
                let numbers = Numbers::new(grid, family, index, settings.decimal, shared_mark, &mut channel.fault);
                columns.push(ColumnReader::new(grid, index, numbers, settings, &mut channel));
            }
            if form == Form::Numbers && !heading.written.is_empty() {
                let name = heading.written.clone().into_bytes();
                names.insert(names.partition_point(|(other, _)| *other <= name), (name, index));
            }
            dataset.channels.push(channel);
        }
        let rejected = preamble::rejected(grid);
        Self {
            splitter: grid.splitter.clone(),
            ranges: Vec::new(),
            text: Vec::new(),
            columns,
            names,
            is_counted: matches!(time.base, Base::Rows { .. } | Base::Segments(_)),
            is_declared: grid.is_declared,
            time: TimeReader::new(time, grid, settings),
            rejected,
            shape,
            last_break: Break::default(),
            titles: Titles::above(grid),
            twins: Vec::new(),
            earlier: 0,
        }
    }

    /// The number of columns that are held.
    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub fn clock(&self) -> Clock {
        self.time.clock
    }

    /// Stops reading all but the `wanted` columns. The dataset must have been emptied.
    pub fn narrow(&mut self, passed_on: usize, wanted: &[usize], dataset: &mut Dataset) {
        for column in self.columns.extract_if(.., |column| !wanted.contains(&column.index)) {
            (dataset.channels[column.index].form, dataset.channels[column.index].values) = (Form::Unread, Vec::new());
        }
        self.earlier += passed_on;
    }

    pub fn read(&mut self, number: usize, line: &[u8], dataset: &mut Dataset) -> Result<()> {
        let mut ranges = std::mem::take(&mut self.ranges);
        self.splitter.split(line, &mut ranges);
        let outcome = self.read_cells(number, &Cells { line, ranges: &ranges, entries: &[] }, dataset);
        self.ranges = ranges;
        outcome
    }

    /// Numbers and dates are taken as they are. Only what serves as a label or a part of a time is written out.
    pub fn read_typed(&mut self, number: usize, entries: &[Entry], dataset: &mut Dataset) -> Result<()> {
        if let [Entry::Text(line)] = entries
            && self.splitter.delimiter != Delimiter::Tab
        {
            // Delimited text that was pasted into the first column.
            return self.read(number, line.as_bytes(), dataset);
        }
        let (mut text, mut ranges) = (std::mem::take(&mut self.text), std::mem::take(&mut self.ranges));
        text.clear();
        ranges.clear();
        for (column, (entry, channel)) in entries.iter().zip(&dataset.channels).enumerate() {
            let start = text.len();
            match (entry, channel.form) {
                (Entry::Empty | Entry::Formula, _) => {}
                (Entry::Text(words), _) => text.extend_from_slice(words.trim().as_bytes()),
                (Entry::Number(_), Form::Numbers | Form::Unread) => text.push(b'0'),
                _ if self.time.takes(column, entry) => text.push(b'0'),
                _ => write!(text, "{entry}").unwrap_or_default(),
            }
            ranges.push(start..text.len());
            text.push(b'\t');
        }
        let outcome = self.read_cells(number, &Cells { line: &text, ranges: &ranges, entries }, dataset);
        (self.text, self.ranges) = (text, ranges);
        outcome
    }

    #[inline]
    fn read_cells(&mut self, number: usize, cells: &Cells, dataset: &mut Dataset) -> Result<()> {
        for &(channel, [own, shared]) in &self.twins {
            let differs = match cells.entries {
                [] => cells.get(own) != cells.get(shared),
                entries => entries.get(own) != entries.get(shared),
            };
            if differs && matches!(cells.get(channel), [b'0'..=b'9' | b'-' | b'+' | b'.' | b'<' | b'>', ..]) {
                let message = || format!("This column has times of its own from line {number}. Show it alone.");
                dataset.channels[channel].fault.get_or_insert_with(|| Error::new("no_numeric_column", message()));
            }
        }
        let time = match self.time_of(number, cells, dataset) {
            Ok(time) => time,
            Err(reason) => return self.leave_out(number, reason, cells, dataset),
        };
        if std::mem::take(&mut self.time.must_exchange) {
            dataset.times.iter_mut().for_each(|time| *time = date_order::exchanged(*time));
            dataset.was_exchanged = true;
        }
        dataset.push_time(time, number);
        if let Shape::Aligned { width, ends } = &mut self.shape
            && cells.ranges.len() >= *width
        {
            ends.clear();
            ends.extend(cells.ranges.iter().map(|range| range.end));
        }
        for column in &mut self.columns {
            let channel = &mut dataset.channels[column.index];
            let value = column.read(cells, channel);
            let is_in_shape = match &self.shape {
                Shape::Any => true,
                Shape::Commas { width, length } => {
                    let (own, next) = (cells.get(column.index), cells.get(column.index + 1));
                    let is_split = cells.ranges.len() > *length && is_digits(own) && next.len() == 3 && is_digits(next);
                    !is_split && (!is_digits(cells.get(*width)) || own.contains(&b'.') && column.index + 1 == *width)
                }
                Shape::Aligned { ends, .. } => {
                    ends.get(column.index) == cells.ranges.get(column.index).map(|range| &range.end)
                }
            };
            if is_in_shape || value.is_nan() {
                channel.values.push(value);
            } else {
                column::mark(channel, Mark::Ragged, cells.line);
                channel.values.push(f64::NAN);
            }
        }
        Ok(())
    }

    /// Refuses a table whose times are mostly unreadable.
    pub fn check(&self, dataset: &Dataset) -> Result<()> {
        let (lost, example) = dataset.skips.tally(Skip::Time);
        if lost <= self.earlier + dataset.times.len() {
            return Ok(());
        }
        let message = format!(
            "Most times cannot be read, beginning with {example}. Choose another time column, or say how the times are written."
        );
        let choices = [("The time column", "time"), ("The order of dates", "dates"), ("The unit of time", "time_unit")];
        Err(Error::new("unreadable_times", message).offering(choices.map(|(label, key)| Remedy::choose(label, key))))
    }

    pub fn describe(self, dataset: &mut Dataset) {
        self.last_break.close(dataset);
        let (account, time) = (&mut dataset.account, &self.time);
        for ColumnReader { index, numbers, .. } in &self.columns {
            let channel = &mut dataset.channels[*index];
            (channel.decimal, channel.is_decimal_guessed) = (numbers.mark, numbers.is_guessed);
        }
        dataset.timing = Timing {
            clock: time.clock,
            untimed: matches!(time.plan.base, Base::Rows { is_stated: false, .. }),
            annual_peaks: account.file.columns.iter().any(|column| column.name == "peak_dt"),
            order: time.order,
            offset: time.offset,
        };
        if let Order::Known(order) = time.order {
            account.chosen.dates = Some(order);
            account.explain(format!("The dates are {}.", date_order::describe(order)));
        }
        let remarks = [
            (time.has_short_years, "Years of two digits are taken to lie from 1940 to 2039."),
            (time.has_mixed_zones, "The zone changes within the file; all times were brought to the first."),
            (time.has_carried_dates, "A row with no date of its own has that of the row above."),
        ];
        remarks.into_iter().filter(|(holds, _)| *holds).for_each(|(_, remark)| account.explain(remark));
        if let (count @ 1.., example) = dataset.skips.tally(Skip::Rejected) {
            let rows = crate::format::counted(count, "row");
            let message =
                format!("Left out: {rows} in periods that the file itself rejects, beginning with {example}.");
            account.warn(Severity::Note, "rejected_periods", message);
        }
    }
}
