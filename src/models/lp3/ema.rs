//! The expected moments algorithm: the method of moments, with each interval replaced by what the last fit expects in
//! it.
//!
//! Cohn, Lane and Baier, "An algorithm for computing moments-based flood quantile estimates when historical flood
//! information is available".

use super::NoAnnualFit;
use super::pearson::{Pearson3, shifted};
use super::years::{Year, tally};
use crate::numeric::{extent, mean};

/// PeakFQ's floor. Below it the passes can diverge when small floods are censored.
pub(super) const LEAST_SKEW: f64 = -1.41;

/// The bias factor of the skew needs three.
const FEWEST_EXACT: usize = 3;

const TOLERANCE: f64 = 1e-10;
const MOST_PASSES: usize = 20_000;

/// After so many passes each goes only half way, which ends a cycle and leaves the solution where it is.
const UNDAMPED_PASSES: usize = 1000;

/// Logarithms that are known exactly.
pub(super) struct Exact {
    mean: f64,
    /// Σ (x − mean)ʲ for j = 0 to 3.
    sums: [f64; 4],
}

impl Exact {
    pub fn new(logs: &[f64]) -> Result<Self, NoAnnualFit> {
        if logs.len() < FEWEST_EXACT {
            return Err(NoAnnualFit::TooFewKept { found: logs.len(), needed: FEWEST_EXACT });
        }
        let [least, most] = extent(logs.iter().copied());
        if most - least < 1e-9 {
            return Err(NoAnnualFit::NoSpread { value: 10f64.powf(least) });
        }
        let mean = mean(logs);
        Ok(Self { mean, sums: [0, 1, 2, 3].map(|power| logs.iter().map(|log| (log - mean).powi(power)).sum()) })
    }

    /// The sums about `centre`, with the bias factors m / (m − 1) and m² / ((m − 1)(m − 2)) on the squares and the
    /// cubes. As in PeakFQ, m counts the exact values and not all years.
    fn corrected_sums(&self, centre: f64) -> [f64; 2] {
        let [m, _, squares, cubes] = shifted(self.sums, self.mean - centre);
        [squares * m / (m - 1.0), cubes * m * m / ((m - 1.0) * (m - 2.0))]
    }

    /// The ordinary sample mean, standard deviation and skew.
    pub fn moments(&self) -> Pearson3 {
        let [variance, third] = self.corrected_sums(self.mean).map(|sum| sum / self.sums[0]);
        Pearson3 { mean: self.mean, sd: variance.sqrt(), skew: third / variance.powf(1.5) }
    }
}

/// A skew from elsewhere, and the years of record that it counts for.
#[derive(Clone, Copy, Default)]
pub(super) struct Prior {
    pub skew: f64,
    pub years: f64,
}

pub(super) struct Sample {
    exact: Exact,
    intervals: Vec<([f64; 2], f64)>,
    years: f64,
}

impl Sample {
    /// Zero flows must have been censored.
    pub fn new(years: &[Year]) -> Result<Self, NoAnnualFit> {
        let exact = Vec::from_iter(years.iter().filter(|year| year.is_exact()).map(|year| year.lower));
        let intervals = tally(years.iter().filter(|year| !year.is_exact()).map(|year| [year.lower, year.upper]));
        Ok(Self { exact: Exact::new(&exact)?, intervals, years: years.len() as f64 })
    }

    pub fn fit(&self, prior: Prior) -> Result<Pearson3, NoAnnualFit> {
        let mut fit = Pearson3 { skew: 0.0, ..self.exact.moments() };
        for pass in 0..MOST_PASSES {
            let next = self.pass(&fit, prior);
            let moves = [(next.mean - fit.mean) / fit.sd, next.sd / fit.sd - 1.0, next.skew - fit.skew];
            if moves.iter().all(|change| change.abs() < TOLERANCE) {
                return Ok(next);
            }
            if !moves.iter().all(|change| change.is_finite()) {
                return Err(NoAnnualFit::NoConvergence { passes: pass + 1 });
            }
            let go = |from: f64, to: f64| if pass < UNDAMPED_PASSES { to } else { from.midpoint(to) };
            fit = Pearson3 { mean: go(fit.mean, next.mean), sd: go(fit.sd, next.sd), skew: go(fit.skew, next.skew) };
        }
        Err(NoAnnualFit::NoConvergence { passes: MOST_PASSES })
    }

    /// With sums over the exact values x and the intervals X of n years, and a prior skew G₀ that is worth w years:
    /// μ = (Σ x + Σ E X) / n, σ² = (Σ (x − μ)² + Σ E (X − μ)²) / n and
    /// G = ((Σ (x − μ)³ + Σ E (X − μ)³) / σ³ + w G₀) / (n + w).
    fn pass(&self, last: &Pearson3, prior: Prior) -> Pearson3 {
        let mut expected = [0.0; 4];
        for &(ends, count) in &self.intervals {
            let (_, moments) = last.truncated::<4>(ends);
            expected = std::array::from_fn(|power| expected[power] + count * moments[power]);
        }
        let mean = last.mean + (self.exact.sums[0] * (self.exact.mean - last.mean) + expected[1]) / self.years;
        let [_, _, expected_squares, expected_cubes] = shifted(expected, last.mean - mean);
        let [squares, cubes] = self.exact.corrected_sums(mean);
        let sd = ((squares + expected_squares) / self.years).sqrt();
        let own = (cubes + expected_cubes) / (self.years * sd.powi(3));
        let skew = prior.skew + (own - prior.skew) * self.years / (self.years + prior.years);
        Pearson3 { mean, sd, skew: skew.max(LEAST_SKEW) }
    }
}
