//! Laws that take turns within a stretch of time. The rate of clusters over the stretch is the mean of theirs.

use super::distribution::Curve;
use super::gev_curve::{GevCurve, rates_above};
use crate::numeric::{dot, rising_root};
use crate::time::Duration;

#[derive(Clone, Copy)]
pub(crate) struct Blend<'a> {
    pub curves: &'a [GevCurve],
    /// Each one's share of the time. They sum to less than 1 if nothing is loaded in the rest of it.
    pub shares: &'a [f64],
}

impl<'a> Blend<'a> {
    pub fn of(curve: &'a GevCurve) -> Self {
        Self { curves: std::slice::from_ref(curve), shares: &[1.0] }
    }

    fn turns(self) -> impl Iterator<Item = (&'a GevCurve, &'a f64)> {
        self.curves.iter().zip(self.shares)
    }

    /// [`Self::rate_above`], and how fast it falls as the load rises. `rates` are those of each curve.
    pub fn rate_and_density(self, load: f64, rates: &[f64]) -> [f64; 2] {
        let mut sums = [0.0; 2];
        for ((curve, share), &above) in self.turns().zip(rates) {
            sums[0] += share * above;
            sums[1] += if above > 0.0 { share * curve.rate_density(load, above) } else { 0.0 };
        }
        sums
    }
}

impl Curve for Blend<'_> {
    fn rate_above(&self, load: f64) -> f64 {
        if let ([curve], [share]) = (self.curves, self.shares) {
            return share * curve.rate_above(load);
        }
        dot(self.shares, &rates_above(self.curves, load))
    }

    /// Not a number if it cannot be found.
    fn return_level(&self, period: Duration) -> f64 {
        let alone =
            self.turns().map(|(curve, share)| curve.return_level(*share * period)).fold(f64::NEG_INFINITY, f64::max);
        let first = self.curves[0];
        if self.curves.len() == 1 || first.calm().is_some() && self.rate_above(alone) * period.seconds() <= 1.0 {
            return alone;
        }
        let shortfall = |load: f64| {
            let [rate, density] = self.rate_and_density(load, &rates_above(self.curves, load));
            [-(rate * period.seconds()).ln(), density / rate]
        };
        rising_root(alone, first.scale() + (alone - first.location()).abs(), 1e-5, shortfall).unwrap_or(f64::NAN)
    }

    /// Only a stationary model is asked, and it has one curve.
    fn mean(&self, horizon: Duration) -> f64 {
        self.curves[0].mean(horizon)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;
    use crate::time::SECOND;

    #[test]
    fn two_gumbels_of_one_scale_make_a_third() {
        let curves = [100.0, 130.0].map(|location| GevCurve::new(location, 10.0, 0.0, 2.0).unwrap());
        let blend = Blend { curves: &curves, shares: &[0.75, 0.25] };
        let expected = 100.0 + 10.0 * (50.0 * 2.0 * (0.75 + 0.25 * 3f64.exp())).ln();
        assert_close(blend.return_level(50.0 * SECOND), expected, 1e-8);
        assert_close(blend.exceedance(50.0 * SECOND, expected), 1.0 - (-1f64).exp(), 1e-12);
    }
}
