//! The GEV form, which every model gives for each set of its parameters.

use std::f64::consts::EULER_GAMMA;

use statrs::function::gamma::gamma;

use super::distribution::mean_by_quadrature;
use super::parameter::{BadParameter, check};
use crate::time::Duration;

/// Independent clusters exceed the load x at the rate λ × (1 + ξ (x − μ) / σ)^(−1/ξ), so the maximum over any horizon
/// is a GEV. The Gumbel, the Fréchet and the GPD with Poisson clusters are all of this form.
///
/// Loads are oriented so that larger is worse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct GevCurve {
    location: f64,
    scale: f64,
    shape: f64,
    rate_per_second: f64,
    calm: Option<Calm>,
}

/// The blocks with no event, such as dry years.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Calm {
    pub share: f64,
    /// The length of a block.
    pub block: Duration,
    /// The load that stands for no event.
    pub level: f64,
}

/// (e^(ξy) − 1) / ξ, which is y at ξ = 0.
pub(crate) fn from_gumbel_variate(shape: f64, reduced: f64) -> f64 {
    if shape == 0.0 { reduced } else { (shape * reduced).exp_m1() / shape }
}

/// The inverse of [`from_gumbel_variate`]: infinite beyond the end of the distribution.
pub(crate) fn to_gumbel_variate(shape: f64, standardised: f64) -> f64 {
    if shape == 0.0 { standardised } else { (shape * standardised).max(-1.0).ln_1p() / shape }
}

/// [`GevCurve::rate_above`] of each curve.
pub(crate) fn rates_above(curves: &[GevCurve], load: f64) -> Vec<f64> {
    curves.iter().map(|curve| curve.rate_above(load)).collect()
}

impl GevCurve {
    /// # Errors
    ///
    /// Unless the location and the shape are finite, and the scale is positive and finite.
    pub fn new(location: f64, scale: f64, shape: f64, rate_per_second: f64) -> Result<Self, BadParameter> {
        check(location, scale, shape)?;
        Ok(Self { location, scale, shape, rate_per_second, calm: None })
    }

    /// μ.
    pub fn location(&self) -> f64 {
        self.location
    }

    /// σ.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// ξ: positive for a tail heavier than Gumbel's, negative for one with an end.
    pub fn shape(&self) -> f64 {
        self.shape
    }

    /// λ: that of the clusters above μ.
    pub fn rate_per_second(&self) -> f64 {
        self.rate_per_second
    }

    /// Where some blocks of time have no event at all, the rest of the curve is that of the others.
    pub fn calm(&self) -> Option<Calm> {
        self.calm
    }

    pub fn with_calm(&self, calm: Option<Calm>) -> Self {
        Self { calm, ..*self }
    }

    pub fn with_rate(&self, rate_per_second: f64) -> Self {
        Self { rate_per_second, ..*self }
    }

    /// The load exceeded on average once in `period`.
    pub fn return_level(&self, period: Duration) -> f64 {
        let level = |period: Duration| {
            self.location + self.scale * from_gumbel_variate(self.shape, (self.rate_per_second * period.seconds()).ln())
        };
        let Some(calm) = self.calm else { return level(period) };
        let chance = -(-calm.block / period).exp_m1() / (1.0 - calm.share);
        if chance < 1.0 { level(calm.block / -(-chance).ln_1p()).max(calm.level) } else { calm.level }
    }

    /// The load that the maximum over `horizon` stays below with this probability.
    pub fn quantile(&self, horizon: Duration, probability: f64) -> f64 {
        self.return_level(horizon / -probability.ln())
    }

    pub fn median(&self, horizon: Duration) -> f64 {
        self.quantile(horizon, 0.5)
    }

    /// The mean of the maximum over `horizon`: infinite from ξ = 1.
    pub fn mean(&self, horizon: Duration) -> f64 {
        let offset = match self.shape {
            1.0.. => return f64::INFINITY,
            shape if self.calm.is_some() => {
                return mean_by_quadrature(
                    |period| self.return_level(period),
                    horizon,
                    16.0 / (1.0 - shape.max(0.0)),
                    400,
                );
            }
            shape if shape.abs() < 1e-7 => EULER_GAMMA,
            shape => gamma(1.0 - shape).ln() / shape,
        };
        self.return_level(horizon * offset.exp())
    }

    /// Clusters a second above `load`.
    pub fn rate_above(&self, load: f64) -> f64 {
        self.among_calm_blocks(
            self.rate_per_second * (-to_gumbel_variate(self.shape, (load - self.location) / self.scale)).exp(),
        )
    }

    /// The rate over all blocks, from that in the blocks with an event.
    #[inline]
    fn among_calm_blocks(&self, rate: f64) -> f64 {
        self.calm.map_or(rate, |calm| {
            -((1.0 - calm.share) * (-rate * calm.block.seconds()).exp_m1()).ln_1p() / calm.block.seconds()
        })
    }

