//! One form for every model of the tail, and the uncertainty around it.

use std::f64::consts::EULER_GAMMA;

use statrs::function::gamma::gamma;

use super::statistics::percentiles;
use crate::model::lifetime::Maximum;
use crate::model::pipeline::Estimate;
use crate::numeric::extent;

/// The models that are set side by side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Model {
    Paper,
    Gpd,
    Gumbel,
    Gev,
}

impl Model {
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "Paper’s method",
            Self::Gpd => "GPD",
            Self::Gumbel => "Gumbel",
            Self::Gev => "GEV",
        }
    }
}

/// Independent clusters pass the load x at the rate `rate` × (1 + ξ (x − `location`) / `scale`)^(−1/ξ), so the maximum
/// over any horizon is a GEV. The Gumbel, the Fréchet and the GPD with Poisson clusters are all of this form.
///
/// Loads are oriented so that larger is worse, and times are in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Law {
    pub location: f64,
    pub scale: f64,
    /// ξ: positive for a tail heavier than Gumbel's, negative for one with an end.
    pub shape: f64,
    /// Clusters a second above `location`.
    pub rate: f64,
}

/// (e^(ξy) − 1) / ξ, which is y at ξ = 0.
pub(super) fn stretch(shape: f64, reduced: f64) -> f64 {
    if shape == 0.0 { reduced } else { (shape * reduced).exp_m1() / shape }
}

/// The inverse of [`stretch`]: infinite beyond the end of the distribution.
pub(super) fn reduce(shape: f64, standardised: f64) -> f64 {
    if shape == 0.0 { standardised } else { (shape * standardised).max(-1.0).ln_1p() / shape }
}

impl Law {
    /// The paper's answer in this form.
    pub fn of(estimate: Estimate) -> Self {
        let (location, scale, shape) = match estimate.period_maximum {
            Maximum::Gumbel { alpha, mode } => (mode, 1.0 / alpha, 0.0),
            Maximum::Frechet { shape, scale } => (scale, scale / shape, 1.0 / shape),
        };
        Self { location, scale, shape, rate: estimate.theta / estimate.period }
    }

    /// The load passed on average once in `period`.
    pub fn return_level(&self, period: f64) -> f64 {
        self.location + self.scale * stretch(self.shape, (self.rate * period).ln())
    }

    /// The load that the maximum over `horizon` stays below with this probability.
    pub fn quantile(&self, horizon: f64, probability: f64) -> f64 {
        self.return_level(horizon / -probability.ln())
    }

    pub fn median(&self, horizon: f64) -> f64 {
        self.quantile(horizon, 0.5)
    }

    /// The mean of the maximum over `horizon`: infinite from ξ = 1.
    pub fn mean(&self, horizon: f64) -> f64 {
        let offset = match self.shape {
            1.0.. => return f64::INFINITY,
            shape if shape.abs() < 1e-7 => EULER_GAMMA,
            shape => gamma(1.0 - shape).ln() / shape,
        };
        self.return_level(horizon * offset.exp())
    }

    /// Clusters a second above `load`.
    pub fn rate_above(&self, load: f64) -> f64 {
        self.rate * (-reduce(self.shape, (load - self.location) / self.scale)).exp()
    }

    /// The chance that `load` is passed within `horizon`.
    pub fn exceedance(&self, horizon: f64, load: f64) -> f64 {
        -(-horizon * self.rate_above(load)).exp_m1()
    }

    /// The same law, with `location` moved to the load that is passed once in `period`.
    /// Its parameters are then those of the GEV of the maximum over `period`.
    pub fn over(&self, period: f64) -> Self {
        let scale = self.scale * (self.rate * period).powf(self.shape);
        Self { location: self.return_level(period), scale, shape: self.shape, rate: 1.0 / period }
    }

    pub fn times(&self, factor: f64) -> Self {
        Self { rate: self.rate * factor, ..*self }
    }
}

/// The other laws that the record could well have come from.
#[derive(Clone, Debug, Default)]
pub(crate) enum Spread {
    #[default]
    Unknown,
    /// The edge of a likelihood region: the range of a figure over it is that figure's profile interval.
    /// `rate_error` is the half-width of ln(rate), where the likelihood leaves the rate out.
    Region { edge: Vec<Law>, rate_error: f64 },
    /// Equally likely laws, of which an interval takes the central share.
    Draws { laws: Vec<Law>, confidence: f64 },
}

