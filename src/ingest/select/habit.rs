//! How the numbers of a channel behave.

use crate::ingest::dataset::Channel;
use crate::ingest::heading::Heading;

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
    /// The sums of the rises, and of the falls that are no resets.
    risen: f64,
    sunk: f64,
    /// All could be hours and minutes, as in 1305; and some are no round number.
    is_packed: bool,
    has_odd_minutes: bool,
}

impl Habit {
    pub fn of(channel: &Channel, is_reversed: bool) -> Self {
        let (low, high, mut last, mut last_rise) = (f64::INFINITY, f64::NEG_INFINITY, f64::NAN, f64::NAN);
        let mut habit = Self {
            count: 0,
            low,
            high,
            is_whole: true,
            rises: 0,
            falls: 0,
            counts: 0,
            resets: 0,
            even: 0,
            level: 0,
            risen: 0.0,
            sunk: 0.0,
            is_packed: true,
            has_odd_minutes: false,
        };
        let rows = channel.values.len();
        let values = (0..rows).map(|row| &channel.values[if is_reversed { rows - 1 - row } else { row }]);
        for &value in values.filter(|value| !value.is_nan() && !channel.heading.nulls.contains(value)) {
            // Fractions that rise and fall are a measurement, and more of them would tell nothing new.
            if !habit.is_whole && habit.rises.min(habit.falls) >= 100 {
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
                    (habit.risen, last_rise) = (habit.risen + step, step);
                }
                step if step < 0.0 && value < last / 2.0 => habit.resets += 1,
                step if step < 0.0 => habit.sunk -= step,
                step => habit.level += usize::from(step == 0.0 && value != 0.0),
            }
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

    /// Apart from a few resets.
    pub fn only_rises(&self, heading: &Heading) -> bool {
        let is_named_so = heading.mentions("cumulative cum accumulated accumulation accum");
        self.rises >= 20 && self.rises >= self.falls * if is_named_so { 5 } else { 40 }
    }

    /// As rain since the start of each month or year, which a weighing gauge gives with small dips.
    pub fn is_running_total(&self, heading: &Heading) -> bool {
        let has_few_dips = 5 * (self.falls - self.resets) <= self.rises && 20.0 * self.sunk <= self.risen;
        // A day's total has few rises to each reset, but stays level between them.
        let is_reset_often = 50 * (self.falls - self.resets) <= self.rises
            && self.level >= self.rises
            && 10 * self.rises >= 13 * self.resets.max(20);
        10 * self.even < 9 * self.rises
            && (self.only_rises(heading) || has_few_dips && self.rises >= 5 * self.resets.max(4) || is_reset_often)
    }

    /// Large whole numbers, all of one length.
    pub fn is_identifier(&self) -> bool {
        self.is_whole && self.low >= 1e6 && self.high < 2.0 * self.low
    }
}
