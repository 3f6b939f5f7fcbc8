//! How a load runs from moment to moment: for how long it stays above each level, and how often it rises through it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Preparation;
use crate::calendar::Calendar;
use crate::numeric::range_of;
use crate::record::{Clock, Kind, Record};
use crate::time::{DAY, Duration, Instant, MONTH};

/// The range of the loads is cut into so many equal steps.
const STEPS: usize = 64;
/// A pause of under this share of a pulse is none, so that calendar months follow one another as pulses of a month.
const LEAST_PAUSE: f64 = 0.1;

/// Loads are oriented.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Profile {
    pub range: [f64; 2],
    /// For each month from January, if all were observed; or else one for the whole record.
    pub seasons: Vec<Season>,
}

/// At each level from the lowest to the highest.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Season {
    pub share_above: Vec<f64>,
    /// Per second.
    pub upcrossings: Vec<f64>,
}

impl Preparation {
    /// That of the signal from which `record` was made, if it is at hand.
    pub fn profile_of_signal(&self, record: &Record) -> Option<Arc<Profile>> {
        let of_trace = |trace: &Arc<super::Trace>| {
            let step = |row: usize| (trace.values[row.saturating_sub(1)], trace.values[row], None);
            Arc::new(Profile::of(record, &trace.times, range_of(&trace.values), true, step))
        };
        self.detail.as_ref().map(of_trace).or_else(|| self.profile.clone())
    }
}

impl Profile {
    /// Each event is a rectangular pulse of this `duration`, unless the next cuts it short. Between pulses there is no load.
    pub fn of_pulses(record: &Record, duration: Duration) -> Self {
        let [least, most] = range_of(&record.peaks);
        // The time of a maximum says nothing of when its block starts.
        let block = (record.quantity.kind == Kind::Maxima).then(|| record.exposure / record.len() as f64);
        let wait = |event: usize| block.or_else(|| Some(*record.times.get(event + 1)? - record.times[event]));
        let unbroken = |event: usize| wait(event).filter(|wait| *wait < (1.0 + LEAST_PAUSE) * duration);
        let is_ever_idle = (1..record.len()).any(|event| unbroken(event - 1).is_none());
        let idle = if is_ever_idle { least.min(0.0) } else { least };
        let step = |event: usize| {
            let before = event.checked_sub(1).filter(|before| unbroken(*before).is_some());
            (
                before.map_or(idle, |before| record.peaks[before]),
                record.peaks[event],
                Some(unbroken(event).unwrap_or(duration)),
            )
        };
        Self::of(record, &record.times, [idle, most], block.is_none() && duration < 20.0 * DAY, step)
    }

    /// `step` gives the load before each of the `times`, the load from then on, and for how long it lasts. Readings of a
    /// signal share the time equally.
    fn of(
        record: &Record,
        times: &[Instant],
        range: [f64; 2],
        may_have_seasons: bool,
        step: impl Fn(usize) -> (f64, f64, Option<Duration>),
    ) -> Self {
        let months = Calendar::new(record, MONTH);
        let is_dated = record.quantity.clock == Clock::Calendar && matches!(months, Calendar::Months { .. });
        let mut stretches = vec![Vec::new(); 12];
        for (month, observed) in if is_dated && may_have_seasons { months.coverage(record) } else { Vec::new() } {
            stretches[month.rem_euclid(12) as usize].push((months.within(times, month), observed));
        }
        let length = |own: &[(_, Duration)]| own.iter().map(|(_, observed)| *observed).sum::<Duration>();
        if stretches.iter().any(|own| length(own) < MONTH / 2.0) {
            stretches = vec![vec![(0..times.len(), record.spanned())]];
        }
        // The number of levels that lie below a load.
        let rank = |load: f64| ((STEPS as f64 * (load - range[0]) / (range[1] - range[0])).ceil() as usize).min(STEPS);
        let season = |own: &Vec<(std::ops::Range<usize>, Duration)>| {
            let observed = length(own) * (record.exposure / record.spanned());
            let readings: usize = own.iter().map(|(rows, _)| rows.len()).sum();
            let (mut shares, mut rises) = ([0.0; STEPS + 1], [0.0; STEPS + 1]);
            for (before, load, lasts) in own.iter().flat_map(|(rows, _)| rows.clone()).map(&step) {
                shares[rank(load)] += lasts.map_or(1.0 / readings as f64, |lasts| lasts / observed);
                rises[rank(load)] += 1.0;
                rises[rank(load).min(rank(before))] -= 1.0;
            }
            let beyond = |level: usize, all: &[f64]| all[level + 1..].iter().sum::<f64>();
            Season {
                share_above: (0..=STEPS).map(|level| beyond(level, &shares).min(1.0)).collect(),
                upcrossings: (0..=STEPS).map(|level| beyond(level, &rises) / observed.seconds()).collect(),
            }
        };
        Self { range, seasons: stretches.iter().map(season).collect() }
    }

    /// The share of the time above `load` and the rate of rising through it, in one month or in the whole year.
    pub fn at(&self, month: Option<usize>, load: f64) -> [f64; 2] {
        let seasons =
            month.filter(|_| self.seasons.len() == 12).map_or(&self.seasons[..], |month| &self.seasons[month..=month]);
        let place = (STEPS as f64 * (load - self.range[0]) / (self.range[1] - self.range[0])).clamp(0.0, STEPS as f64);
        let below = (place as usize).min(STEPS - 1);
        let between = |values: &[f64]| values[below] + (place - below as f64) * (values[below + 1] - values[below]);
        let mean = |of: fn(&Season) -> &[f64]| {
            seasons.iter().map(|season| between(of(season))).sum::<f64>() / seasons.len() as f64
        };
        [mean(|season| &season.share_above), mean(|season| &season.upcrossings)]
    }

    /// Whether one that someone else wrote can be used.
    pub fn is_sound(&self) -> bool {
        let is_whole =
            |values: &Vec<f64>| values.len() == STEPS + 1 && values.iter().all(|value| (0.0..1e12).contains(value));
        matches!(self.seasons.len(), 1 | 12)
            && self.range[0] <= self.range[1]
            && self.seasons.iter().all(|season| is_whole(&season.share_above) && is_whole(&season.upcrossings))
    }
}
