//! Where a table keeps its time, and how that is told to the user.

use super::grid::Grid;
use super::lvm::Segments;
use super::time_choice::may_be_labview;
use crate::format;
use crate::ingest::report::Account;
use crate::notice::{Remedy, Severity};
use crate::record::Clock;
use crate::settings::{Settings, TimeUnit};
use crate::time::Duration;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Base {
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
    Segments(Segments),
    /// No column: one row every so many seconds.
    Rows {
        interval: f64,
        is_stated: bool,
    },
}

/// A column that adds to the date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Addend {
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
pub(super) struct TimePlan {
    pub base: Base,
    pub addends: Vec<(usize, Addend)>,
    /// The date at which an elapsed time starts, if the header gives it.
    pub origin: Option<i64>,
    /// A column of times that was passed over, since it seems to tell when the rows were entered.
    pub entered: Option<usize>,
}

impl Base {
    fn columns(&self) -> Vec<usize> {
        match *self {
            Self::Dates(column) | Self::TimesOfDay(column) | Self::Numbers { column, .. } => vec![column],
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
        Self { base, addends: Vec::new(), origin: None, entered: None }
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
            Base::Dates(_) | Base::Parts { .. } => true,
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

    pub fn explain(&self, grid: &Grid, settings: &Settings, account: &mut Account) {
        let columns = self.columns();
        let titles = columns.iter().map(|column| grid.title(*column)).collect::<Vec<_>>().join(", ");
        account.chosen.time = columns.first().map(|column| grid.reference(*column));
        let reason = match self.base {
            Base::Dates(_) | Base::Parts { .. } => format!("The times are in {titles}, on the file's own clock."),
            Base::TimesOfDay(_) => {
                format!(
                    "{titles} has times but no date. Unless they state their day, a new one starts when they go back."
                )
            }
            Base::Numbers { column, unit, is_assumed } => {
                account.chosen.time_unit = Some(unit);
                let reason = format!("The times are in {titles}, read as {}.", unit_name(unit));
                let is_guessed = (matches!(unit, TimeUnit::Excel | TimeUnit::CalendarYear)
                    || unit == TimeUnit::Matlab && !grid.is_declared)
                    && !grid.headings[column].mentions("date datum datetime datenum year");
                // R and Stata count days too, from later starts, and so pass for a spreadsheet's dates before 1954.
                let is_guessed = is_guessed
                    || unit == TimeUnit::Excel
                        && !grid.is_sheet
                        && grid.numbers(column).iter().all(|day| *day < 20_000.0);
                // Whole numbers are as often a logger's ticks, or days.
                let is_open = !grid.headings[column].unit.is_empty()
                    || grid.numbers(column).iter().all(|number| number.fract() == 0.0);
                if is_assumed && is_open {
                    let message = format!(
                        "{reason} The file states no known unit of time, and every lifetime depends on it: choose the unit of time."
                    );
                    account.warn(Severity::Serious, "assumed_time_unit", message);
                    account.offer(
                        [("Milliseconds", "ms"), ("Seconds", "s"), ("Hours", "h"), ("Days", "d")]
                            .map(|(label, unit)| Remedy::set(label, "time_unit", unit)),
                    );
                } else if settings.time_unit.is_none()
                    && unit == TimeUnit::Unix
                    && may_be_labview(&grid.headings[column], &grid.numbers(column))
                {
                    let message = format!("{reason} That puts them after 2068; if LabVIEW wrote them, say so.");
                    account.warn(Severity::Caution, "assumed_time_unit", message);
                    account.offer([
                        Remedy::confirm("This is the right unit", "time_unit"),
                        Remedy::set("LabVIEW wrote them", "time_unit", "labview"),
                    ]);
                } else if is_assumed || settings.time_unit.is_none() && (is_guessed || unit == TimeUnit::Labview) {
                    let message =
                        format!("{reason} The file states no unit; if that is wrong, choose the unit of time.");
                    account.warn(Severity::Caution, "assumed_time_unit", message);
                    account.offer([Remedy::confirm("This is the right unit", "time_unit")]);
                }
                reason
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
                let reason = format!(
                    "No column gives the time, so the rows are taken as {} apart.",
                    format::duration(Duration::from_seconds(interval))
                );
                if settings.interval.is_none() {
                    let message = format!(
                        "{reason} This is an assumption, and every lifetime depends on it: give the interval between rows."
                    );
                    account.warn(Severity::Serious, "assumed_interval", message);
                    account.offer(
                        [("A row a year", "1y"), ("A row a day", "1d"), ("A row an hour", "1h")]
                            .map(|(label, step)| Remedy::set(label, "interval", step)),
                    );
                }
                reason
            }
        };
        account.explain(reason);
        if let Some(entered) = self.entered {
            let message = format!(
                "The times were taken from {titles}. Those in {} are later and span less, as if they told when the rows \
                 were entered. Every lifetime depends on the choice of the time column.",
                grid.title(entered),
            );
            account.warn(Severity::Serious, "time_column", message);
            account.offer([Remedy::confirm("These are the right times", "time")]);
        }
        if settings.interval.is_some() && !matches!(self.base, Base::Rows { .. }) {
            let message =
                "The interval was not used, since the file has times. To use it instead, read no time column.";
            account.warn(Severity::Caution, "unused_setting", message);
            account.offer([Remedy::set("Use the interval", "time", "none"), Remedy::reset("Reset it", &["interval"])]);
        }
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
