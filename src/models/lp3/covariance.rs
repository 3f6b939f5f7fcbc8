//! The sampling covariance of the fitted moments. It depends on the fit and the perception thresholds, not on the
//! floods.
//!
//! Cohn, Lane and Stedinger, "Confidence intervals for expected moments algorithm flood quantile estimates".
//! The grid that refines it is PeakFQ's.

use std::array::from_fn;

use super::ema::LEAST_SKEW;
use super::linear::{Matrix, inverse, mapped};
use super::pearson::{Pearson3, shifted};
use crate::numeric::{Cholesky, dot, moments, root};

/// PeakFQ computes no covariance at a skew nearer to zero than this, which is a gamma shape of 1000.
pub(super) const SMALL_SKEW: f64 = 0.063_245_55;

/// The logarithm of each perception threshold, with its number of years.
pub(super) type Thresholds = [(f64, f64)];

/// Eight distributions, each after its weight.
pub(super) type Grid = [(f64, Pearson3); 8];

/// Of the variance, the mean and the skew, in that order, for a distribution with mean 0 and variance 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Covariance {
    matrix: Matrix<3>,
    /// Whether no grid has the covariance that was sought, so that the variance of the skew is only near to it.
    pub is_approximate: bool,
}

impl Covariance {
    /// The one whose grid gives the raw moments their first-order covariance.
    ///
    /// In its Cholesky factor, the rows of the variance and the mean follow from the first two raw moments. The third
    /// raw moment is linear in the row of the skew, (c₁, c₂, c₃). Its two covariances give c₁ and c₂, and its variance
    /// c₃.
    pub fn at_site(thresholds: &Thresholds, fit: &Pearson3) -> Option<Self> {
        let standardised = Vec::from_iter(thresholds.iter().map(|&(log, years)| (fit.standardised(log), years)));
        let target = of_raw_moments(&standardised, fit.skew)?;
        let [l, a, b] = leading_rows(&target)?;

        // The raw moments if the skew did not vary, and then what each c adds to the third.
        let points = nodes(l).map(|(weight, z)| {
            let point = Pearson3 { mean: a * z[0] + b * z[1], sd: (1.0 + l * z[0]).sqrt(), skew: fit.skew };
            (weight, [raw_moments(&point), z.map(|z| z * point.sd.powi(3))].concat())
        });
        let (_, found) = moments(&points);
        let solver: Matrix<2> = inverse(from_fn(|i| from_fn(|j| found(i, 3 + j))))?;
        let [c1, c2] = solver.map(|row| (0..2).map(|i| row[i] * (target[i][2] - found(i, 2))).sum());
        let terms = [1.0, c1, c2];
        let explained: f64 = (0..9).map(|k| terms[k / 3] * terms[k % 3] * found(2 + k / 3, 2 + k % 3)).sum();
        // In a short or much censored record nothing may be left for c₃². The floor keeps the limits continuous there.
        let (rest, least) = ((target[2][2] - explained) / found(5, 5), 1e-9 * target[2][2]);

        let factor = [[l, 0.0, 0.0], [a, b, 0.0], [c1, c2, rest.max(least).sqrt()]];
        let matrix = factor.map(|row| factor.map(|other| dot(&row, &other)));
        Some(Self { matrix, is_approximate: rest < least })
    }

    pub fn of_skew(&self) -> f64 {
        self.matrix[2][2]
    }

    /// After the skew is averaged with an independent one, and keeps the weight `own`.
    pub fn weighted(self, own: f64, other_mse: f64) -> Self {
        let mut matrix = mapped(&[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, own]], &self.matrix);
        matrix[2][2] += (1.0 - own).powi(2) * other_mse;
        Self { matrix, ..self }
    }

    /// Points about `centre` with this covariance.
    pub fn grid(&self, centre: &Pearson3) -> Option<Grid> {
        let factor = Cholesky::of(3, &|i, j| self.matrix[i][j])?;
        Some(nodes(self.matrix[0][0].sqrt()).map(|(weight, z)| {
            let step = factor.times(&z);
            let (mean, sd) = (centre.mean + centre.sd * step[1], centre.sd * (1.0 + step[0]).sqrt());
            (weight, Pearson3 { mean, sd, skew: centre.skew + step[2] })
        }))
    }
}

/// Weights and points for three independent variates of mean 0 and variance 1, each by a two-point Gauss rule.
///
/// The first is a gamma variate with the coefficient of variation l, so that a variance 1 + l z₁ stays positive.
/// The others are normal.
fn nodes(l: f64) -> [(f64, [f64; 3]); 8] {
    let half_gap = l.hypot(1.0);
    from_fn(|corner| {
        let [first, second, third] = [1, 2, 4].map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 });
        ((1.0 - first * l / half_gap) / 8.0, [l + first * half_gap, second, third])
    })
}