    /// How fast the rate above `load` falls as the load rises. `above` is that rate, which the caller has at hand.
    pub fn rate_density(&self, load: f64, above: f64) -> f64 {
        let local_scale = self.scale + self.shape * (load - self.location);
        let Some(calm) = self.calm else { return above / local_scale };
        let of_wet_blocks = Self { calm: None, ..*self }.rate_above(load);
        (1.0 - calm.share) * ((above - of_wet_blocks) * calm.block.seconds()).exp() * of_wet_blocks / local_scale
    }

    /// The chance that `load` is exceeded within `horizon`.
    pub fn exceedance(&self, horizon: Duration, load: f64) -> f64 {
        -(-horizon.seconds() * self.rate_above(load)).exp_m1()
    }

    /// The same curve, for one with no calm blocks, with `location` moved to the load that is exceeded once in `period`.
    /// Its parameters are then those of the GEV of the maximum over `period`.
    pub fn over(&self, period: Duration) -> Self {
        let scale = self.scale * (self.rate_per_second * period.seconds()).powf(self.shape);
        Self {
            location: self.return_level(period),
            scale,
            rate_per_second: 1.0 / period.seconds(),
            calm: None,
            ..*self
        }
    }

    /// With clusters `factor` times as frequent.
    pub fn times(&self, factor: f64) -> Self {
        self.with_rate(self.rate_per_second * factor)
    }

    /// With `shift` added to the location, and the scale `stretch` times as large.
    pub fn moved(&self, shift: f64, stretch: f64) -> Self {
        Self { location: self.location + shift, scale: self.scale * stretch, ..*self }
    }

    /// With every load `factor` times as large.
    pub fn grown(&self, factor: f64) -> Self {
        Self { location: self.location * factor, scale: self.scale * factor, ..*self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::evenly;
    use crate::testing::assert_close;
    use crate::time::SECOND;

    fn curve(shape: f64) -> GevCurve {
        GevCurve::new(100.0, 20.0, shape, 0.01).unwrap()
    }

    #[test]
    fn a_shape_of_zero_agrees_with_a_tiny_one() {
        for tiny in [1e-9, -1e-9] {
            assert_close(curve(tiny).median(1e6 * SECOND), curve(0.0).median(1e6 * SECOND), 1e-5);
            assert_close(curve(tiny).mean(1e6 * SECOND), curve(0.0).mean(1e6 * SECOND), 1e-5);
            assert_close(curve(tiny).exceedance(1e6 * SECOND, 300.0), curve(0.0).exceedance(1e6 * SECOND, 300.0), 1e-7);
        }
        assert_close(curve(0.0).median(1e6 * SECOND), 100.0 + 20.0 * (1e4 / 2f64.ln()).ln(), 1e-9);
    }

    #[test]
    fn the_mean_is_the_integral_of_the_quantiles() {
        for shape in [-0.3, 0.0, 0.2] {
            let quantiles = evenly(0.5e-5, 1.0 - 0.5e-5, 100_000).map(|p| curve(shape).quantile(1e3 * SECOND, p));
            assert_close(curve(shape).mean(1e3 * SECOND), quantiles.sum::<f64>() / 1e5, 0.01);
        }
        assert_eq!(curve(1.0).mean(1e3 * SECOND), f64::INFINITY);
    }

    #[test]
    fn calm_blocks_are_a_share_of_blocks_with_no_event() {
        let dry = curve(0.1).with_calm(Some(Calm { share: 0.3, block: 100.0 * SECOND, level: 0.0 }));
        let wet_block = 1.0 - curve(0.1).exceedance(100.0 * SECOND, 130.0);
        assert_close(1.0 - dry.exceedance(500.0 * SECOND, 130.0), (0.3 + 0.7 * wet_block).powi(5), 1e-12);
        assert_close(dry.quantile(100.0 * SECOND, 0.65), curve(0.1).median(100.0 * SECOND), 1e-9);
        assert_eq!(dry.quantile(100.0 * SECOND, 0.29), 0.0);
        assert_close(dry.mean(100.0 * SECOND), 0.7 * curve(0.1).mean(100.0 * SECOND), 0.3);
    }

    #[test]
    fn nothing_passes_the_end_of_a_bounded_tail() {
        assert_eq!(curve(-0.5).exceedance(1e9 * SECOND, 141.0), 0.0);
        assert_eq!(curve(0.5).exceedance(1.0 * SECOND, 59.0), 1.0);
        assert_close(
            curve(0.2).over(5e3 * SECOND).exceedance(1e4 * SECOND, curve(0.2).quantile(1e4 * SECOND, 0.9)),
            0.1,
            1e-12,
        );
    }
}
