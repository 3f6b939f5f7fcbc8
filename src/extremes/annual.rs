//! The [`Distribution`] of a model that is a distribution of the extremes of years, in any family.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::distribution::{Curve, Distribution, Measure, Range, mean_by_quadrature};
use crate::numeric::{Later, percentiles};
use crate::time::Duration;

/// It speaks of all loads but those that one block in a million stays below.
const SUREST: f64 = 1.0 - 1e-6;

/// Of the extreme of one block. Loads are oriented.
pub(crate) trait Quantiles: Debug + Send + Sync + UnwindSafe + RefUnwindSafe + 'static {
    /// The load that is exceeded with this `chance`, which lies between 0 and 1.
    fn level(&self, chance: f64) -> f64;

    fn chance(&self, load: f64) -> f64;
}

/// Blocks of this length are independent.
pub(crate) struct OfBlocks<'a>(pub &'a dyn Quantiles, pub Duration);

impl Curve for OfBlocks<'_> {
    fn rate_above(&self, load: f64) -> f64 {
        -(-self.0.chance(load).min(1.0 - f64::EPSILON)).ln_1p() / self.1.seconds()
    }

    fn return_level(&self, period: Duration) -> f64 {
        self.0.level((-(-self.1 / period).exp_m1()).clamp(1e-300, 1.0 - 1e-12))
    }

    /// Each quantile may take a search, and an interval takes hundreds of means. So few steps err by about 0.1%.
    fn mean(&self, horizon: Duration) -> f64 {
        mean_by_quadrature(|period| self.return_level(period), horizon, 32.0, 48)
    }
}

impl OfBlocks<'_> {
    pub fn range(&self) -> Range {
        Range { floor: self.0.level(SUREST), whole_from: Some(0.99 * self.1) }
    }
}

/// How many records are drawn: enough for the ends of a 98% interval.
pub(crate) const REFITS: usize = 500;

/// A fit, and those to records that were drawn from it.
#[derive(Debug)]
pub(crate) struct Bootstrapped<Q> {
    pub best: Q,
    pub block: Duration,
    pub refits: Later<Vec<Q>>,
    pub confidence: f64,
}

impl<Q: Quantiles> Distribution for Bootstrapped<Q> {
    fn range(&self) -> Range {
        OfBlocks(&self.best, self.block).range()
    }

    fn best(&self, _: Option<Duration>, measure: Measure) -> f64 {
        measure(&OfBlocks(&self.best, self.block))
    }

    fn interval(&self, _: Option<Duration>, measure: Measure) -> Option<[f64; 2]> {
        percentiles(self.refits.iter().map(|refit| measure(&OfBlocks(refit, self.block))).collect(), self.confidence)
    }
}
