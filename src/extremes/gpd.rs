//! The generalised Pareto distribution of excesses over a threshold, fitted by maximum likelihood.
//!
//! With τ = ξ / σ held, the best ξ is the mean of ln(1 + τy), so the search is in one dimension
//! (Grimshaw, "Computing maximum likelihood estimates for the generalized Pareto distribution").

use serde::{Deserialize, Serialize};

use crate::extremes::gev_curve::{from_gumbel_variate, to_gumbel_variate};
use crate::extremes::parameter::{BadParameter, check};
use crate::numeric::{around, gamma_ratios, outward_root};

/// The search for ξ stops here.
pub(crate) const LARGEST_SHAPE: f64 = 2.0;
/// The range of the search, in ln(1 + τ × the largest excess).
const BEND_LIMIT: f64 = 25.0;

/// P(excess > y) = (1 + ξy / σ)^(−1/ξ).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Gpd {
    scale: f64,
    shape: f64,
}

impl Gpd {
    /// # Errors
    ///
    /// Unless the scale is positive and finite, and the shape is finite.
    pub fn new(scale: f64, shape: f64) -> Result<Self, BadParameter> {
        check(0.0, scale, shape).map(|()| Self { scale, shape })
    }

    /// σ.
    pub fn scale(self) -> f64 {
        self.scale
    }

    /// ξ.
    pub fn shape(self) -> f64 {
        self.shape
    }

    /// −ln P(excess > y).
    pub fn hazard(self, excess: f64) -> f64 {
        to_gumbel_variate(self.shape, excess / self.scale)
    }

    /// The inverse of [`Self::hazard`].
    pub fn excess(self, hazard: f64) -> f64 {
        self.scale * from_gumbel_variate(self.shape, hazard)
    }

    pub fn log_density(self, excess: f64) -> f64 {
        -self.scale.ln() - (1.0 + self.shape) * self.hazard(excess)
    }

    /// The derivatives of the log-density in ln σ and in ξ.
    pub fn score(self, excess: f64) -> [f64; 2] {
        let z = excess / self.scale;
        let damped = z / (1.0 + self.shape * z);
        let curved = if self.shape.abs() < 1e-6 { z * z / 2.0 } else { (self.hazard(excess) - damped) / self.shape };
        [(1.0 + self.shape) * damped - 1.0, curved - damped]
    }
}

/// The likelihood of positive excesses.
pub(crate) struct Likelihood<'a> {
    excesses: &'a [f64],
    largest: f64,
}

/// The best fit for one τ, in units of the largest excess.
struct Slice {
    tau: f64,
    scale: f64,
    /// The first two derivatives of `cost` in τ.
    slope: f64,
    curvature: f64,
}

impl Slice {
    fn shape(&self) -> f64 {
        self.tau * self.scale
    }

    /// The negative log-likelihood of one excess, less a constant.
    fn cost(&self) -> f64 {
        self.scale.ln() + self.shape()
    }
}

impl<'a> Likelihood<'a> {
    pub fn new(excesses: &'a [f64]) -> Self {
        Self { excesses, largest: excesses.iter().fold(0.0, |largest, &y| if y > largest { y } else { largest }) }
    }

    /// `bend` is ln(1 + τ), which may take any value.
    fn slice(&self, bend: f64) -> Slice {
        let (tau, unit, count) = (bend.exp_m1(), 1.0 / self.largest, self.excesses.len() as f64);
        let [scale, first, second] = if tau.abs() < 1e-3 {
            // The series of ln(1 + τy) / τ, since the closed form cancels here.
            let mut moments = [0.0; 4];
            for y in self.excesses.iter().map(|excess| excess * unit) {
                moments = [moments[0] + y, moments[1] + y * y, moments[2] + y * y * y, moments[3] + y * y * y * y];
            }
            let [m1, m2, m3, m4] = moments.map(|sum| sum / count);
            [
                m1 - tau * (m2 / 2.0 - tau * (m3 / 3.0 - tau * m4 / 4.0)),
                -m2 / 2.0 + tau * (2.0 * m3 / 3.0 - tau * 0.75 * m4),
                2.0 * m3 / 3.0 - tau * 1.5 * m4,
            ]
        } else {
            let (mut logs, mut ratios, mut squares) = (0.0, 0.0, 0.0);
            // One logarithm serves sixteen factors, whose product cannot overflow within `BEND_LIMIT`.
            for chunk in self.excesses.chunks(16) {
                let mut product = 1.0;
                for y in chunk.iter().map(|excess| excess * unit) {
                    let factor = 1.0 + tau * y;
                    let ratio = y / factor;
                    (product, ratios, squares) = (product * factor, ratios + ratio, squares + ratio * ratio);
                }
                logs += product.ln();
            }
            let scale = logs / count / tau;
            let first = (ratios / count - scale) / tau;
            [scale, first, (-squares / count - 2.0 * first) / tau]
        };
        let slope = first / scale + scale + tau * first;
        let curvature = second / scale - (first / scale).powi(2) + 2.0 * first + tau * second;
        Slice { tau, scale, slope, curvature }
    }

