//! Typed channels on one clock. Text, workbooks and binary formats all end here.

use std::sync::OnceLock;

use super::audit::Contest;
use super::date_order::Order;
use super::excerpt::Excerpt;
use super::heading::{self, Heading};
use super::lost::Lost;
use super::report::{Account, PreviewRow};
use super::skips::Skips;
use crate::format;
use crate::notice::Error;
use crate::record::Clock;
use crate::settings::Decimal;
use crate::time::Instant;

/// The rows of one file that have a time; or the latest of them, if it is too large to hold.
#[derive(Debug, Default)]
pub(super) struct Dataset {
    /// In the file's order.
    pub times: Vec<f64>,
    pub timing: Timing,
    /// One for each column.
    pub channels: Vec<Channel>,
    /// The row and the line at which each run of consecutive lines begins.
    runs: Vec<(usize, usize)>,
    next_line: usize,
    /// The same, as it was when the rows were last forgotten.
    line_reached: usize,
    is_one_run: OnceLock<bool>,
    /// More rows are to come.
    pub is_partial: bool,
    /// What these rows showed must be done to the times of those that came before.
    pub corrections: Vec<fn(f64) -> f64>,
    /// The value that the user named had a say in the clock, which may then be wrong for another.
    pub is_for_one_value: bool,
    /// Which channels were read then depends on whether several were wanted.
    pub has_several_clocks: bool,
    /// Codes of flags and their meanings, from the lines above the table.
    pub legend: Vec<(String, String)>,
    pub retitled: Option<Retitled>,
    /// The lines that are no rows.
    pub skips: Skips,
    pub account: Account,
    pub excerpt: Excerpt,
    /// The columns, if the format names them apart from its rows.
    pub declared: Option<Vec<Heading>>,
    pub contests: Vec<Contest>,
}

/// The first title among the rows that differs from its like above them.
#[derive(Debug)]
pub(super) struct Retitled {
    pub line: usize,
    pub first: String,
    pub later: String,
}

/// What must be known of a file's times to join it to others.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Timing {
    pub clock: Clock,
    /// The file gives no times, so its rows were placed at an interval.
    pub untimed: bool,
    /// It declares that it holds one peak for each water year.
    pub annual_peaks: bool,
    pub order: Order,
    /// Its zone, in microseconds ahead of UTC.
    pub offset: Option<i64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Form {
    Numbers,
    /// Each value is a place in `labels`.
    Labels,
    /// The dataset's time, or another.
    #[default]
    Times,
    /// It is on another clock, or there was no room for it.
    Unread,
}

/// What is special about a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    /// Less than its value; or, with none, too small to report.
    Below,
    /// Greater than its value; or, with none, beyond the instrument's range.
    Above,
    /// A letter follows the number.
    Lettered,
    /// A formula that was never calculated.
    Formula,
    Unreadable,
    /// It may belong to another column.
    Ragged,
}

#[derive(Debug, Default)]
pub(super) struct Channel {
    pub heading: Heading,
    pub form: Form,
    /// For numbers and labels, one for each row: NaN where there is none.
    pub values: Vec<f64>,
    pub labels: Vec<String>,
    /// It has more labels than are kept, as notes do.
    pub is_free_text: bool,
    pub has_asterisks: bool,
    /// By row, in order.
    pub marks: Vec<(u32, Mark)>,
    /// The first cell with each mark.
    pub examples: Vec<(Mark, String)>,
    /// The first few words that stand in place of numbers, and the rows of each.
    pub words: Vec<(String, usize)>,
    pub lost: Lost,
    pub decimal: Option<Decimal>,
    /// Its points might as well part thousands.
    pub is_decimal_guessed: bool,
    /// The width to which its whole numbers are filled with zeros, as codes are.
    pub digits: usize,
    /// Why its numbers cannot be trusted. It matters only if the channel is picked.
    pub fault: Option<Error>,
}

impl Channel {
    pub fn example(&self, mark: Mark) -> &str {
        self.examples.iter().find(|(own, _)| *own == mark).map_or("", |(_, cell)| cell)
    }

