//! The valid readings of all files, in time order, and how they are spaced.

use super::report::ColumnSummary;
use crate::record::Clock;
use crate::settings::Need;
use crate::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reading {
    pub time: Instant,
    pub value: f64,
}

/// One quantity in time, as it was read or as it was derived from that.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Series {
    /// Never empty, and in time order.
    pub readings: Vec<Reading>,
    pub name: String,
    pub unit: String,
    /// Whether the file has other columns that could be loads.
    pub is_one_of_several: bool,
    pub clock: Clock,
    pub summary: ColumnSummary,
    /// `None` where the times are irregular.
    pub spacing: Option<Spacing>,
    /// Whether the files gave no times, so that rows were placed at an interval.
    pub untimed: bool,
    /// Whether the file declares that it holds one peak for each water year.
    pub annual_peaks: bool,
    /// Whether only the highs and lows of a long signal were kept.
    pub reduced: bool,
    /// Readings dropped because another file had them.
    pub overlaps: usize,
    /// Values that the summary counts, but the file's own flags keep out of the readings.
    pub set_aside: usize,
    pub limits: Limits,
    /// As the settings ask for them.
    pub companions: Vec<(Need, Result<Companion, Flaw>)>,
    /// Floods from outside the gauged years.
    /// One that is only a bound has whether the load was greater.
    pub historic: Vec<(Reading, Option<bool>)>,
}

impl Series {
    pub fn companion(&self, name: &str) -> Result<&Companion, Flaw> {
        self.needed(&Need::Named(name.into()))
    }

    pub fn needed(&self, need: &Need) -> Result<&Companion, Flaw> {
        let found = self.companions.iter().find(|(own, _)| own == need);
        found.map_or(Err(Flaw::Absent), |(_, companion)| companion.as_ref().map_err(|flaw| *flaw))
    }

    /// Keeps these rows, of the companions too.
    pub fn keep(&mut self, rows: &[usize]) {
        self.readings = rows.iter().map(|&row| self.readings[row]).collect();
        self.companions.iter_mut().flat_map(|(_, companion)| companion).for_each(|companion| companion.keep(rows));
    }
}

/// Another column of the same rows, such as a direction or a covariate.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Companion {
    pub name: String,
    pub unit: String,
    /// It is the column that the readings themselves come from.
    pub is_the_load: bool,
    /// One for each reading: NaN where there is none.
    pub values: Vec<f64>,
}

impl Companion {
    pub fn keep(&mut self, rows: &[usize]) {
        self.values = rows.iter().map(|&row| self.values[row]).collect();
    }

    /// The least and the greatest of its values.
    pub fn extent(&self) -> [f64; 2] {
        crate::numeric::extent(self.values.iter().copied().filter(|value| !value.is_nan()))
    }
}

/// Why a column cannot be a companion. The words follow its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Flaw {
    #[error("is no column of the file. Choose another")]
    Absent,
    #[error("holds the times. Choose a column of measurements")]
    Times,
    #[error("holds no numbers that can be read. Choose another column")]
    NoNumbers,
    #[error("cannot be read beside so many rows. Use a file of the peaks alone")]
    TooManyRows,
    #[error("is in units that differ between the files. Convert one of them")]
    UnitsDiffer,
}

/// The limits that some readings are known only to lie beyond. Such a reading is held as the next number beyond its
/// limit, which no measurement is, and so stays marked however it is sorted, merged or reduced.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Limits {
    /// Those numbers in order, and on which side of its limit each lies.
    marks: Vec<(f64, Side)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Below,
    Above,
}

impl Limits {
    /// The value to hold for a reading below `limit`.
    pub fn below(&mut self, limit: f64) -> f64 {
        self.add((limit.next_down(), Side::Below))
    }

    pub fn above(&mut self, limit: f64) -> f64 {
        self.add((limit.next_up(), Side::Above))
    }

    fn add(&mut self, mark: (f64, Side)) -> f64 {
        // A column has a few limits. Past this many, the others pass for measurements.
        const MOST: usize = 10_000;
        if let Err(place) = self.marks.binary_search_by(|(other, _)| other.total_cmp(&mark.0))
            && self.marks.len() < MOST
        {
            self.marks.insert(place, mark);
        }
        mark.0
    }

    pub fn absorb(&mut self, other: &Self) {
        other.marks.iter().for_each(|mark| _ = self.add(*mark));
    }

