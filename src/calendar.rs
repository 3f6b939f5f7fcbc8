//! Years, months, weeks and shorter blocks laid over a record.

use crate::format;
use crate::record::{Clock, DAY, HOUR, MINUTE, MONTH, Record, Span, YEAR};

/// Round lengths of block, longest first.
pub(crate) const LENGTHS: [f64; 11] =
    [YEAR, MONTH, 7.0 * DAY, DAY, 6.0 * HOUR, HOUR, 10.0 * MINUTE, MINUTE, 10.0, 1.0, 0.1];

/// Numbered blocks of one length.
#[derive(Clone, Copy)]
pub(crate) enum Calendar {
    /// `first` is the number of months by which a year starts after January.
    Months {
        months: i64,
        first: i64,
    },
    Even {
        origin: f64,
        length: f64,
    },
}

impl Calendar {
    /// Whole months and years follow the calendar, weeks start on Monday, and shorter blocks at midnight.
    /// On a clock with no dates, blocks start with `extent`.
    pub fn over(clock: Clock, extent: Span, length: f64) -> Self {
        let months = (length / MONTH).round();
        let in_range = format::civil(extent.start - length).and(format::civil(extent.end + length)).is_some();
        match clock {
            Clock::Calendar if in_range && (length / (months * MONTH) - 1.0).abs() < 0.001 => {
                Self::Months { months: months as i64, first: 0 }
            }
            Clock::Calendar => Self::Even { origin: if length == 7.0 * DAY { 4.0 * DAY } else { 0.0 }, length },
            Clock::Elapsed => Self::Even { origin: extent.start, length },
        }
    }

    pub fn new(record: &Record, length: f64) -> Self {
        Self::over(record.quantity.clock, record.extent(), length)
    }

    /// The same blocks in a year that starts with `month`, from 1 for January.
    pub fn starting(self, month: usize) -> Self {
        match self {
            Self::Months { months, .. } => Self::Months { months, first: month as i64 - 1 },
            even => even,
        }
    }

    pub fn index(self, time: f64) -> i64 {
        match self {
            Self::Months { months, first } => format::civil(time.floor()).map_or(0, |date| {
                (12 * i64::from(date.year()) + i64::from(date.month()) - 1 - first).div_euclid(months)
            }),
            Self::Even { origin, length } => ((time - origin) / length).floor() as i64,
        }
    }

    #[inline]
    pub fn start(self, index: i64) -> f64 {
        match self {
            Self::Months { months, first } => start_of_month(index * months + first),
            Self::Even { origin, length } => origin + index as f64 * length,
        }
    }

    /// Each block that the record reaches into, in order, with the seconds of it that were observed.
    pub fn coverage(self, record: &Record) -> Vec<(i64, f64)> {
        let mut blocks: Vec<(i64, f64)> = Vec::new();
        for span in &record.spans {
            for index in self.index(span.start)..=self.index(span.end) {
                let seconds = (span.end.min(self.start(index + 1)) - span.start.max(self.start(index))).max(0.0);
                match blocks.last_mut() {
                    Some((last, total)) if *last == index => *total += seconds,
                    _ => blocks.push((index, seconds)),
                }
            }
        }
        blocks
    }

    /// The places among `times`, which are in order, that fall in one block.
    pub fn within(self, times: &[f64], index: i64) -> std::ops::Range<usize> {
        let before = |moment: f64| times.partition_point(|&time| time < moment);
        let first = before(self.start(index));
        first..before(self.start(index + 1)).max(first)
    }
}

/// Months are counted from January of the year 0.
fn start_of_month(month: i64) -> f64 {
    let date = jiff::civil::Date::new(month.div_euclid(12) as i16, month.rem_euclid(12) as i8 + 1, 1);
    date.map_or(f64::NAN, |date| date.duration_since(jiff::civil::date(1970, 1, 1)).as_secs_f64())
}

/// Which months of the year, from January, were ever observed. The record must have dates.
pub(crate) fn months_seen(record: &Record) -> [bool; 12] {
    if record.spanned() > 100.0 * YEAR {
        return [true; 12];
    }
    let mut seen = [false; 12];
    for (month, seconds) in Calendar::new(record, MONTH).coverage(record) {
        seen[month.rem_euclid(12) as usize] |= seconds > DAY.min(record.spanned() / 4.0);
    }
    seen
}