    /// The word that fills many of its cells, if no other cell is unreadable.
    pub fn usual_word(&self) -> Option<&(String, usize)> {
        let unreadable = || self.marks.iter().filter(|(_, mark)| *mark == Mark::Unreadable).count();
        self.words.iter().max_by_key(|(_, rows)| *rows).filter(|(_, rows)| *rows >= 20 && *rows >= unreadable())
    }

    /// One of its values, as the file has it.
    pub fn written(&self, value: f64) -> String {
        match self.form {
            _ if value.is_nan() => String::new(),
            Form::Labels => self.labels[value as usize].clone(),
            _ => format!("{:0>1$}", value.to_string(), self.digits),
        }
    }
}

impl Dataset {
    /// Begins a row. Each channel that holds values must then be given one.
    #[inline]
    pub fn push_time(&mut self, time: f64, line: usize) {
        if line != self.next_line {
            self.runs.push((self.times.len(), line));
        }
        self.next_line = line + 1;
        self.times.push(time);
    }

    /// The line of the file that holds a row.
    pub fn line(&self, row: usize) -> usize {
        let (first_row, first_line) = self.runs[self.runs.partition_point(|(first, _)| *first <= row) - 1];
        first_line + row - first_row
    }

    /// A row as the file has it; or past the excerpt, as it was read.
    pub fn preview(&self, row: usize) -> PreviewRow {
        let (line, time) = (self.line(row), self.channels.iter().position(|channel| channel.form == Form::Times));
        let cell = |(column, channel): (usize, &Channel)| match channel.values.get(row) {
            Some(value) => channel.written(*value),
            None if Some(column) == time => format::moment(Instant::from_seconds(self.times[row]), self.timing.clock),
            None => String::new(),
        };
        PreviewRow {
            line,
            cells: self.excerpt.cells(line).unwrap_or_else(|| self.channels.iter().enumerate().map(cell).collect()),
        }
    }

    pub fn has_row_after(&self, line: usize) -> bool {
        self.next_line.max(self.line_reached) > line + 1
    }

    pub fn cells(&self) -> usize {
        self.times.len() + self.channels.iter().map(|channel| channel.values.len()).sum::<usize>()
    }

    pub fn reserve(&mut self, rows: usize) {
        let held = self.channels.iter_mut().map(|channel| &mut channel.values).filter(|values| !values.is_empty());
        held.chain([&mut self.times]).for_each(|values| values.reserve_exact(rows.saturating_sub(values.len())));
    }

    /// Whether time only rises or only falls, so that no two rows share one.
    pub fn is_one_run(&self) -> bool {
        *self.is_one_run.get_or_init(|| {
            let [least, most] = crate::numeric::range_of_steps(&self.times);
            least > 0.0 || most < 0.0
        })
    }

    /// Forgets the rows, and keeps room for no more than `rows` of them.
    pub fn clear(&mut self, rows: usize) {
        for values in self.channels.iter_mut().map(|channel| &mut channel.values).chain([&mut self.times]) {
            values.clear();
            values.shrink_to(rows);
        }
        self.channels.iter_mut().for_each(|channel| channel.marks.clear());
        self.is_one_run.take();
        self.line_reached = self.line_reached.max(self.next_line);
        (self.runs, self.next_line, self.corrections) = (Vec::new(), 0, Vec::new());
    }

    pub fn headings(&self) -> Vec<&Heading> {
        self.channels.iter().map(|channel| &channel.heading).collect()
    }

    /// Whether any of the first columns has one of these words.
    pub fn speaks_of(&self, list: &str) -> bool {
        self.channels.iter().take(60).any(|channel| channel.heading.mentions(list))
    }

    /// A column's name in quotation marks.
    pub fn title(&self, column: usize) -> String {
        self.channels[column].heading.title(column)
    }

    /// Whether it is what reading the file for this `value` would give.
    pub fn serves(&self, value: Option<&str>) -> bool {
        let is_held = |name| {
            heading::find(&self.headings(), name).is_none_or(|column| self.channels[column].form == Form::Numbers)
        };
        !self.is_for_one_value && value.is_none_or(is_held)
    }
}
