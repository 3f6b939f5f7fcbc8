//! Years, months, weeks and shorter blocks laid over a record.

use crate::format;
use crate::record::{Clock, Record, Span};
use crate::time::{DAY, Duration, HOUR, Instant, MINUTE, MONTH, SECOND, YEAR};

/// Round lengths of block, longest first.
pub(crate) const LENGTHS: [Duration; 11] = [
    YEAR,
    MONTH,
    Duration::from_days(7.0),
    DAY,
    Duration::from_hours(6.0),
    HOUR,
    Duration::from_seconds(600.0),
    MINUTE,
    Duration::from_seconds(10.0),
    SECOND,
    Duration::from_seconds(0.1),
];

/// Numbered blocks of one length.
#[derive(Clone, Copy)]
pub(crate) enum Calendar {
    /// `first` is the number of months by which a year starts after January.
    Months {
        months: i64,
        first: i64,
    },
    Even {
        origin: Instant,
        length: Duration,
    },
}

impl Calendar {
    /// Whole months and years follow the calendar, weeks start on Monday, and shorter blocks at midnight.
    /// On a clock with no dates, blocks start with `extent`.
    pub fn over(clock: Clock, extent: Span, length: Duration) -> Self {
        let months = (length / MONTH).round();
        let in_range = format::civil(extent.start - length).and(format::civil(extent.end + length)).is_some();
        match clock {
            Clock::Calendar if in_range && (length / (months * MONTH) - 1.0).abs() < 0.001 => {
                Self::Months { months: months as i64, first: 0 }
            }
            Clock::Calendar => {
                Self::Even { origin: Instant::at(if length == 7.0 * DAY { 4.0 * DAY } else { Duration::ZERO }), length }
            }
            Clock::Elapsed => Self::Even { origin: extent.start, length },
        }
    }

    pub fn new(record: &Record, length: Duration) -> Self {
        Self::over(record.quantity.clock, record.extent(), length)
    }

    /// The blocks that the rows of a `record` of maxima stand for, in one of its spans.
    pub fn of_rows(record: &Record, span: Span) -> Self {
        let first_month = format::civil(span.start).map_or(1, |date| date.month() as usize);
        Self::over(record.quantity.clock, span, record.exposure / record.len() as f64).starting(first_month)
    }

    /// The same blocks in a year that starts with `month`, from 1 for January.
    pub fn starting(self, month: usize) -> Self {
        match self {
            Self::Months { months, .. } => Self::Months { months, first: month as i64 - 1 },
            even => even,
        }
    }

    pub fn index(self, time: Instant) -> i64 {
        match self {
            Self::Months { months, first } => format::civil(Instant::from_seconds(time.seconds().floor()))
                .map_or(0, |date| {
                    (12 * i64::from(date.year()) + i64::from(date.month()) - 1 - first).div_euclid(months)
                }),
            Self::Even { origin, length } => ((time - origin) / length).floor() as i64,
        }
    }

    #[inline]
    pub fn start(self, index: i64) -> Instant {
        match self {
            Self::Months { months, first } => start_of_month(index * months + first),
            Self::Even { origin, length } => origin + index as f64 * length,
        }
    }

    /// Each block that the record reaches into, in order, with how much of it was observed.
    pub fn coverage(self, record: &Record) -> Vec<(i64, Duration)> {
        let mut blocks: Vec<(i64, Duration)> = Vec::new();
        for span in &record.spans {
            for index in self.index(span.start)..=self.index(span.end) {
                let observed =
                    (span.end.min(self.start(index + 1)) - span.start.max(self.start(index))).max(Duration::ZERO);
                match blocks.last_mut() {
                    Some((last, total)) if *last == index => *total += observed,
                    _ => blocks.push((index, observed)),
                }
            }
        }
        blocks
    }

    /// The places among `times`, which are in order, that fall in one block.
    pub fn within(self, times: &[Instant], index: i64) -> std::ops::Range<usize> {
        let before = |moment: Instant| times.partition_point(|&time| time < moment);
        let first = before(self.start(index));
        first..before(self.start(index + 1)).max(first)
    }
}

/// Months are counted from January of the year 0.
fn start_of_month(month: i64) -> Instant {
    let date = jiff::civil::Date::new(month.div_euclid(12) as i16, month.rem_euclid(12) as i8 + 1, 1);
    Instant::from_seconds(
        date.map_or(f64::NAN, |date| date.duration_since(jiff::civil::date(1970, 1, 1)).as_secs_f64()),
    )
}

/// Which months of the year, from January, were ever observed. The record must have dates.
pub(crate) fn months_seen(record: &Record) -> [bool; 12] {
    if record.spanned() > 100.0 * YEAR {
        return [true; 12];
    }
    let mut seen = [false; 12];
    for (month, observed) in Calendar::new(record, MONTH).coverage(record) {
        seen[month.rem_euclid(12) as usize] |= observed > DAY.min(record.spanned() / 4.0);
    }
    seen
}
