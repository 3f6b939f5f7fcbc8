//! The Pearson type III distribution: a gamma distribution that is moved, scaled and, for a negative skew, mirrored.
//!
//! With skew G and a standardised value z, the gamma variate has the shape α = 4 / G² and the value α (1 + G z / 2).

use std::f64::consts::TAU;

use rand_distr::{Distribution, Gamma, StandardNormal};
use statrs::function::gamma::{checked_gamma_lr, checked_gamma_ur, ln_gamma};

use crate::numeric::{Random, normal_cdf, normal_quantile, rising_root};

/// Below this skew the incomplete gamma function is slow and loses digits, and an expansion is good to 1e-11.
const NEARLY_NORMAL: f64 = 0.05;

/// In standard deviations. The probability of a narrower interval is a difference with too few digits.
const NARROWEST: f64 = 1e-5;

/// Given by its first three moments. `sd` must be positive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pearson3 {
    pub mean: f64,
    pub sd: f64,
    pub skew: f64,
}

impl Pearson3 {
    pub fn standard(skew: f64) -> Self {
        Self { mean: 0.0, sd: 1.0, skew }
    }

    /// P(X > `value`), with its relative accuracy kept far into the tail.
    pub fn survival(&self, value: f64) -> f64 {
        survival(self.skew, self.standardised(value))
    }

    /// P(X ≤ `value`), likewise.
    pub fn cdf(&self, value: f64) -> f64 {
        survival(-self.skew, -self.standardised(value))
    }

    /// The inverse of [`Self::survival`].
    pub fn upper_quantile(&self, exceedance: f64) -> f64 {
        self.mean + self.sd * frequency_factor(self.skew, exceedance)
    }

    /// The inverse of [`Self::cdf`].
    pub fn quantile(&self, probability: f64) -> f64 {
        self.mean - self.sd * frequency_factor(-self.skew, probability)
    }

    pub fn draw(&self, random: &mut Random) -> f64 {
        let z = match Gamma::new(4.0 / self.skew.powi(2), self.skew.powi(2) / 4.0) {
            Ok(gamma) if self.skew.abs() > 1e-6 => (gamma.sample(random) - 1.0) * 2.0 / self.skew,
            _ => StandardNormal.sample(random),
        };
        self.mean + self.sd * z
    }

    /// The probability P of an interval, and E[(X − mean)ʲ] within it for j = 0, 1, … N − 1.
    ///
    /// Integration by parts from a to b gives M(j+1) = j (M(j−1) + G M(j) / 2) + (aʲ B(a) − bʲ B(b)) / P for the
    /// standardised moments, where B is [`boundary_term`]. Unlike moments of the gamma variate, these do not cancel at
    /// small skews. An interval outside the support counts as its end nearer to the mean.
    pub(super) fn truncated<const N: usize>(&self, ends: [f64; 2]) -> (f64, [f64; N]) {
        let (skew, [a, b]) = (self.skew, ends.map(|end| self.standardised(end)));
        let probability =
            if a > 0.0 { survival(skew, a) - survival(skew, b) } else { survival(-skew, -b) - survival(-skew, -a) };
        if probability < 1e-290 || b - a < NARROWEST {
            let nearer = if a.abs() < b.abs() { a } else { b };
            return (probability.max(0.0), std::array::from_fn(|j| (self.sd * nearer).powi(j as i32)));
        }
        let terms = [a, b].map(|z| (z, boundary_term(skew, z) / probability));
        let mut moments = [1.0; N];
        for j in 0..N - 1 {
            let [at_a, at_b] = terms.map(|(z, term)| if term > 0.0 { z.powi(j as i32) * term } else { 0.0 });
            moments[j + 1] = j as f64 * (moments[j.saturating_sub(1)] + skew * moments[j] / 2.0) + at_a - at_b;
        }
        (probability, std::array::from_fn(|j| moments[j] * self.sd.powi(j as i32)))
    }

    pub(super) fn standardised(&self, value: f64) -> f64 {
        (value - self.mean) / self.sd
    }
}

/// The sums or means of (Y + `by`)ʲ from those of Yʲ, for j = 0 to 3.
pub(super) fn shifted([zeroth, first, second, third]: [f64; 4], by: f64) -> [f64; 4] {
    [
        zeroth,
        first + by * zeroth,
        second + by * (2.0 * first + by * zeroth),
        third + by * (3.0 * second + by * (3.0 * first + by * zeroth)),
    ]
}

