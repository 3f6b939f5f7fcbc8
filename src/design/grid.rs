//! The loads at which a model is worked out once, so that the many capacities of an integral can be looked up.

use crate::extremes::fitted::Fitted;
use crate::numeric::evenly;
use crate::time::Duration;

const LOADS: usize = 600;

/// Loads that crowd about the median maximum, and thin out along its tails.
pub(super) struct Grid {
    pub loads: Vec<f64>,
    pub centre: f64,
    pub unit: f64,
    first: f64,
    step: f64,
}

impl Grid {
    pub fn over([least, most]: [f64; 2], model: &Fitted, horizon: Duration) -> Self {
        let centre = Some(model.median(horizon)).filter(|median| median.is_finite()).unwrap_or(model.floor());
        let unit = (model.load_at(horizon, 0.1) - centre).max(1e-3 * model.outline().scale);
        let [first, last] = [least, most].map(|load| ((load - centre) / unit).asinh().clamp(-8.0, 12.0));
        let (first, last) = (first - 0.01, last + 0.01);
        let loads = evenly(first, last, LOADS).map(|place| centre + unit * place.sinh()).collect();
        Self { loads, centre, unit, first, step: (last - first) / (LOADS - 1) as f64 }
    }

    pub fn place(&self, load: f64) -> Place {
        let index = (((((load - self.centre) / self.unit).asinh() - self.first) / self.step) as usize).min(LOADS - 2);
        Place(index, ((load - self.loads[index]) / (self.loads[index + 1] - self.loads[index])).clamp(0.0, 1.0))
    }
}

/// One of a grid's loads, and the share of the way to the next.
#[derive(Clone, Copy)]
pub(super) struct Place(pub usize, pub f64);

impl Place {
    pub fn of(value: f64, falling: &[f64]) -> Self {
        let index = falling.partition_point(|other| *other > value).clamp(1, LOADS - 1) - 1;
        Self(index, ((falling[index] - value) / (falling[index] - falling[index + 1]).max(1e-300)).clamp(0.0, 1.0))
    }

    /// Between `logarithms` at the loads, on the straight line that a Gumbel's would follow.
    pub fn read(self, logarithms: &[f64]) -> f64 {
        (logarithms[self.0] + self.1 * (logarithms[self.0 + 1] - logarithms[self.0])).exp()
    }
}

/// The logarithm of the number of clusters that is expected, for a load that is exceeded with this chance.
pub(super) fn log_expected(chance: f64) -> f64 {
    /// Where the chance rounds to 1, more than enough for any moment of the life to be fatal.
    const COUNTLESS: f64 = 1e4;
    if chance < 1.0 - 1e-14 { -(-chance.max(1e-300)).ln_1p() } else { COUNTLESS }.ln()
}
