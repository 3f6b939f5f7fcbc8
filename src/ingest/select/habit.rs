//! How the numbers of a channel behave.

use crate::ingest::dataset::{Channel, Dataset};
use crate::ingest::heading::Heading;
use crate::ingest::score::share;
use crate::numeric::sorted;

#[derive(Default)]
pub(super) struct Habit {
    pub count: usize,
    pub low: f64,
    pub high: f64,
    pub is_whole: bool,
    /// Steps up, steps down, and steps of exactly one.
    rises: usize,
    falls: usize,
    counts: usize,
    /// The falls to under half.
    resets: usize,
    /// The rises that equal the one before, as a ramp's do.
    even: usize,
    /// The steps that stay at a value other than zero.
    level: usize,
    /// The values above all since the last reset, and the deepest dip below such a one.
    records: usize,
    dip: f64,
    /// The sum of the steps to those values. None counts for more than the dip, so that spikes and codes do not decide.
    climbed: f64,
    /// The largest of those steps.
    leap: f64,
    /// All could be hours and minutes, as in 1305; and some are no round number.
    is_packed: bool,
    has_odd_minutes: bool,
}

impl Habit {
    /// Fractions that rise and fall are a measurement, and more of them would tell nothing new.
    pub fn of(channel: &Channel) -> Self {
        Self::until(channel, false, |habit| !habit.is_whole && habit.rises.min(habit.falls) >= 100)
    }

    fn until(channel: &Channel, is_reversed: bool, is_enough: impl Fn(&Self) -> bool) -> Self {
        let (low, high, mut last, mut last_rise) = (f64::INFINITY, f64::NEG_INFINITY, f64::NAN, f64::NAN);
        let (mut habit, mut record) = (Self { low, high, is_whole: true, is_packed: true, ..Self::default() }, high);
        let rows = channel.values.len();
        let values = (0..rows).map(|row| &channel.values[if is_reversed { rows - 1 - row } else { row }]);
        for &value in values.filter(|value| !value.is_nan() && !channel.heading.nulls.contains(value)) {
            if is_enough(&habit) {
                break;
            }
            habit.count += 1;
            habit.low = if value < habit.low { value } else { habit.low };
            habit.high = if value > habit.high { value } else { habit.high };
            habit.rises += usize::from(value > last);
            habit.falls += usize::from(value < last);
            match value - last {
                step if step > 0.0 => {
                    habit.even += usize::from((step - last_rise).abs() < 1e-6 * step);
                    last_rise = step;
                }
                step if step < 0.0 && value < last / 2.0 => (habit.resets, record) = (habit.resets + 1, value),
                step => habit.level += usize::from(step == 0.0 && value != 0.0),
            }
            habit.records += usize::from(value > record);
            habit.leap = if record.is_finite() { habit.leap.max(value - record) } else { 0.0 };
            habit.climbed += (value - record).max(0.0).min(habit.dip);
            (habit.dip, record) = (habit.dip.max(record - value), record.max(value));
            if habit.is_whole {
                let whole = value as i64;
                habit.is_whole = whole as f64 == value;
                habit.counts += usize::from(value == last + 1.0);
                habit.is_packed &= whole % 100 < 60;
                habit.has_odd_minutes |= whole % 50 != 0;
            }
            last = value;
        }
        habit
    }

    pub fn is_counter(&self) -> bool {
        self.is_whole && self.counts >= 2 && 10 * self.counts >= 8 * (self.count - 1)
    }

    pub fn is_clock(&self) -> bool {
        let fits = self.is_whole && self.is_packed && self.low >= 0.0 && (1200.0..=2400.0).contains(&self.high);
        fits && self.count >= 30 && (self.has_odd_minutes || self.rises > 3 * self.falls)
    }

    /// Apart from a few resets. What a rain gauge has gathered does so too, though a dry spell may not show it.
    pub fn only_rises(&self, heading: &Heading) -> bool {
        let is_named_so = heading.mentions("cumulative cum accumulated accumulation accum");
        let is_bucket = heading.mentions("bucket") && heading.mentions("level content contents weight");
        is_bucket || self.rises >= 20 && self.rises >= self.falls * if is_named_so { 5 } else { 40 }
    }

    /// As rain since the start of each month or year. A weighing gauge's bucket also wavers, and slowly dries.
    pub fn is_running_total(channel: &Channel, is_reversed: bool) -> bool {
        let habit = Self::until(channel, is_reversed, |habit| habit.count == 200_000);
        let Self { rises, falls, resets, even, level, records, dip, climbed, leap, high, .. } = habit;
        // Rain comes in bursts. A load with a steep trend climbs too, but it dips as far as it leaps.
        let climbs = climbed >= 5.0 * dip * (resets + 1) as f64 && leap >= 3.0 * dip && records >= 5 * resets.max(4);
        // A day's total has few rises to each reset, but stays level between them.
        let is_reset_often = 50 * (falls - resets) <= rises && level >= rises && 10 * rises >= 13 * resets.max(20);
        high > 0.0 && 10 * even < 9 * rises && (habit.only_rises(&channel.heading) || climbs || is_reset_often)
    }

    /// Large whole numbers, all of one length.
    pub fn is_identifier(&self) -> bool {
        self.is_whole && self.low >= 1e6 && self.high < 2.0 * self.low
    }
}

/// Whether it gives the places in a profile: a few depths or heights, each about as often as the others.
pub(super) fn is_coordinate(channel: &Channel) -> bool {
    let rows = if channel.heading.mentions("depth height") { 100_000 } else { 0 };
    let values = sorted(channel.values.iter().take(rows).filter(|value| !value.is_nan()).copied().collect());
    let counts = Vec::from_iter(values.chunk_by(f64::eq).map(<[f64]>::len));
    counts.len() > 1 && counts.iter().all(|count| *count >= 20 && 2 * count * counts.len() <= 3 * values.len())
}

/// Whether time runs forwards for a `way` of 1, or backwards for −1. A list that is sorted by size only rises too, but its times do not.
pub(super) fn runs(dataset: &Dataset, way: f64) -> bool {
    share(dataset.times.windows(2).take(10_000).map(|pair| way * (pair[1] - pair[0]) > 0.0)) > 0.9
}
