//! Reads the time and the cells of each line into a dataset.

use std::io::Write;
use std::ops::Range;

use super::breaks::Break;
use super::cells::{Cells, Splitter};
use super::century::UNLIKELY;
use super::column::{self, ColumnReader};
use super::decimal::Numbers;
use super::time_plan::{Base, TimePlan};
use super::time_reader::TimeReader;
use super::titles::Titles;
use crate::ingest::dataset::{Channel, Dataset, Form, Mark, Timing};
use crate::ingest::date_order::{self, Order};
use crate::ingest::doubt::Doubt;
use crate::ingest::entry::Entry;
use crate::ingest::refusal::Refusal;
use crate::ingest::remark::Remark;
use crate::ingest::skips::Skip;
use crate::ingest::sniff::{self, Across, Content, Layout, is_digits};
use crate::ingest::stamp::FIRST_SHORT_YEAR;
use crate::notice::Result;
use crate::record::Clock;
use crate::settings::{Delimiter, Settings};

pub(super) struct Rows {
    pub splitter: Splitter,
    /// Room for the cells of one line, and for the text of a typed row.
    ranges: Vec<Range<usize>>,
    text: Vec<u8>,
    pub columns: Vec<ColumnReader>,
    /// The header's cells above the columns of numbers, in order, and those columns.
    pub names: Vec<(Vec<u8>, usize)>,
    pub time: TimeReader,
    /// Whether times are counted from the rows, so that a stray line would pass for one.
    pub is_counted: bool,
    /// Every row is one, even if it is blank.
    pub is_declared: bool,
    pub rejected: Vec<Range<f64>>,
    shape: Shape,
    pub across: Option<Across>,
    pub last_break: Break,
    pub titles: Titles,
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
        layout: &Layout,
        time: TimePlan,
        wanted: Option<usize>,
        is_on_clock: &dyn Fn(usize) -> bool,
        settings: &Settings,
        dataset: &mut Dataset,
    ) -> Self {
        let (grid, family, across) =
            (&layout.grid, layout.family, layout.across.clone().filter(|across| across.is_read));
        let mostly_reach =
            |width: usize| 2 * grid.rows.iter().filter(|row| row.cells.len() >= width).count() > grid.rows.len();
        let shape = match (grid.splitter.delimiter, grid.named) {
            (Delimiter::Space, _) if !family.is_filled => {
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
                let mut reader = ColumnReader::new(grid, index, numbers, settings, &mut channel);
                let mut groups = across.iter().flat_map(|across| &across.groups);
                reader.across = groups.find(|(_, own)| own[0] == index).map_or(Vec::new(), |(_, own)| own.clone());
                columns.push(reader);
            }
            if form == Form::Numbers && !heading.written.is_empty() {
                let name = heading.written.clone().into_bytes();
                names.insert(names.partition_point(|(other, _)| *other <= name), (name, index));
            }
            dataset.channels.push(channel);
        }
        let rejected = sniff::rejected(grid);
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
            across,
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
        let (mut ranges, line) = (std::mem::take(&mut self.ranges), &*self.splitter.mending.apply(line));
        self.splitter.split(line, &mut ranges);
        if let Shape::Aligned { ends, .. } = &self.shape {
            fill_holes(&mut ranges, ends);
        }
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
                let column = dataset.title(channel);
                dataset.channels[channel]
                    .fault
                    .get_or_insert_with(|| Refusal::OwnClock { column, line: Some(number) }.into());
            }
        }
        let time = match self.time_of(number, cells, dataset) {
            Ok(time) => time,
            Err(reason) => return self.leave_out(number, reason, cells, dataset),
        };
        if let Some(correction) = self.time.correction.take() {
            dataset.times.iter_mut().for_each(|time| *time = correction(*time));
            dataset.corrections.push(correction);
        }
        if let Shape::Aligned { width, ends } = &mut self.shape
            && cells.ranges.len() >= *width
            && cells.ranges.iter().all(|range| !range.is_empty())
        {
            ends.clear();
            ends.extend(cells.ranges.iter().map(|range| range.end));
        }
        let Some(across) = &self.across else {
            self.push(time, number, 0, cells, dataset);
            return Ok(());
        };
        for (period, time) in
            Vec::from_iter(across.periods.iter().map(|period| across.time(time, *period))).into_iter().enumerate()
        {
            match time {
                Some(time) => self.push(time, number, period, cells, dataset),
                None => dataset.skips.add(Skip::NoSuchDay, number, String::new),
            }
        }
        Ok(())
    }

    #[inline]
    fn push(&mut self, time: f64, number: usize, period: usize, cells: &Cells, dataset: &mut Dataset) {
        dataset.push_time(time, number);
        for column in &mut self.columns {
            let (channel, place) =
                (&mut dataset.channels[column.index], *column.across.get(period).unwrap_or(&column.index));
            let value = column.read(cells, place, channel);
            let is_in_shape = match &self.shape {
                Shape::Any => true,
                Shape::Commas { width, length } => {
                    let (own, next) = (cells.get(place), cells.get(place + 1));
                    let is_split = cells.ranges.len() > *length && is_digits(own) && next.len() == 3 && is_digits(next);
                    !is_split && (!is_digits(cells.get(*width)) || own.contains(&b'.') && place + 1 == *width)
                }
                Shape::Aligned { ends, .. } => ends.get(place) == cells.ranges.get(place).map(|range| &range.end),
            };
            if is_in_shape || value.is_nan() {
                channel.values.push(value);
            } else {
                column::mark(channel, Mark::Ragged, cells.line);
                channel.values.push(f64::NAN);
            }
        }
    }

    /// Refuses a table whose times are mostly unreadable.
    pub fn check(&self, dataset: &Dataset) -> Result<()> {
        let (lost, example) = dataset.skips.tally(Skip::Time);
        if lost <= self.earlier + dataset.times.len() {
            return Ok(());
        }
        Err(Refusal::MostTimesUnreadable { first: example.into() }.into())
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
        if let Some([first, last]) = time.century.years {
            account.chosen.century =
                Some(first.min(FIRST_SHORT_YEAR) as usize).filter(|start| last < *start as i64 + 100);
            account.explain(format!("The years have two digits, and are taken to run from {first} to {last}."));
            if last >= UNLIKELY && !time.century.is_given {
                account.warn(Doubt::Century { year: last });
            }
        }
        let remarks = [
            (time.has_mixed_zones, "The zone changes within the file; all times were brought to the first."),
            (time.has_carried_dates, "A row with no date of its own has that of the row above."),
            (time.exchanges_dates, "Day and month are exchanged wherever the day is 12 or less."),
        ];
        remarks.into_iter().filter(|(holds, _)| *holds).for_each(|(_, remark)| account.explain(remark));
        if let (count @ 1.., example) = dataset.skips.tally(Skip::Rejected) {
            account.warn(Remark::RejectedPeriods { count, first: example.into() });
        }
    }
}

/// Gives a short row its blank cells, if each of its own ends where one of a full row did.
fn fill_holes(cells: &mut Vec<Range<usize>>, ends: &[usize]) {
    if cells.len() < ends.len() && cells.iter().all(|cell| ends.contains(&cell.end)) {
        *cells = ends.iter().map(|end| cells.iter().find(|cell| cell.end == *end).cloned().unwrap_or(0..0)).collect();
    }
}
