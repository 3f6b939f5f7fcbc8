//! What a fitted model must be able to say. Nothing here assumes a family of distributions.
//!
//! Loads are oriented so that larger is worse.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::life::Life;
use crate::numeric::evenly;
use crate::time::{Duration, YEAR};

/// A hazard curve, for one set of parameters: how often each load is exceeded.
///
/// With the rate ν(x), the maximum over a time t has the distribution F(x) = exp(−t ν(x)). So a distribution G of annual
/// maxima has ν(x) = −ln G(x) per year.
pub(crate) trait Curve {
    /// ν: independent exceedances of `load` per second.
    fn rate_above(&self, load: f64) -> f64;

    /// The load that is exceeded on average once in `period`: the inverse of ν at 1 / `period`.
    fn return_level(&self, period: Duration) -> f64;

    /// The probability that `load` is exceeded within `horizon`.
    fn exceedance(&self, horizon: Duration, load: f64) -> f64 {
        -(-horizon.seconds() * self.rate_above(load)).exp_m1()
    }

    /// Of the maximum over `horizon`.
    fn median(&self, horizon: Duration) -> f64 {
        self.return_level(horizon / std::f64::consts::LN_2)
    }

    /// The mean of the maximum over `horizon`, which may be infinite.
    fn mean(&self, horizon: Duration) -> f64 {
        mean_by_quadrature(|period| self.return_level(period), horizon, 32.0, 400)
    }
}

/// E max = ∫ x(`horizon` e^y) d exp(−e^−y), where x is the return `level`, over Gumbel variates y up to `top`.
pub(super) fn mean_by_quadrature(level: impl Fn(Duration) -> f64, horizon: Duration, top: f64, steps: usize) -> f64 {
    let mut below = 0.0;
    // The steps are finest in the bulk, where blocks with no event make a jump.
    let variates: Vec<f64> = evenly(-2f64.asinh(), top.asinh(), steps).map(f64::sinh).collect();
    let cell = |ends: &[f64]| {
        let above = (-(-ends[1]).exp()).exp();
        (above - std::mem::replace(&mut below, above)) * level(horizon * ends[0].midpoint(ends[1]).exp())
    };
    variates.windows(2).map(cell).sum()
}

/// Any number that follows from a curve.
pub(crate) type Measure<'a> = &'a dyn Fn(&dyn Curve) -> f64;

