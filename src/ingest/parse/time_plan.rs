//! Where a table keeps its time, and how that is told to the user.

use super::lvm::Segments;
use super::year_title::YearTitle;
use crate::format;
use crate::ingest::doubt::{Doubt, Guess};
use crate::ingest::report::{Account, in_list};
use crate::ingest::sniff::{Grid, is_ordered, may_be_labview};
use crate::notice::Remedy;
use crate::record::Clock;
use crate::settings::{Settings, TimeUnit};
use crate::time::Duration;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::ingest) enum Base {
    /// Dates, with or without a time of day.
    Dates(usize),
    /// Times of day with no date.
    TimesOfDay(usize),
    Numbers {
        column: usize,
        unit: TimeUnit,
        is_assumed: bool,
    },
    /// A day of the year has no month.
    Parts {
        year: usize,
        month: Option<usize>,
        day: Option<usize>,
    },
    /// The cells of these columns, joined by spaces, are written by a pattern of strftime.
    Pattern {
        columns: Vec<usize>,
        pattern: String,
    },
    /// Days of January, in the year that the last title gave. The months are across the columns.
    DaysUnderTitles(usize, YearTitle),
    Segments(Segments),
    /// No column: one row every so many seconds.
    Rows {
        interval: f64,
        is_stated: bool,
    },
}

/// A column that adds to the date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::ingest) enum Addend {
    /// `13:05:00`
    Clock,
    /// A number of units, each of so many microseconds.
    Count(i64),
    /// `1305`, or `130500` with seconds.
    Packed {
        has_seconds: bool,
    },
    Zone,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::ingest) struct TimePlan {
    pub base: Base,
    pub addends: Vec<(usize, Addend)>,
    /// The date at which an elapsed time starts, if the header gives it.
    pub origin: Option<i64>,
}

impl Base {
    pub fn columns(&self) -> Vec<usize> {
        match *self {
            Self::Dates(column)
            | Self::TimesOfDay(column)
            | Self::Numbers { column, .. }
            | Self::DaysUnderTitles(column, _) => vec![column],
            Self::Pattern { ref columns, .. } => columns.clone(),
            Self::Parts { year, month, day } => [Some(year), month, day].into_iter().flatten().collect(),
            Self::Segments(ref segments) => vec![segments.x_column],
            Self::Rows { .. } => Vec::new(),
        }
    }

    pub fn first_column(&self) -> Option<usize> {
        self.columns().first().copied()
    }
}

impl TimePlan {
    pub fn of(base: Base) -> Self {
        Self { base, addends: Vec::new(), origin: None }
    }

    pub fn columns(&self) -> Vec<usize> {
        self.base.columns().into_iter().chain(self.addends.iter().map(|(column, _)| *column)).collect()
    }

    /// Whether both give the same times.
    pub fn is_like(&self, other: &Self) -> bool {
        match (&self.base, &other.base) {
            (Base::Segments(one), Base::Segments(other)) => one.is_like(other),
            _ => self == other,
        }
    }

    /// Its column and the `other`'s, if both give the same times wherever those two hold the same text.
    pub fn twin_columns(&self, other: &Self) -> Option<[usize; 2]> {
        let (own, column) = match (&self.base, &other.base) {
            (&Base::Dates(own), &Base::Dates(column)) | (&Base::TimesOfDay(own), &Base::TimesOfDay(column)) => {
                (own, column)
            }
            (&Base::Numbers { column: own, unit, .. }, &Base::Numbers { column, unit: its, .. }) if unit == its => {
                (own, column)
            }
            _ => return None,
        };
        (own != column && self.origin == other.origin && self.addends == other.addends).then_some([own, column])
    }

    pub fn clock(&self) -> Clock {
        use TimeUnit::{Days, Hours, Microseconds, Milliseconds, Minutes, Nanoseconds, Seconds, Years};
        let is_dated = match &self.base {
            Base::Dates(_) | Base::Parts { .. } | Base::Pattern { .. } | Base::DaysUnderTitles(..) => true,
            Base::Numbers { unit, .. } => {
                let is_elapsed = matches!(
                    unit,
                    Nanoseconds | Microseconds | Milliseconds | Seconds | Minutes | Hours | Days | Years
                );
                !is_elapsed || self.origin.is_some()
            }
            Base::Segments(segments) => segments.is_dated(),
            _ => self.origin.is_some(),
        };
        if is_dated { Clock::Calendar } else { Clock::Elapsed }
    }

    /// The settings that give this plan.
    pub fn as_setting(&self, grid: &Grid) -> Remedy {
        let columns = self.base.columns();
        let listed = if columns.len() > 1 { self.columns() } else { columns };
        let name = |column: &usize| in_list(&grid.reference(*column), *column);
        let time = |label| Remedy::set(label, "time", &Vec::from_iter(listed.iter().map(name)).join(","));
        match &self.base {
            Base::Pattern { pattern, .. } => {
                time(format!("The times are in {}, as {pattern}", self.titles(grid))).and("time_format", pattern)
            }
            _ => time(format!("The times are in {}", self.titles(grid))),
        }
    }

