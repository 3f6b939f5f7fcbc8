//! The few loads at which a costly chance is worked out. Between them it is interpolated on Gumbel paper, where it is
//! nearly straight.

use super::blend::Blend;
use super::distribution::Curve;
use crate::numeric::evenly;
use crate::time::Duration;

/// They crowd where the distribution has its bulk, and thin out along its tail.
pub(crate) struct Knots {
    centre: f64,
    unit: f64,
    first: f64,
    step: f64,
    count: usize,
}

impl Knots {
    /// So many from the first of `loads` to the last, for a maximum over `horizon` that is like the `typical` one.
    pub fn over(loads: &[f64], typical: Blend, horizon: Duration, count: usize) -> Self {
        let centre = typical.median(horizon);
        let unit = (typical.return_level(horizon / -0.9f64.ln()) - centre).max(1e-3 * typical.curves[0].scale());
        let [first, last] = [loads[0], loads[loads.len() - 1]].map(|load| ((load - centre) / unit).asinh());
        Self { centre, unit, first, step: (last - first) / (count - 1) as f64, count }
    }

    /// With one more beyond each end.
    pub fn loads(&self) -> impl Iterator<Item = f64> {
        let places = evenly(self.first - self.step, self.first + self.count as f64 * self.step, self.count + 2);
        places.map(|place| self.centre + self.unit * place.sinh())
    }

    /// The chances of `loads`, from those of [`Self::loads`].
    pub fn interpolate(&self, chances: Vec<f64>, loads: &[f64]) -> Vec<f64> {
        let variate = |chance: f64| (-(-chance.clamp(1e-300, 1.0 - 1e-15)).ln_1p()).ln();
        let knots = Vec::from_iter(chances.into_iter().map(variate));
        let between = |&load: &f64| {
            let place = ((load - self.centre) / self.unit).asinh();
            let at = if self.step > 0.0 { (place - self.first) / self.step } else { 0.0 };
            let index = (at as usize).min(self.count - 2);
            let (t, [before, from, to, after]) = (at - index as f64, [0, 1, 2, 3].map(|offset| knots[index + offset]));
            let bend = (2.0 - t) * (before - 2.0 * from + to) + (1.0 + t) * (from - 2.0 * to + after);
            let cubic = from + t * (to - from) - t * (1.0 - t) * bend / 6.0;
            -(-cubic.clamp(from.min(to), from.max(to)).exp()).exp_m1()
        };
        loads.iter().map(between).collect()
    }
}