/// A law fitted to a record.
#[derive(Clone, Debug)]
pub(crate) struct Fitted {
    pub law: Law,
    /// The load below which the model says nothing.
    pub floor: f64,
    pub spread: Spread,
}

impl Fitted {
    /// A law for all loads, with no interval.
    pub fn bare(law: Law) -> Self {
        Self { law, floor: f64::NEG_INFINITY, spread: Spread::Unknown }
    }

    /// The interval of any figure of the law. It always holds the estimate.
    pub fn interval(&self, figure: impl Fn(&Law) -> f64) -> Option<[f64; 2]> {
        let centre = figure(&self.law);
        let [low, high] = match &self.spread {
            Spread::Unknown => return None,
            Spread::Draws { laws, confidence } => percentiles(laws.iter().map(&figure).collect(), *confidence),
            Spread::Region { edge, rate_error } => {
                let figures: Vec<(f64, &Law)> = edge.iter().chain([&self.law]).map(|law| (figure(law), law)).collect();
                let order = |a: &&(f64, &Law), b: &&(f64, &Law)| a.0.total_cmp(&b.0);
                let ends = [figures.iter().min_by(order)?, figures.iter().max_by(order)?];
                // The errors of the tail and of the rate are independent, so they add in quadrature at each end.
                let reach = |side: usize| {
                    let (end, law) = *ends[side];
                    let moved = extent([-rate_error, *rate_error].map(|error| figure(&law.times(error.exp()))));
                    (end - centre).hypot(moved[side] - end)
                };
                [centre - reach(0), centre + reach(1)]
            }
        };
        (low.is_finite() && high.is_finite()).then_some([low.min(centre), high.max(centre)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::evenly;
    use crate::testing::assert_close;

    fn law(shape: f64) -> Law {
        Law { location: 100.0, scale: 20.0, shape, rate: 0.01 }
    }

    #[test]
    fn a_shape_of_zero_agrees_with_a_tiny_one() {
        for tiny in [1e-9, -1e-9] {
            assert_close(law(tiny).median(1e6), law(0.0).median(1e6), 1e-5);
            assert_close(law(tiny).mean(1e6), law(0.0).mean(1e6), 1e-5);
            assert_close(law(tiny).exceedance(1e6, 300.0), law(0.0).exceedance(1e6, 300.0), 1e-7);
        }
        assert_close(law(0.0).median(1e6), 100.0 + 20.0 * (1e4 / 2f64.ln()).ln(), 1e-9);
    }

    #[test]
    fn the_mean_is_the_integral_of_the_quantiles() {
        for shape in [-0.3, 0.0, 0.2] {
            let quantiles = evenly(0.5e-5, 1.0 - 0.5e-5, 100_000).map(|p| law(shape).quantile(1e3, p));
            assert_close(law(shape).mean(1e3), quantiles.sum::<f64>() / 1e5, 0.01);
        }
        assert_eq!(law(1.0).mean(1e3), f64::INFINITY);
    }

    #[test]
    fn both_of_the_papers_families_take_this_form() {
        for period_maximum in
            [Maximum::Gumbel { alpha: 0.03, mode: 150.0 }, Maximum::Frechet { shape: 6.0, scale: 150.0 }]
        {
            let estimate = Estimate { theta: 0.7, period: 10.0, period_maximum };
            assert_close(Law::of(estimate).quantile(1e4, 0.9), estimate.over(1e4).quantile(0.9), 1e-9);
            assert_close(Law::of(estimate).mean(1e4), estimate.over(1e4).mean().unwrap(), 1e-9);
        }
    }

    #[test]
    fn nothing_passes_the_end_of_a_bounded_tail() {
        assert_eq!(law(-0.5).exceedance(1e9, 141.0), 0.0);
        assert_eq!(law(0.5).exceedance(1.0, 59.0), 1.0);
        assert_close(law(0.2).over(5e3).exceedance(1e4, law(0.2).quantile(1e4, 0.9)), 0.1, 1e-12);
    }
}