fn is_in_support(skew: f64, z: f64) -> bool {
    z.abs() < 1e100 && skew * z > -2.0
}

/// w = ±√(2α (e − ln(1 + e))) with e = G z / 2, which has the sign of z and is z at G = 0.
fn signed_root(skew: f64, z: f64) -> f64 {
    let e = skew * z / 2.0;
    let ratio = if e.abs() < 0.01 {
        (2..10).rev().fold(0.0, |sum, k| 1.0 / f64::from(k) - e * sum)
    } else {
        (e - e.ln_1p()) / (e * e)
    };
    z * (2.0 * ratio).sqrt()
}

fn normal_density(z: f64) -> f64 {
    (-z * z / 2.0).exp() / TAU.sqrt()
}

/// B(z) = (1 + G z / 2) times the density. It equals φ(w) divided by the ratio of Γ(α) to Stirling's formula.
fn boundary_term(skew: f64, z: f64) -> f64 {
    if !is_in_support(skew, z) {
        return 0.0;
    }
    let shape = 4.0 / (skew * skew);
    let log_ratio = if skew.abs() < NEARLY_NORMAL {
        (1.0 - 1.0 / (30.0 * shape * shape)) / (12.0 * shape)
    } else {
        ln_gamma(shape) - (shape - 0.5) * shape.ln() + shape - TAU.ln() / 2.0
    };
    normal_density(signed_root(skew, z)) * (-log_ratio).exp()
}

fn survival(skew: f64, z: f64) -> f64 {
    let beyond_the_end = if z > 0.0 { 0.0 } else { 1.0 };
    if !is_in_support(skew, z) {
        return beyond_the_end;
    }
    if skew.abs() < NEARLY_NORMAL {
        return nearly_normal_survival(skew, z);
    }
    let shape = 4.0 / (skew * skew);
    let tail = if skew > 0.0 { checked_gamma_ur } else { checked_gamma_lr };
    tail(shape, shape * (1.0 + skew * z / 2.0)).unwrap_or(beyond_the_end)
}

/// Φ(−w) + φ(w) (G / 2) (c₀ + c₁ / α + c₂ / α²), where each c is a series in η = w G / 2
/// (Temme, "The asymptotic expansion of the incomplete gamma functions").
fn nearly_normal_survival(skew: f64, z: f64) -> f64 {
    const SERIES: [&[f64]; 3] = [
        &[-1.0 / 3.0, 1.0 / 12.0, -2.0 / 135.0, 1.0 / 864.0, 1.0 / 2835.0, -139.0 / 777_600.0, 1.0 / 25_515.0],
        &[-1.0 / 540.0, -1.0 / 288.0, 1.0 / 378.0],
        &[25.0 / 6048.0],
    ];
    let w = signed_root(skew, z).clamp(-40.0, 40.0);
    let polynomial = |terms: &[f64], x: f64| terms.iter().rev().fold(0.0, |sum, term| term + x * sum);
    let correction = polynomial(&SERIES.map(|terms| polynomial(terms, w * skew / 2.0)), skew * skew / 4.0);
    (normal_cdf(-w) + normal_density(w) * skew / 2.0 * correction).clamp(0.0, 1.0)
}