    fn bend(&self, gpd: Gpd) -> f64 {
        (gpd.shape / gpd.scale * self.largest).max(-1.0 + 1e-10).ln_1p()
    }

    /// The maximum, by Newton's method from `start` or from the exponential.
    ///
    /// # Errors
    ///
    /// Gives the boundary, ξ = −1 or [`LARGEST_SHAPE`], if the likelihood rises all the way to it.
    pub fn maximise(&self, start: Option<Gpd>) -> Result<Gpd, Gpd> {
        // A start near the end of a bounded tail could lie beyond the maximum, where the likelihood rises again.
        let mut bend = start.map_or(0.0, |gpd| self.bend(gpd).clamp(-1.5, 10.0));
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        for _ in 0..100 {
            let slice = self.slice(bend);
            let fit = Gpd { scale: slice.scale * self.largest, shape: slice.shape() };
            if fit.shape > LARGEST_SHAPE && slice.slope < 0.0 || bend > BEND_LIMIT {
                return Err(Gpd { shape: LARGEST_SHAPE, ..fit });
            }
            if fit.shape <= -1.0 || fit.shape.is_nan() || bend < -BEND_LIMIT {
                break;
            }
            *if slice.slope > 0.0 { &mut high } else { &mut low } = bend;
            let curvature = slice.curvature * (1.0 + slice.tau) + slice.slope;
            let step =
                if curvature > 0.0 { (-slice.slope / curvature).clamp(-1.0, 1.0) } else { -slice.slope.signum() };
            if step.abs() < 1e-7 || high - low < 1e-9 {
                return if fit.shape > LARGEST_SHAPE { Err(Gpd { shape: LARGEST_SHAPE, ..fit }) } else { Ok(fit) };
            }
            bend = if low < bend + step && bend + step < high { bend + step } else { (low + high) / 2.0 };
        }
        Err(Gpd { scale: self.largest, shape: -1.0 })
    }

    /// The log-likelihood at a maximum found by [`Self::maximise`].
    pub fn at_maximum(&self, best: Gpd) -> f64 {
        -(self.excesses.len() as f64) * (best.scale.ln() + best.shape + 1.0)
    }

    /// Twice the log-likelihood that `best` gains over the exponential.
    pub fn deviance_of_exponential(&self, best: Gpd) -> f64 {
        let exponential = Gpd { scale: crate::numeric::mean(self.excesses), shape: 0.0 };
        (2.0 * (self.at_maximum(best) - self.at_maximum(exponential))).max(0.0)
    }

