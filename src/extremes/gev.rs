//! The GEV and the Gumbel distribution of block maxima, fitted by maximum likelihood.
//!
//! With τ = ξ / σ held, ln(1 + τx) / τ is Gumbel, and a Gumbel's location has a closed form given its scale. So each
//! search is in one dimension. Every curve here has the block as its unit of time.

use super::gpd::LARGEST_SHAPE;
use crate::extremes::gev_curve::{GevCurve, to_gumbel_variate};
use crate::numeric::{around, gamma_ratios, outward_root};
use crate::numeric::{mean, minimise};
use crate::time::{Duration, SECOND};

/// One block, on the clock of the curves that are fitted here.
pub(crate) const BLOCK: Duration = SECOND;

/// The range of the search, in the logarithm of the ratio of the scales at the largest and the least maximum.
const BEND_LIMIT: f64 = 14.0;

/// The likelihood of maxima, moved and scaled to run from 0 to 1.
pub(crate) struct Likelihood {
    /// Each value, and the number of maxima that it stands for.
    points: Vec<[f64; 2]>,
    count: f64,
    least: f64,
    range: f64,
}

/// The maxima, transformed by one τ.
struct Slice<'a> {
    whole: &'a Likelihood,
    tau: f64,
    points: Vec<[f64; 2]>,
    mean: f64,
}

impl Slice<'_> {
    /// The sums of e^(−t/s) times 1, t and t².
    fn sums(&self, scale: f64) -> [f64; 3] {
        self.points.iter().fold([0.0; 3], |sums, [t, weight]| {
            let term = weight * (-t / scale).exp();
            [sums[0] + term, sums[1] + term * t, sums[2] + term * t * t]
        })
    }

    /// The Gumbel scale of greatest likelihood, by Newton's method.
    fn best_scale(&self) -> f64 {
        let mut scale = self.mean / 2.0;
        for _ in 0..50 {
            let [total, first, second] = self.sums(scale);
            let centre = first / total;
            let step = (self.mean - centre - scale) / (1.0 + (second / total - centre * centre) / (scale * scale));
            scale += step.clamp(-scale / 2.0, scale);
            if step.abs() < 1e-8 * scale {
                break;
            }
        }
        scale
    }

    /// The best curve of this scale, and its log-likelihood.
    fn fit(&self, scale: f64) -> (Option<GevCurve>, f64) {
        let Likelihood { count, least, range, .. } = *self.whole;
        let rate = count / self.sums(scale)[0];
        let curve = GevCurve::new(least, scale * range, self.tau * scale, rate).ok();
        (curve, count * ((rate / (scale * range)).ln() - 1.0 - self.mean * (1.0 / scale + self.tau)))
    }

    fn best(&self) -> (Option<GevCurve>, f64) {
        self.fit(self.best_scale())
    }

    /// Laws all round the curve on which the log-likelihood is `floor`.
    fn edge(&self, floor: f64, points: usize) -> Option<Vec<GevCurve>> {
        let (centre, count) = (self.best_scale().ln(), self.whole.count);
        let outside = |log_scale: f64| floor - self.fit(log_scale.exp()).1;
        let [low, high] =
            [-1.0, 1.0].map(|side| outward_root(centre, side / count.sqrt(), centre + 10.0 * side, outside));
        let pair = |log_scale: f64| {
            let (curve, log_likelihood) = self.fit(log_scale.exp());
            curve.map(|curve| gamma_ratios((log_likelihood - floor) / count).map(|ratio| curve.times(ratio)))
        };
        Some(around(low?, high?, points).map(pair).collect::<Option<Vec<_>>>()?.concat())
    }
}

impl Likelihood {
    /// Takes maxima in increasing order, not all equal.
    pub fn new(sorted: &[f64]) -> Self {
        let (least, range) = (sorted[0], sorted[sorted.len() - 1] - sorted[0]);
        let points = pooled(sorted).into_iter().map(|[value, count]| [(value - least) / range, count]).collect();
        Self { points, count: sorted.len() as f64, least, range }
    }

