//! The method from Eq. 33 on. Records, the published summary and the reruns all go through it.

use std::sync::Arc;

use super::arrivals::{ArrivalFit, base_period};
use super::lifetime::Maximum;
use super::period_count::{DRAWS, PeriodCount, affordable};
use super::period_maximum::PeriodMaximum;
use super::{marginal, published};
use crate::extremes::gev_curve::GevCurve;
use crate::extremes::gev_fit::GevFit;
use crate::models::{Fit, Memory, Purpose, Sample, Shape};
use crate::notice::{NoFit, Result};
use crate::record::{Load, Ranking, Tail};
use crate::settings::{Family, Settings};
use crate::time::{DAY, Duration, HOUR};

pub(crate) const SEED: u64 = 1;
/// Enough draws of Eq. 34 for an error well below that of a check.
const REFIT_DRAWS: usize = 256;
/// The events that a period may hold on average.
const EVENTS_PER_PERIOD: std::ops::RangeInclusive<f64> = 1.0..=1e6;
/// With fewer clusters than this, the maximum falls below the levels that were fitted, or there is no event at all.
const FEWEST_CLUSTERS: f64 = 3.0;

/// The shortest horizon that the method can speak of at this rate of events.
pub(crate) fn shortest_horizon(rate_per_second: f64, theta: f64) -> Duration {
    Duration::of_events(FEWEST_CLUSTERS, rate_per_second * theta)
}

/// The method's answer, from which every horizon follows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub theta: f64,
    pub period: Duration,
    /// Of the associated i.i.d. sequence over one period.
    pub period_maximum: Maximum,
}

impl Estimate {
    /// The maximum over `horizon` (Eq. 43).
    pub fn over(&self, horizon: Duration) -> Maximum {
        self.period_maximum.over(horizon, self.period, self.theta)
    }

    /// The same fit with another θ in Eq. 35.
    pub fn with_theta(self, theta: f64) -> Self {
        Self { theta, ..self }
    }

    pub fn curve(&self) -> Result<GevCurve> {
        let (location, scale, shape) = match self.period_maximum {
            Maximum::Gumbel { alpha, mode } => (mode, 1.0 / alpha, 0.0),
            Maximum::Frechet { shape, scale } => (scale, scale / shape, 1.0 / shape),
        };
        Ok(GevCurve::new(location, scale, shape, self.theta / self.period.seconds())?)
    }
}

/// What the earlier stages hand to Eq. 33 and those after it.
#[derive(Clone)]
pub(crate) struct Inputs {
    pub arrivals: Arc<ArrivalFit>,
    /// Rising, each with the number of the `events` at or below it.
    pub levels: Vec<(f64, usize)>,
    pub events: usize,
    /// The θ of Eq. 33.
    pub marginal_theta: f64,
    /// The θ of Eq. 35.
    pub theta: f64,
    pub automatic_period: Duration,
    pub period: Duration,
    pub draws: usize,
    pub seed: u64,
    pub family: Family,
}

impl Inputs {
    pub fn new(
        arrivals: Arc<ArrivalFit>,
        (levels, events): (Vec<(f64, usize)>, usize),
        theta: f64,
        period: Duration,
        settings: &Settings,
    ) -> Self {
        let given_period = settings.period.unwrap_or(period);
        Self {
            draws: affordable(settings.draws.unwrap_or(DRAWS), &arrivals.process, given_period / HOUR),
            arrivals,
            levels,
            events,
            marginal_theta: theta,
            theta,
            automatic_period: period,
            period: given_period,
            seed: settings.seed.unwrap_or(SEED),
            family: settings.family.unwrap_or(Family::Gumbel),
        }
    }

    /// Runs the stages up to the arrivals.
    pub fn of(sample: &Sample) -> Result<Self> {
        let Sample { record, settings, memory, purpose, .. } = *sample;
        sample.extrapolation()?;
        let (theta, arrivals) = (sample.theta()?, memory.get((), || ArrivalFit::of(record)));
        let levels = counted_levels(&sample.ranking(), record.quantity.tail, settings);
        let inputs = Self::new(
            arrivals,
            (levels, record.len()),
            theta,
            base_period(record.rate_per_second(), record.len()),
            settings,
        );
        Ok(if purpose == Purpose::Refit { Self { draws: REFIT_DRAWS, ..inputs } } else { inputs })
    }