    /// Points all round the edge of the likelihood region that reaches `width` standard errors from its centre,
    /// when dependence multiplies the variance by `design_effect`. The centre lies `lean` standard errors from
    /// `best`, towards heavier tails.
    pub fn edge(&self, best: Gpd, design_effect: f64, width: f64, lean: f64) -> Option<Vec<Gpd>> {
        let worth = self.excesses.len() as f64 / design_effect;
        let (centre, least) = (self.bend(best), self.slice(self.bend(best)).cost());
        // The signed root of the deviance, which counts standard errors along the profile.
        let distance = |bend: f64, slice: &Slice| {
            (2.0 * worth * (slice.cost() - least)).max(0.0).sqrt().copysign(bend - centre) - lean
        };
        let end = |side: f64| {
            let outside = |bend: f64| {
                let slice = self.slice(bend);
                (side * distance(bend, &slice) - width).max(-1.0 - slice.shape())
            };
            outward_root(centre, 0.3 * side, BEND_LIMIT * side, outside)
        };
        let pair = |bend: f64| {
            let slice = self.slice(bend);
            gamma_ratios((width * width - distance(bend, &slice).powi(2)) / (2.0 * worth))
                .map(|ratio| Gpd { scale: slice.scale / ratio * self.largest, shape: slice.shape() / ratio })
        };
        Some(around(end(-1.0)?, end(1.0)?, 48).flat_map(pair).collect())
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::Exp1;

    use super::*;
    use crate::numeric::{extent, minimise, stream};
    use crate::testing::assert_close;

    fn sample(shape: f64, count: usize) -> Vec<f64> {
        let mut random = stream(1, "gpd test", count);
        (0..count).map(|_| Gpd { scale: 2.0, shape }.excess(random.sample(Exp1))).collect()
    }

    /// The textbook formula, term by term.
    fn slow_cost(excesses: &[f64], scale: f64, shape: f64) -> f64 {
        let term = |y: &f64| scale.ln() + (1.0 + 1.0 / shape) * (1.0 + shape * y / scale).ln();
        Some(excesses.iter().map(term).sum::<f64>()).filter(|cost| cost.is_finite()).unwrap_or(1e9)
    }

    #[test]
    fn newton_agrees_with_a_search_in_two_dimensions() {
        for (shape, count) in [(-0.4, 200), (-0.1, 40), (0.0, 58), (0.2, 500), (0.9, 100)] {
            let excesses = sample(shape, count);
            let best_scale = |shape| minimise(0.5, 5.0, |scale| slow_cost(&excesses, scale, shape));
            let slow = minimise(-0.7, 1.5, |shape| slow_cost(&excesses, best_scale(shape), shape));
            let likelihood = Likelihood::new(&excesses);
            for start in [None, Some(Gpd { scale: 1.0, shape: -0.9 }), Some(Gpd { scale: 0.1, shape: 1.9 })] {
                let fit = likelihood.maximise(start).unwrap();
                assert_close(fit.shape, slow, 1e-4);
                assert_close(fit.scale, best_scale(slow), 1e-3);
                assert_close(likelihood.at_maximum(fit), -slow_cost(&excesses, fit.scale, fit.shape), 1e-7);
            }
        }
    }

    #[test]
    fn the_edge_gives_the_profile_interval_of_the_shape() {
        let excesses = sample(0.1, 80);
        let likelihood = Likelihood::new(&excesses);
        let best = likelihood.maximise(None).unwrap();
        for shape in extent(likelihood.edge(best, 2.0, 1.92f64.sqrt(), 0.0).unwrap().iter().map(|gpd| gpd.shape)) {
            let scale = minimise(0.5, 5.0, |scale| slow_cost(&excesses, scale, shape));
            assert_close(likelihood.at_maximum(best) + slow_cost(&excesses, scale, shape), 1.92, 0.01);
        }
    }

    #[test]
    fn the_series_joins_the_closed_form() {
        let excesses = sample(0.0, 50);
        let likelihood = Likelihood::new(&excesses);
        let [series, closed] = [1e-3 - 1e-12, 1e-3 + 1e-12].map(|tau: f64| likelihood.slice(tau.ln_1p()));
        assert_close(series.scale, closed.scale, 1e-11);
        assert_close(series.slope, closed.slope, 1e-8);
        assert_close(series.curvature, closed.curvature, 1e-5);
    }

    #[test]
    fn the_score_is_the_slope_of_the_log_density() {
        for shape in [-0.2, 0.0, 1e-9, 0.3] {
            let at = |log_scale: f64, shape| Gpd { scale: log_scale.exp(), shape }.log_density(2.5);
            let score = Gpd { scale: 1.0, shape }.score(2.5);
            assert_close(score[0], (at(1e-5, shape) - at(-1e-5, shape)) / 2e-5, 1e-6);
            assert_close(score[1], (at(0.0, shape + 1e-5) - at(0.0, shape - 1e-5)) / 2e-5, 1e-6);
        }
    }

    #[test]
    fn excesses_that_pile_up_at_the_top_run_to_the_boundary() {
        let clipped: Vec<f64> = sample(0.0, 60).iter().map(|y| y.min(1.0)).collect();
        assert_eq!(Likelihood::new(&clipped).maximise(None), Err(Gpd { scale: 1.0, shape: -1.0 }));
        assert!(Likelihood::new(&[3.0; 20]).maximise(None).is_err());
        assert_eq!(Likelihood::new(&sample(4.0, 60)).maximise(None).unwrap_err().shape, LARGEST_SHAPE);
    }
}
