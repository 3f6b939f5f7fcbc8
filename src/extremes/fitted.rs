//! What every model gives: the maximum over any horizon, with its uncertainty, within the loads that are possible.

use std::sync::Arc;

use super::distribution::{Distribution, Measure, Outline, Query, Range, Stratum, below};
use super::life::Life;
use crate::numeric::{percentiles, root, select_quantile};
use crate::time::{DAY, Duration, YEAR};

/// A model fitted to a record. Loads are oriented so that larger is worse.
#[derive(Clone, Debug)]
pub(crate) struct Fitted {
    distribution: Arc<dyn Distribution>,
    /// The physical range of the loads.
    possible: [f64; 2],
}

impl Fitted {
    pub fn new(distribution: impl Distribution + 'static) -> Self {
        Self { distribution: Arc::new(distribution), possible: [f64::NEG_INFINITY, f64::INFINITY] }
    }

    /// The same for loads that cannot leave the range from `least` to `most`.
    ///
    /// # Panics
    ///
    /// Unless that is a range.
    pub fn within(self, possible @ [least, most]: [f64; 2]) -> Self {
        assert!(least <= most, "the physical range of a load runs upward");
        Self { possible, ..self }
    }

    pub fn physical_range(&self) -> [f64; 2] {
        self.possible
    }

    pub fn clamp_to_physical_range(&self, load: f64) -> f64 {
        load.clamp(self.possible[0], self.possible[1])
    }

    fn or(&self, other: Option<Arc<dyn Distribution>>) -> Self {
        Self { distribution: other.unwrap_or_else(|| Arc::clone(&self.distribution)), possible: self.possible }
    }

    /// `None` if it is stationary.
    pub fn life(&self) -> Option<Life> {
        self.distribution.life()
    }

    /// The same model through `life`, if it can change.
    pub fn through(&self, life: Life) -> Self {
        self.or(self.distribution.through(life))
    }

    /// Where the loads change, the same model in another life.
    pub fn living(&self, change: impl FnOnce(Life) -> Life) -> Self {
        self.or(self.life().and_then(|life| self.distribution.through(change(life))))
    }

    /// With the loads as they are at the start of the service life, throughout.
    pub fn at_the_start(&self) -> Self {
        self.or(self.distribution.at_the_start())
    }

    /// One that is quicker for β up to `horizon`.
    pub fn thinned(&self, horizon: Duration) -> Self {
        self.or(self.distribution.thinned(horizon))
    }

    pub fn without_intervals(&self) -> Self {
        self.or(self.distribution.without_intervals())
    }

    pub fn is_predictive(&self) -> bool {
        self.distribution.is_predictive()
    }

    pub fn outline(&self) -> Outline {
        self.distribution.outline()
    }

    pub fn range(&self) -> Range {
        self.distribution.range()
    }

    /// The lowest load that it was fitted to.
    pub fn floor(&self) -> f64 {
        self.range().floor
    }

    /// The lowest maximum over `horizon` that it can speak of.
    pub fn floor_over(&self, horizon: Duration) -> f64 {
        let Range { floor, whole_from } = self.range();
        whole_from.map_or(floor, |shortest| if horizon >= shortest { f64::NEG_INFINITY } else { f64::INFINITY })
    }

    /// Exceedances of `load` per second by the best curve, in the middle of the record.
    pub fn rate_in_record(&self, load: f64) -> f64 {
        self.distribution.rate_in_record(load)
    }

    /// The probability that `load` is exceeded within `horizon`.
    pub fn exceedance(&self, horizon: Duration, load: f64) -> f64 {
        self.exceedances(horizon, &[load])[0]
    }

    /// [`Self::exceedance`] for many loads in increasing order.
    pub fn exceedances(&self, horizon: Duration, loads: &[f64]) -> Vec<f64> {
        below(self.possible[1], loads, |possible| self.distribution.exceedances(horizon, possible))
    }