/// K: the standardised value that is exceeded with this probability, by Newton's method on its logarithm.
fn frequency_factor(skew: f64, exceedance: f64) -> f64 {
    if exceedance > 0.5 {
        return -frequency_factor(-skew, 1.0 - exceedance);
    }
    let end = if skew < 0.0 { -2.0 / skew } else { f64::INFINITY };
    if exceedance <= 0.0 {
        return end;
    }
    // Wilson and Hilferty, "The distribution of chi-square", with the cube multiplied out so that G may be 0.
    let normal = -normal_quantile(exceedance) - skew / 6.0;
    let bend = skew * normal / 6.0;
    let guess = normal * (1.0 + bend + bend * bend / 3.0);
    let start = if is_in_support(skew, guess) { guess } else { -1.99 / skew };
    let misfit = |z: f64| {
        let above = survival(skew, z);
        [exceedance.ln() - above.ln(), boundary_term(skew, z) / ((1.0 + skew * z / 2.0) * above)]
    };
    rising_root(start, 0.5, 1e-6, misfit).unwrap_or(start).min(end)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::{evenly, mean, stream, variance};
    use crate::testing::assert_close;

    const INFINITY: f64 = f64::INFINITY;

    #[test]
    fn a_skew_of_two_gives_the_exponential_distribution() {
        let [rising, falling] = [2.0, -2.0].map(|skew| Pearson3 { mean: 1.5 * skew, sd: 3.0, skew });
        for x in [0.01, 1.0, 30.0, 1500.0] {
            let above = (-x / 3f64).exp();
            assert_close(rising.survival(x) / above, 1.0, 1e-12);
            assert_close(falling.cdf(-x) / above, 1.0, 1e-12);
            assert_close(rising.upper_quantile(above), x, 1e-9);
            assert_close(falling.quantile(above), -x, 1e-9);
        }
        assert_eq!([-1.0, -INFINITY, INFINITY].map(|x| rising.survival(x)), [1.0, 1.0, 0.0]);
        assert_eq!([1.0, 0.0].map(|p| rising.upper_quantile(p)), [0.0, INFINITY]);
    }

    #[test]
    fn it_passes_smoothly_through_the_normal_distribution() {
        for skew in [-1e-5, -1e-9, 0.0, 1e-200, 1e-5] {
            for z in [-3.0, 0.0, 1.0, 8.0] {
                // The first term of the Cornish-Fisher expansion.
                let expected = z + skew * (z * z - 1.0) / 6.0;
                assert_close(Pearson3::standard(skew).upper_quantile(normal_cdf(-z)), expected, 1e-8);
            }
        }
    }

    #[test]
    fn the_expansion_meets_the_incomplete_gamma_function() {
        for skew in [-NEARLY_NORMAL, NEARLY_NORMAL] {
            for z in evenly(-9.0, 9.0, 37) {
                assert_close(nearly_normal_survival(skew, z) / survival(skew, z), 1.0, 1e-8);
                assert_close(boundary_term(skew * (1.0 - 1e-14), z) / boundary_term(skew, z), 1.0, 1e-10);
            }
        }
    }

    #[test]
    fn quantiles_invert_the_survival_function_at_any_skew() {
        for skew in evenly(-12.0, 12.0, 161).chain(evenly(-0.1, 0.1, 21)) {
            for exceedance in [1e-200, 1e-30, 1e-9, 1e-3, 0.1, 0.5, 0.7, 0.999] {
                let z = frequency_factor(skew, exceedance);
                let [below, above] = [-1e-9, 1e-9].map(|step| survival(skew, z + step));
                assert!(below >= exceedance && exceedance >= above, "{skew} {exceedance}");
            }
        }
    }

    #[test]
    fn truncated_moments_have_their_closed_forms() {
        let agree = |(probability, moments): (f64, [f64; 4]), expected: f64, closed: [f64; 4]| {
            assert_close(probability, expected, 1e-10);
            moments.into_iter().zip(closed).for_each(|(moment, closed)| assert_close(moment, closed, 1e-9));
        };
        agree(Pearson3 { mean: 5.0, sd: 2.0, skew: -0.7 }.truncated([-INFINITY, INFINITY]), 1.0, [1.0, 0.0, 4.0, -5.6]);
        let half = 2.0 / TAU.sqrt();
        agree(Pearson3::standard(0.0).truncated([-INFINITY, 0.0]), 0.5, [1.0, -half, 1.0, -2.0 * half]);
        // An exponential distribution has no memory.
        let exponential = Pearson3::standard(2.0);
        agree(exponential.truncated([3.0, INFINITY]), (-4f64).exp(), shifted([1.0, 1.0, 2.0, 6.0], 3.0));
        agree(exponential.truncated([-INFINITY, -2.0]), 0.0, [1.0, -2.0, 4.0, -8.0]);
        agree(exponential.truncated([2.0, 2.0 + 1e-13]), 0.0, [1.0, 2.0, 4.0, 8.0]);
    }

    #[test]
    fn draws_have_the_moments() {
        for skew in [-1.0, 0.0, 0.5] {
            let mut random = stream(1, "test", 0);
            let draws = Vec::from_iter((0..40_000).map(|_| Pearson3::standard(skew).draw(&mut random)));
            assert_close(mean(&draws), 0.0, 0.02);
            assert_close(variance(&draws), 1.0, 0.03);
            assert_close(mean(&Vec::from_iter(draws.iter().map(|z| z.powi(3)))), skew, 0.1);
        }
    }
}