/// The l, a and b with which a variance 1 + l z₁ and a mean a z₁ + b z₂ give two raw moments the covariance T.
///
/// Over the [`nodes`], T₁₁ = a² + b², T₁₂ = a u and T₂₂ = u² + 4 a² b², with u = l (1 + 2 a²).
fn leading_rows(target: &Matrix<3>) -> Option<[f64; 3]> {
    let [first, cross, second] = [target[0][0], target[0][1], target[1][1]];
    let u_squared = |share: f64| second - 4.0 * first * first * share * (1.0 - share);
    // The share is a² / T₁₁.
    let share = root(0.0, 1.0, |share| (share * u_squared(share) - cross * cross / first) / second)?;
    let u = u_squared(share).sqrt();
    let a = cross / u;
    Some([u / (1.0 + 2.0 * a * a), a, (first - a * a).sqrt()])
}

/// E X, E X² and E X³.
fn raw_moments(of: &Pearson3) -> [f64; 3] {
    let [_, raw @ ..] = shifted([1.0, 0.0, of.sd.powi(2), of.skew * of.sd.powi(3)], of.mean);
    raw
}

/// The same below `threshold`, for the distribution with these `raw` moments.
fn raw_moments_below(threshold: f64, raw: [f64; 3]) -> [f64; 3] {
    let [_, _, variance, third] = shifted([1.0, raw[0], raw[1], raw[2]], -raw[0]);
    let whole = Pearson3 { mean: raw[0], sd: variance.sqrt(), skew: third / variance.powf(1.5) };
    let [_, below @ ..] = shifted(whole.truncated([f64::NEG_INFINITY, threshold]).1, whole.mean);
    below
}

/// The first-order covariance A W Aᵀ of the three raw moments, with A = (n I − D)⁻¹.
///
/// A year gives Y = (X, X², X³) above its threshold, and the expectation of that below it. W = Σ Cov Y. That
/// expectation moves with the fit, which feeds back as D = Σ P(below) ∂E[Y | below] / ∂(raw moments).
fn of_raw_moments(thresholds: &Thresholds, skew: f64) -> Option<Matrix<3>> {
    const NUDGE: f64 = 1e-5;
    let standard = Pearson3::standard(skew.abs().clamp(SMALL_SKEW, -LEAST_SKEW).copysign(skew));
    let raw = raw_moments(&standard);
    let (mut spread, mut response) = ([[0.0; 3]; 3], [[0.0; 3]; 3]);
    for &(threshold, years) in thresholds {
        let (seen, above) = standard.truncated::<7>([threshold, f64::INFINITY]);
        let unseen = standard.cdf(threshold);
        let below = |axis: usize, nudge: f64| {
            let nudged = from_fn(|i| if i == axis { raw[i] + nudge } else { raw[i] });
            if unseen > 1e-12 { raw_moments_below(threshold, nudged) } else { [0.0; 3] }
        };
        let expected = below(0, 0.0);
        for j in 0..3 {
            let (higher, lower) = (below(j, NUDGE), below(j, -NUDGE));
            for i in 0..3 {
                spread[i][j] +=
                    years * (seen * above[i + j + 2] + unseen * expected[i] * expected[j] - raw[i] * raw[j]);
                response[i][j] += years * (f64::from(i == j) - unseen * (higher[i] - lower[i]) / (2.0 * NUDGE));
            }
        }
    }
    Some(mapped(&inverse(response)?, &spread))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_long_plain_record_has_the_textbook_variances() {
        let (years, skew) = (1e5, 0.8f64);
        let fit = Pearson3 { mean: 3.0, sd: 0.2, skew };
        let Covariance { matrix, is_approximate } = Covariance::at_site(&[(f64::NEG_INFINITY, years)], &fit).unwrap();
        assert!(!is_approximate);
        assert_close(years * matrix[0][0], 2.0 + 1.5 * skew.powi(2), 1e-3);
        assert_close(years * matrix[1][1], 1.0, 1e-3);
        assert_close(years * matrix[0][1], skew, 1e-3);
        assert_close(years * matrix[2][2], 6.0 + 9.0 * skew.powi(2) + 1.875 * skew.powi(4), 1e-2);
    }

    #[test]
    fn the_grid_of_a_short_record_has_the_covariance_that_was_sought() {
        let (thresholds, fit) = ([(-1.0, 15.0), (2.0, 40.0)], Pearson3::standard(0.5));
        let grid = Covariance::at_site(&thresholds, &fit).unwrap().grid(&fit).unwrap();
        let points = grid.map(|(weight, point)| (weight, raw_moments(&point).to_vec()));
        let ((_, found), target) = (moments(&points), of_raw_moments(&thresholds, fit.skew).unwrap());
        (0..9).for_each(|k| assert_close(found(k / 3, k % 3), target[k / 3][k % 3], 1e-9));
    }

    #[test]
    fn years_below_a_threshold_out_of_reach_add_nothing() {
        let plain = of_raw_moments(&[(f64::NEG_INFINITY, 50.0)], -0.5).unwrap();
        let padded = of_raw_moments(&[(f64::NEG_INFINITY, 50.0), (9.0, 500.0)], -0.5).unwrap();
        plain
            .as_flattened()
            .iter()
            .zip(padded.as_flattened())
            .for_each(|(one, other)| assert_close(*one, *other, 1e-7));
    }
}