    /// The probability that `load` was exceeded in the record itself, which was observed for `exposure`.
    pub fn exceedance_in_record(&self, exposure: Duration, load: f64) -> f64 {
        let length = self.life().map_or(exposure, |life| life.frame.extent.length());
        self.living(|life| Life { traffic: exposure / length, ..Life::as_recorded(life.frame) })
            .exceedance(length, load)
    }

    /// Of the maximum over `horizon`, if it is predictive.
    pub fn density(&self, horizon: Duration, load: f64) -> Option<f64> {
        self.distribution.density(horizon, load)
    }

    /// The load that is exceeded within `horizon` with this probability. Not a number if it cannot be found.
    pub fn load_at(&self, horizon: Duration, chance: f64) -> f64 {
        self.clamp_to_physical_range(self.distribution.load_at(horizon, chance))
    }

    pub fn median(&self, horizon: Duration) -> f64 {
        self.load_at(horizon, 0.5)
    }

    /// The mean of the maximum over `horizon`, which may be infinite. `None` where the loads change.
    pub fn mean(&self, horizon: Duration) -> Option<f64> {
        self.life().is_none().then(|| self.clamp_to_physical_range(self.distribution.mean(horizon)))
    }

    /// The best estimate of the load exceeded on average once in `period`: the median of its posterior, if it has one.
    pub fn return_level(&self, period: Duration) -> f64 {
        let best = || self.clamp_to_physical_range(self.distribution.best(None, &|curve| curve.return_level(period)));
        self.posterior_level(None, period).map_or_else(best, |(level, _)| level)
    }

    /// The period of which `load` is the [`Self::return_level`], if that is between a day and a billion years.
    pub fn return_period(&self, load: f64) -> Option<Duration> {
        let [shortest, longest] = [DAY, 1e9 * YEAR].map(Duration::log_seconds);
        let shortfall = |log: f64| (self.return_level(Duration::from_log_seconds(log)) - load) / self.outline().scale;
        root(shortest, longest, shortfall)
            .filter(|log| *log > shortest && *log < longest)
            .map(Duration::from_log_seconds)
    }

    /// With its interval, from the same pass over the draws. `horizon` is as for [`Self::interval`].
    pub fn posterior_level(&self, horizon: Option<Duration>, period: Duration) -> Option<(f64, Option<[f64; 2]>)> {
        let (mut levels, confidence) = self.distribution.posterior_levels(horizon, period)?;
        levels.iter_mut().for_each(|level| *level = self.clamp_to_physical_range(*level));
        let median = select_quantile(&mut levels, 0.5);
        Some((median, percentiles(levels, confidence).filter(|ends| ends.iter().all(|end| end.is_finite()))))
    }

    /// The interval of any `measure` of the curve that holds within `horizon`, or with none at the start of the service
    /// life. It is widened if need be to hold the model's `estimate`.
    pub fn interval(&self, horizon: Option<Duration>, estimate: f64, measure: Measure) -> Option<[f64; 2]> {
        holding(estimate, self.distribution.interval(horizon, measure)?)
    }

    /// [`Self::interval`] for a load.
    pub fn load_interval(&self, horizon: Option<Duration>, estimate: f64, load: Measure) -> Option<[f64; 2]> {
        self.interval(horizon, estimate, load).map(|ends| ends.map(|end| self.clamp_to_physical_range(end)))
    }

    pub fn strata(&self, query: &Query) -> (Vec<Stratum>, Vec<f64>) {
        self.distribution.strata(query)
    }
}

/// `None` unless both ends are finite.
pub(super) fn holding(estimate: f64, [low, high]: [f64; 2]) -> Option<[f64; 2]> {
    (low.is_finite() && high.is_finite()).then_some([low.min(estimate), high.max(estimate)])
}

#[cfg(test)]
impl Fitted {
    /// One curve for the loads above `floor`, with no interval.
    pub fn of(curve: super::gev_curve::GevCurve, floor: f64) -> Self {
        Self::new(super::gev_fit::GevFit::new(curve, floor))
    }
}