/// A curve with its uncertainty. Only the first three methods must be written.
///
/// Where a method takes an optional `horizon`, it speaks of the curve that holds on average within it; with none, of that
/// at the start of the service life. A stationary distribution ignores it.
pub(crate) trait Distribution: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn range(&self) -> Range;

    /// Of the best single curve.
    fn best(&self, horizon: Option<Duration>, measure: Measure) -> f64;

    /// Over the curves that the record could well have come from, such as the central share of a bootstrap's draws.
    fn interval(&self, horizon: Option<Duration>, measure: Measure) -> Option<[f64; 2]>;

    /// Pickands's estimate from three return levels ("Statistical inference using extreme order statistics").
    fn outline(&self) -> Outline {
        let period = 10.0 * YEAR;
        let [level, next, last] =
            [0.0, 1.0, 2.0].map(|y: f64| self.best(None, &|curve| curve.return_level(period * y.exp())));
        Outline { period, level, scale: next - level, shape: ((last - next) / (next - level)).ln() }
    }

    /// Exceedances of `load` per second by the best curve, in the middle of the record.
    fn rate_in_record(&self, load: f64) -> f64 {
        self.best(None, &|curve| curve.rate_above(load))
    }

    /// Whether its probabilities are averaged over the uncertainty of its parameters. It then overrides the next five.
    fn is_predictive(&self) -> bool {
        false
    }

    /// The probability that each of `loads`, which are in increasing order, is exceeded within `horizon`.
    fn exceedances(&self, horizon: Duration, loads: &[f64]) -> Vec<f64> {
        loads.iter().map(|&load| self.best(Some(horizon), &|curve| curve.exceedance(horizon, load))).collect()
    }

    /// The load that is exceeded within `horizon` with this probability. Not a number if it cannot be found.
    fn load_at(&self, horizon: Duration, chance: f64) -> f64 {
        self.best(Some(horizon), &|curve| curve.return_level(horizon / -(-chance).ln_1p()))
    }

    /// The mean of the maximum over `horizon`, for a stationary distribution.
    fn mean(&self, horizon: Duration) -> f64 {
        self.best(None, &|curve| curve.mean(horizon))
    }

    /// Equally likely return levels of a posterior, and the share of them that an interval holds.
    fn posterior_levels(&self, _horizon: Option<Duration>, _period: Duration) -> Option<(Vec<f64>, f64)> {
        None
    }

    /// The predictive density of the maximum over `horizon`.
    fn density(&self, _horizon: Duration, _load: f64) -> Option<f64> {
        None
    }

    /// `None` for a stationary distribution. Any other overrides the next three.
    fn life(&self) -> Option<Life> {
        None
    }

    /// The same through another `life`, if it can change.
    fn through(&self, _life: Life) -> Option<Arc<dyn Distribution>> {
        None
    }

    /// The stationary distribution that holds at the start of the service life.
    fn at_the_start(&self) -> Option<Arc<dyn Distribution>> {
        None
    }

    /// What an ageing structure asks, and the probabilities of its loads within the whole life.
    fn strata(&self, query: &Query) -> (Vec<Stratum>, Vec<f64>) {
        let chances = |length| query.chances(|loads| self.exceedances(length, loads));
        let whole =
            Stratum { weight: 1.0, in_weak_part: chances(query.weak_part), at_moments: vec![chances(query.instant)] };
        (vec![whole], chances(query.horizon))
    }

    /// A cheaper one that serves for β up to `horizon`, where this one is costly.
    fn thinned(&self, _horizon: Duration) -> Option<Arc<dyn Distribution>> {
        None
    }

    /// The same without what only an interval needs, where that is costly to carry through each horizon.
    fn without_intervals(&self) -> Option<Arc<dyn Distribution>> {
        None
    }
}

/// The loads and the horizons that a distribution can speak of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    /// The lowest load that it was fitted to.
    pub floor: f64,
    /// The shortest horizon for which it describes the whole distribution of the maximum, below `floor` too.
    /// `None` for a model of the tail alone.
    pub whole_from: Option<Duration>,
}

/// The tail in four numbers, which choose digits and axes and tell a heavy tail from a light one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline {
    pub period: Duration,
    /// The return level of that period.
    pub level: f64,
    /// About how far it rises for a period e times as long.
    pub scale: f64,
    /// ξ: positive for a tail heavier than Gumbel's, negative for a lighter one.
    pub shape: f64,
}

/// The probabilities that the risk of a falling capacity needs.
pub(crate) struct Query<'a> {
    pub horizon: Duration,
    pub weak_part: Duration,
    pub instant: Duration,
    /// Times into the life, each with its share.
    pub moments: &'a [(Duration, f64)],
    /// In increasing order. Those from `highest` up are impossible.
    pub loads: &'a [f64],
    pub highest: f64,
    /// The load by whose rate the curves are sorted.
    pub centre: f64,
}

impl Query<'_> {
    /// What `of_possible` gives for the loads that are possible, and 0 for the rest.
    pub fn chances(&self, of_possible: impl FnOnce(&[f64]) -> Vec<f64>) -> Vec<f64> {
        below(self.highest, self.loads, of_possible)
    }
}

pub(super) fn below(highest: f64, loads: &[f64], of_possible: impl FnOnce(&[f64]) -> Vec<f64>) -> Vec<f64> {
    let mut chances = of_possible(&loads[..loads.partition_point(|load| *load < highest)]);
    chances.resize(loads.len(), 0.0);
    chances
}

/// Curves of like severity, and the probabilities that they give to the loads of a [`Query`].
pub(crate) struct Stratum {
    pub weight: f64,
    pub in_weak_part: Vec<f64>,
    /// Within an instant at each moment; or at one, where all moments are alike.
    pub at_moments: Vec<Vec<f64>>,
}