    /// `bend` is ln(1 + τ), which may take any value.
    fn slice(&self, bend: f64) -> Slice<'_> {
        let tau = bend.exp_m1();
        let points: Vec<[f64; 2]> =
            self.points.iter().map(|&[x, weight]| [to_gumbel_variate(tau, x), weight]).collect();
        let mean = points.iter().map(|[t, weight]| t * weight).sum::<f64>() / self.count;
        Slice { whole: self, tau, points, mean }
    }

    /// The best Gumbel and its log-likelihood.
    pub fn gumbel(&self) -> Option<(GevCurve, f64)> {
        let (curve, log_likelihood) = self.slice(0.0).best();
        Some((curve?, log_likelihood))
    }

    /// The best GEV and its log-likelihood, or `None` if that rises all the way to a boundary.
    pub fn gev(&self) -> Option<(GevCurve, f64)> {
        // The likelihood is unbounded at both extremes, so climb from the Gumbel to the nearest summit.
        let height = |bend: f64| self.slice(bend).best().1;
        let step = if height(0.01) > height(0.0) { 0.25 } else { -0.25 };
        let (mut bend, mut reached) = (0.0, height(0.0));
        loop {
            let (curve, next) = self.slice(bend + step).best();
            if next < reached {
                break;
            }
            if !(-1.0..LARGEST_SHAPE).contains(&curve?.shape()) || bend.abs() > BEND_LIMIT {
                return None;
            }
            (bend, reached) = (bend + step, next);
        }
        let (best, log_likelihood) = self.slice(minimise(bend - 0.25, bend + 0.25, |bend| -height(bend))).best();
        Some((best.filter(|best| (-1.0..LARGEST_SHAPE).contains(&best.shape()))?, log_likelihood))
    }

    /// The Gumbel curves whose log-likelihood is `floor`.
    pub fn gumbel_edge(&self, floor: f64) -> Option<Vec<GevCurve>> {
        self.slice(0.0).edge(floor, 48)
    }

    /// The GEV curves whose log-likelihood is `floor`, around the `best` from [`Self::gev`].
    pub fn gev_edge(&self, best: GevCurve, floor: f64) -> Option<Vec<GevCurve>> {
        let centre = (best.shape() / best.scale() * self.range).ln_1p();
        let outside = |bend: f64| {
            let (curve, log_likelihood) = self.slice(bend).best();
            let shape = curve.map_or(f64::NAN, |curve| curve.shape());
            (floor - log_likelihood).max(-1.0 - shape).max(shape - LARGEST_SHAPE)
        };
        let [low, high] = [-1.0, 1.0].map(|side| outward_root(centre, 0.3 * side, BEND_LIMIT * side, outside));
        let slices: Option<Vec<_>> = around(low?, high?, 28).map(|bend| self.slice(bend).edge(floor, 13)).collect();
        Some(slices?.concat())
    }
}

/// Each of the sorted values, with the number that it stands for. Far from both ends of a long sample, close
/// neighbours are pooled, so that the cost of a likelihood stays small at any length.
pub(crate) fn pooled(sorted: &[f64]) -> Vec<[f64; 2]> {
    let (mut points, mut start) = (Vec::new(), 0);
    while start < sorted.len() {
        let size = (start.min(sorted.len() - start) / 64).max(1);
        points.push([mean(&sorted[start..start + size]), size as f64]);
        start += size;
    }
    points
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::extremes::gev_curve::from_gumbel_variate;
    use crate::numeric::extent;
    use crate::testing::assert_close;

    /// The exact quantiles of a GEV with location 10 and scale 2.
    fn ideal(shape: f64, count: usize) -> Vec<f64> {
        let curve = GevCurve::new(10.0, 2.0, shape, 1.0).unwrap();
        (0..count).map(|rank| curve.quantile(BLOCK, (rank as f64 + 0.5) / count as f64)).collect()
    }

    /// The textbook formula, term by term.
    fn slow_cost(maxima: &[f64], location: f64, scale: f64, shape: f64) -> f64 {
        let term = |x: &f64| {
            let base = 1.0 + shape * (x - location) / scale;
            scale.ln() + (1.0 + 1.0 / shape) * base.ln() + base.powf(-1.0 / shape)
        };
        Some(maxima.iter().map(term).sum::<f64>()).filter(|cost| cost.is_finite()).unwrap_or(1e9)
    }

    #[test]
    fn the_fits_recover_the_parameters_from_many_maxima() {
        for shape in [-0.3, 0.0, 0.25] {
            let maxima = ideal(shape, 20_000);
            let (fit, log_likelihood) = Likelihood::new(&maxima).gev().unwrap();
            let fit = fit.over(BLOCK);
            assert_close(log_likelihood, -slow_cost(&maxima, fit.location(), fit.scale(), fit.shape()), 0.3);
            assert_close(fit.location(), 10.0, 0.003);
            assert_close(fit.scale(), 2.0, 0.003);
            assert_close(fit.shape(), shape, 0.002);
        }
        let gumbel = Likelihood::new(&ideal(0.0, 20_000)).gumbel().unwrap().0.over(BLOCK);
        assert_close(gumbel.location(), 10.0, 0.002);
        assert_close(gumbel.scale(), 2.0, 0.002);
    }

    #[test]
    fn the_edge_gives_the_profile_interval_of_a_return_level() {
        let maxima = ideal(0.1, 40);
        let likelihood = Likelihood::new(&maxima);
        let (best, top) = likelihood.gev().unwrap();
        for level in
            extent(likelihood.gev_edge(best, top - 1.35).unwrap().iter().map(|curve| curve.return_level(100.0 * BLOCK)))
        {
            let cost = |scale: f64, shape| {
                slow_cost(&maxima, level - scale * from_gumbel_variate(shape, 100f64.ln()), scale, shape)
            };
            let profile = |shape| cost(minimise(1.0, 3.0, |scale| cost(scale, shape)), shape);
            assert_close(top + profile(minimise(-0.21, 0.5, profile)), 1.35, 0.04);
        }
    }

    #[test]
    fn maxima_that_pile_up_at_the_top_have_no_gev() {
        let clipped: Vec<f64> = ideal(0.0, 30).iter().map(|x| x.min(10.0)).collect();
        assert!(Likelihood::new(&clipped).gev().is_none());
    }
}