    fn titles(&self, grid: &Grid) -> String {
        Vec::from_iter(self.columns().into_iter().map(|column| grid.title(column))).join(", ")
    }

    pub(super) fn explain(&self, grid: &Grid, settings: &Settings, account: &mut Account) {
        let titles = self.titles(grid);
        account.chosen.time = self.base.first_column().map(|column| grid.reference(column));
        let reason = match self.base {
            Base::Dates(_) | Base::Parts { .. } => format!("The times are in {titles}, on the file's own clock."),
            Base::Pattern { ref pattern, .. } => {
                account.chosen.time_format = Some(pattern.clone());
                format!("The times are in {titles}, written as {pattern}.")
            }
            Base::DaysUnderTitles(..) => {
                account.chosen.time = None;
                format!("The days are in {titles}, and each year is in the title above its rows.")
            }
            Base::TimesOfDay(_) => {
                format!(
                    "{titles} has times but no date. Unless they state their day, a new one starts when they go back."
                )
            }
            Base::Numbers { column, unit, is_assumed } => {
                account.chosen.time_unit = Some(unit);
                let reading = format!("The times are in {titles}, read as {}.", unit_name(unit));
                if let Some(guess) = guess(grid, column, unit, is_assumed).filter(|_| settings.time_unit.is_none()) {
                    account.warn(Doubt::TimeUnit { reading: reading.clone(), guess });
                }
                reading
            }
            Base::Segments(_) => {
                account.chosen.time = None;
                "The times come from X_Value where it is filled in, and otherwise from each segment's Delta_X.".into()
            }
            Base::Rows { interval, is_stated: true } => {
                format!("The header gives one row every {}.", format::duration(Duration::from_seconds(interval)))
            }
            Base::Rows { interval, .. } => {
                (account.chosen.time, account.chosen.interval) =
                    (Some("none".into()), Some(Duration::from_seconds(interval)));
                let reading = format!(
                    "No column gives the time, so the rows are taken as {} apart.",
                    format::duration(Duration::from_seconds(interval))
                );
                if settings.interval.is_none() {
                    account.warn(Doubt::Interval { reading: reading.clone() });
                }
                reading
            }
        };
        account.explain(reason);
        if settings.interval.is_some() && !matches!(self.base, Base::Rows { .. }) {
            account.warn(Doubt::UnusedInterval);
        }
    }
}

/// `None` if the file leaves no doubt of the unit.
fn guess(grid: &Grid, column: usize, unit: TimeUnit, is_assumed: bool) -> Option<Guess> {
    let (heading, numbers) = (&grid.headings[column], grid.numbers(column));
    let is_unnamed = !heading.mentions("date datum datetime datenum year");
    // Whole numbers are as often a logger's ticks, or days. A `t` in no order may be a temperature.
    let are_whole = numbers.iter().all(|number| number.fract() == 0.0);
    let is_unordered = numbers.len() > 1 && !is_ordered(&numbers);
    match unit {
        _ if is_assumed && (!heading.unit.is_empty() || are_whole || is_unordered) => Some(Guess::Blind),
        TimeUnit::Unix => may_be_labview(heading, &numbers).then_some(Guess::MayBeLabview),
        // R and Stata count days too, from later starts, and so pass for a spreadsheet's dates before 1954.
        TimeUnit::Excel if !grid.head.is_sheet && numbers.iter().all(|day| *day < 20_000.0) => Some(Guess::Likely),
        TimeUnit::Excel | TimeUnit::CalendarYear => is_unnamed.then_some(Guess::Likely),
        TimeUnit::Matlab => (is_unnamed && !grid.is_declared).then_some(Guess::Likely),
        _ => (is_assumed || unit == TimeUnit::Labview).then_some(Guess::Likely),
    }
}

fn unit_name(unit: TimeUnit) -> &'static str {
    match unit {
        TimeUnit::Nanoseconds => "elapsed nanoseconds",
        TimeUnit::Microseconds => "elapsed microseconds",
        TimeUnit::Milliseconds => "elapsed milliseconds",
        TimeUnit::Seconds => "elapsed seconds",
        TimeUnit::Minutes => "elapsed minutes",
        TimeUnit::Hours => "elapsed hours",
        TimeUnit::Days => "elapsed days",
        TimeUnit::Years => "elapsed years",
        TimeUnit::Excel => "a spreadsheet's serial dates",
        TimeUnit::Matlab => "MATLAB's serial dates",
        TimeUnit::Labview => "LabVIEW's seconds since 1904",
        TimeUnit::Julian => "Julian dates",
        TimeUnit::Unix => "Unix time in seconds",
        TimeUnit::UnixMilliseconds => "Unix time in milliseconds",
        TimeUnit::UnixMicroseconds => "Unix time in microseconds",
        TimeUnit::UnixNanoseconds => "Unix time in nanoseconds",
        TimeUnit::CalendarYear => "calendar years",
    }
}
