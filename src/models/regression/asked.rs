//! What the settings and the record ask of a fit beyond a stationary one to measured loads.

use std::sync::Arc;

use super::History;
use super::future::start_meant;
use crate::calendar::{Calendar, months_seen};
use crate::extremes::path::Frame;
use crate::models::Sample;
use crate::notice::{Error, NoFit, Remedy, Result};
use crate::numeric::{mean, variance};
use crate::record::{Bound, Clock, Covariate, Record};
use crate::settings::{Limit, Season, Trend};
use crate::time::{DAY, Duration, Instant, MONTH, YEAR};

/// In a shorter record a slope is mostly the seasons.
pub(crate) const SHORTEST_FOR_A_TREND: Duration = Duration::from_years(2.9);
const FEWEST_CYCLES: f64 = 1.9;
/// Each parameter needs this many measured loads.
pub(super) const LOADS_A_PARAMETER: usize = 3;

#[derive(Clone)]
pub(crate) struct Asked {
    pub frame: Frame,
    pub covariate: Option<Arc<Covariate>>,
    bounds: Vec<Bound>,
    /// Every load from here up is a bound.
    pub limit: Option<f64>,
    pub history: History,
}

impl Asked {
    /// With the reason for whatever was asked and cannot be given.
    pub fn of(sample: &Sample) -> (Self, Vec<Error>) {
        let (record, settings, mut refusals) = (sample.record, sample.settings, Vec::new());
        let mut allows = |outcome: Result<()>| outcome.map_err(|error| refusals.push(error)).is_ok();
        let covariate = record.covariate.clone().filter(|found| allows(found.clone().map(drop))).and_then(Result::ok);
        let has_trend = settings.trend == Some(Trend::Linear) && allows(check_trend(record));
        let cycle = match settings.season.or(settings.months.map(|_| Season::Year)) {
            None | Some(Season::None) => None,
            Some(Season::Year) => Some(YEAR),
            Some(Season::Week) => Some(7.0 * DAY),
            Some(Season::Day) => Some(DAY),
        };
        let frame = Frame {
            extent: record.extent(),
            clock: record.quantity.clock,
            has_trend,
            covariate: covariate.as_ref().map(|found| [mean(&found.values), variance(&found.values).sqrt()]),
            cycle: cycle.filter(|cycle| allows(check_season(record, *cycle))),
        };
        if settings.months.is_some() && !frame.is_of_dates() {
            allows(Err(NoFit::MonthsWithoutSeason.into()));
        }
        if let Some(start) = &settings.start {
            let leave_out = [Remedy::reset("Leave it out", &["start"])];
            allows(start_meant(start, frame.clock).map(drop).map_err(|error| error.offering(leave_out)));
        }
        let history = History::of(record, settings).map_err(|error| allows(Err(error))).unwrap_or_default();
        let is_reached = |limit: &f64| record.peaks.iter().any(|peak| peak >= limit);
        // A limit that no peak reaches, perhaps in another unit, must not hide a pile below it.
        let given = settings.limit.and_then(|limit| limit.0).map(|load| record.quantity.tail.orient(load));
        let found = || sample.clipping().map(|pile| pile.from).filter(|_| settings.limit != Some(Limit(None)));
        let limit = given.filter(is_reached).or_else(found).filter(is_reached);
        let asked = Self { frame, covariate, bounds: record.bounds.clone(), limit, history };
        if !asked.history.periods.is_empty() && (frame.covariate.is_some() || frame.cycle.is_some()) {
            allows(Err(NoFit::HistoryWithTerms.into()));
            return (Self { frame: Frame { has_trend, ..frame.without_terms() }, covariate: None, ..asked }, refusals);
        }
        (asked, refusals)
    }

    pub fn without_terms(&self) -> Self {
        Self { frame: self.frame.without_terms(), covariate: None, ..self.clone() }
    }

    /// Whether a stationary fit to the loads as they stand is all that is asked.
    pub fn is_plain(&self) -> bool {
        self.frame.terms().is_empty()
            && self.bounds.is_empty()
            && self.limit.is_none()
            && self.history.periods.is_empty()
    }

    /// What the largest load within `reach` of `time` is known to have exceeded, unless it was measured.
    pub fn bound(&self, (time, load): (Instant, f64), reach: Duration) -> Option<f64> {
        let later = &self.bounds[self.bounds.partition_point(|bound| bound.time < time - reach)..];
        let is_bound =
            || later.iter().take_while(|bound| bound.time <= time + reach).any(|bound| bound.at_least == load);
        self.limit.filter(|limit| load >= *limit).or_else(|| is_bound().then_some(load))
    }

    /// How many of these peaks are bounds.
    pub fn count_bounds(&self, peaks: impl Iterator<Item = (Instant, f64)>) -> usize {
        peaks.filter(|peak| self.bound(*peak, DAY).is_some()).count()
    }

    /// The fewest peaks that a threshold should leave: twelve for each parameter that a term adds.
    pub fn peaks_wanted(&self) -> usize {
        12 * (1 + self.frame.terms().len() + 2 * usize::from(self.frame.cycle.is_some()))
    }
}

fn check_trend(record: &Record) -> Result<()> {
    let length = record.extent().length();
    if length >= SHORTEST_FOR_A_TREND { Ok(()) } else { Err(NoFit::ShortForTrend { length }.into()) }
}

fn check_season(record: &Record, cycle: Duration) -> Result<()> {
    if record.spanned() < FEWEST_CYCLES * cycle {
        return Err(NoFit::ShortForSeason { cycle, length: record.spanned() }.into());
    }
    let times = if record.highs.times.is_empty() { &record.times } else { &record.highs.times };
    let is_on_the_clock =
        |step: Duration| times.iter().all(|time| (*time - times[0]).rem_euclid(step) == Duration::ZERO);
    if cycle < YEAR && is_on_the_clock(cycle) {
        return Err(NoFit::TimesTooCoarse { cycle }.into());
    }
    if cycle < YEAR || record.quantity.clock != Clock::Calendar {
        return Ok(());
    }
    // The rest of the year of a one-season record counts as observed, but holds no readings.
    let (months, mut has_loads) = (Calendar::new(record, MONTH), [times.len() < 240; 12]);
    times
        .iter()
        .step_by(times.len().div_ceil(20_000))
        .for_each(|time| has_loads[months.index(*time).rem_euclid(12) as usize] = true);
    let seen = months_seen(record);
    let unseen: [bool; 12] = std::array::from_fn(|month| !seen[month] || !has_loads[month]);
    if unseen.contains(&true) { Err(NoFit::MonthsUnseen(unseen).into()) } else { Ok(()) }
}