    /// The paper's published summary, with θ = 1 in Eq. 33 as in its Table 1.
    pub fn published(settings: &Settings) -> Self {
        let arrivals =
            ArrivalFit { process: published::arrivals(), correlation_time_on_bound: false, windows: Vec::new() };
        let levels = (published::LEVELS.into_iter().zip(published::AT_OR_BELOW).collect(), published::EVENTS);
        let theta = settings.theta.unwrap_or(published::THETA);
        Self { marginal_theta: 1.0, ..Self::new(Arc::new(arrivals), levels, theta, DAY, settings) }
    }

    pub fn automatic(&self) -> Settings {
        let period = Some(self.automatic_period);
        Settings { period, draws: Some(DRAWS), seed: Some(SEED), family: Some(Family::Gumbel), ..Settings::default() }
    }

    /// The same, with θ = 1 in both equations.
    pub fn independent(&self) -> Self {
        Self { theta: 1.0, marginal_theta: 1.0, ..self.clone() }
    }

    /// Table 1 and its two lines.
    pub fn period_maximum(&self, memory: &Memory) -> Result<PeriodMaximum> {
        let (process, hours) = (self.arrivals.process, self.period / HOUR);
        let events = process.measure_mean(hours);
        if !EVENTS_PER_PERIOD.contains(&events) {
            return Err(NoFit::BadPeriod { period: self.period, events }.into());
        }
        let key = (process, hours, self.draws, self.seed);
        let count = memory.get(key, || PeriodCount::simulate(&process, hours, self.draws, self.seed));
        PeriodMaximum::fit(&self.levels, self.events, self.marginal_theta, &count)
    }

    pub fn estimate(&self, memory: &Memory) -> Result<Estimate> {
        let period_maximum = self.period_maximum(memory)?.family(self.family)?;
        Ok(Estimate { theta: self.theta, period: self.period, period_maximum })
    }

    pub fn fit(&self, memory: &Memory) -> Result<Fit> {
        let whole_from = Some(shortest_horizon(self.arrivals.process.mean_rate / HOUR.seconds(), self.theta));
        let fitted = GevFit { whole_from, ..GevFit::new(self.estimate(memory)?.curve()?, self.levels[0].0) };
        Ok(Fit::new(fitted, Shape::Assumed, || serde_json::json!({})))
    }
}

/// The levels that `settings` asks for, rising, each with the number of peaks at or below it.
fn counted_levels(ranking: &Ranking, tail: Tail, settings: &Settings) -> Vec<(f64, usize)> {
    let mut levels = match settings.levels.as_deref() {
        None => marginal::levels(ranking, marginal::LEVELS),
        Some(&[count]) => marginal::levels(ranking, count as usize),
        Some(loads) => loads.iter().map(|&load| tail.orient(Load::new(load))).collect(),
    };
    levels.sort_unstable_by(f64::total_cmp);
    levels.dedup();
    levels.into_iter().map(|level| (level, ranking.at_or_below(level))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;
    use crate::time::SECOND;

    #[test]
    fn both_families_take_the_form_of_a_curve() {
        for period_maximum in
            [Maximum::Gumbel { alpha: 0.03, mode: 150.0 }, Maximum::Frechet { shape: 6.0, scale: 150.0 }]
        {
            let estimate = Estimate { theta: 0.7, period: 10.0 * SECOND, period_maximum };
            assert_close(
                estimate.curve().unwrap().quantile(1e4 * SECOND, 0.9),
                estimate.over(1e4 * SECOND).quantile(0.9),
                1e-9,
            );
            assert_close(
                estimate.curve().unwrap().mean(1e4 * SECOND),
                estimate.over(1e4 * SECOND).mean().unwrap(),
                1e-9,
            );
        }
    }
}