    pub fn is_empty(&self) -> bool {
        self.marks.is_empty()
    }

    /// The limit that a value stands for, and its side; or else the value itself.
    #[inline]
    pub fn read(&self, value: f64) -> (f64, Option<Side>) {
        match self.marks.binary_search_by(|(other, _)| other.total_cmp(&value)).map(|place| self.marks[place].1) {
            Ok(Side::Below) => (value.next_up() + 0.0, Some(Side::Below)),
            Ok(Side::Above) => (value.next_down() + 0.0, Some(Side::Above)),
            Err(_) => (value, None),
        }
    }
}

/// The rhythm of regular samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spacing {
    /// The usual time from one reading to the next.
    pub step: Duration,
    /// The longest step that is kept up for a while. It is larger where the logger's rate was changed.
    pub longest: Duration,
}

impl Spacing {
    /// The spacing of readings that are in order, forwards or backwards, if it is regular.
    pub fn of(readings: &[Reading], clock: Clock) -> Option<Self> {
        let steps = || readings.windows(2).map(|pair| (pair[1].time - pair[0].time).seconds().abs());
        let alike = |one: f64, other: f64| (one - other).abs() <= 0.25 * one.max(other);
        // Stretches from all through the record are enough to judge it.
        let stretches = readings.chunks(500).step_by(readings.len().div_ceil(20_000).max(1));
        let mut sample: Vec<f64> = stretches
            .flat_map(|rows| rows.windows(2).map(|pair| (pair[1].time - pair[0].time).seconds().abs()))
            .collect();
        let all = sample.len();
        sample.retain(|step| *step > 0.0);
        let repeated = sample.windows(2).filter(|pair| alike(pair[0], pair[1])).count();
        let step = quantile(&mut sample, 0.5)?;
        let usual = sample.iter().filter(|other| alike(step, **other)).count();
        let (mut longest, mut previous, mut run) = (step, step, 0);
        if 10 * repeated.max(usual) < 7 * sample.len() {
            // A signal may be sampled unevenly, but its steps vary far less than the waits between events.
            longest = quantile(&mut sample, 0.9)?;
            if all < 50 || longest > 4.0 * quantile(&mut sample, 0.1)? || !is_smooth(readings) {
                return None;
            }
        }
        // Many rows to a time are events with coarse times, unless they trace a signal.
        if 10 * sample.len() < 9 * all && !is_smooth(readings) {
            return None;
        }
        for next in steps().filter(|next| *next > 0.0) {
            run = if (next - previous).abs() <= 0.01 * next { run + 1 } else { 0 };
            previous = next;
            if run >= 24 && next > 1.25 * longest {
                longest = next;
            }
        }
        Some(Self {
            step: Duration::from_seconds(tidy(step, clock)),
            longest: Duration::from_seconds(tidy(longest, clock)),
        })
    }
}

/// A difference of two times, without the noise of floating point.
fn tidy(step: f64, clock: Clock) -> f64 {
    match clock {
        Clock::Calendar => (step * 1e6).round().max(1.0) / 1e6,
        Clock::Elapsed => format!("{step:.7e}").parse().unwrap_or(step),
    }
}

/// Whether each value is so like the one before that they must be samples of a signal.
pub(crate) fn is_smooth(readings: &[Reading]) -> bool {
    is_correlated(readings, 0.95)
}

/// Whether the correlation of each value with the one before is above the `least`.
pub(crate) fn is_correlated(readings: &[Reading], least: f64) -> bool {
    let mean = readings.iter().map(|reading| reading.value).sum::<f64>() / readings.len() as f64;
    let spread: f64 = readings.iter().map(|reading| (reading.value - mean).powi(2)).sum();
    let change: f64 = readings.windows(2).map(|pair| (pair[1].value - pair[0].value).powi(2)).sum();
    // A list sorted by size is smooth too.
    let is_ranked = || {
        let values = || readings.iter().map(|reading| reading.value);
        values().is_sorted() || values().rev().is_sorted()
    };
    change < 2.0 * (1.0 - least) * spread && !is_ranked()
}

/// The value with `share` of the others below it. The values are left in no useful order.
pub(crate) fn quantile(values: &mut [f64], share: f64) -> Option<f64> {
    let rank = (values.len().checked_sub(1)? as f64 * share) as usize;
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}
