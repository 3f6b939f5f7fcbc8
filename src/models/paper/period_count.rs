//! The Monte Carlo integral of Eq. 34, by way of the number of events in a period.
//!
//! E exp(−M(1 − P)) = Σ Pr(N = n) E Pⁿ, and the moments of a Beta variable are known. So only M is simulated, the
//! draws serve every level, and a new θ or a new level needs no new draws.

use rand::RngExt;
use rand_distr::Open01;
use statrs::distribution::{ContinuousCDF, Normal};
use statrs::function::gamma::ln_gamma;

use super::arrivals::{CoxProcess, gaussian_path};
use super::marginal::Posterior;
use crate::numeric::{Random, extent, mean, stream, variance};

/// Gives a standard error under 0.0005 for the paper's example.
pub(crate) const DRAWS: usize = 2048;
/// Independent stratified batches, whose scatter is the standard error.
const BATCHES: usize = 16;
/// Beyond this M, exp(−M) nears underflow, and a two-point Gauss-Charlier rule stands for the Poisson sum.
const LARGEST_SUMMED_MEAN: f64 = 600.0;

/// The most steps of all paths together, and the most draws where each costs a pair of nodes at every level. Either
/// takes about a second, and leaves a standard error under 0.0002.
const MOST_STEPS: usize = 25_000_000;
const MOST_LARGE_DRAWS: usize = 16_384;

/// The distribution of N, averaged over one batch of draws of M.
#[derive(Clone, Debug, Default)]
struct Batch {
    /// Pr(N = n) for n = 0, 1, …
    probabilities: Vec<f64>,
    /// `(n, probability)` from the draws with a very large M.
    nodes: Vec<(f64, f64)>,
}

/// The terms of a Poisson distribution with this mean that count.
fn terms_for(measure: f64) -> usize {
    (measure + 8.0 * measure.sqrt()) as usize + 16
}

impl Batch {
    fn of(measures: &[f64]) -> Self {
        let weight = 1.0 / measures.len() as f64;
        let mut batch = Self::default();
        // Multiplying by these is several times faster than dividing.
        let most_terms = terms_for(extent(measures.iter().copied())[1].min(LARGEST_SUMMED_MEAN));
        let inverses = Vec::from_iter((1..=most_terms).map(|count| 1.0 / count as f64));
        for &measure in measures {
            if measure > LARGEST_SUMMED_MEAN {
                let reach = (measure + 0.25).sqrt();
                let tilt = 0.25 / reach;
                batch.nodes.push((measure + 0.5 - reach, weight * (0.5 + tilt)));
                batch.nodes.push((measure + 0.5 + reach, weight * (0.5 - tilt)));
                continue;
            }
            let terms = terms_for(measure);
            if batch.probabilities.len() < terms {
                batch.probabilities.resize(terms, 0.0);
            }
            let mut term = weight * (-measure).exp();
            for (total, inverse) in batch.probabilities[..terms].iter_mut().zip(&inverses) {
                *total += term;
                term *= measure * inverse;
            }
        }
        batch
    }

    fn all_below(&self, &Posterior { below, above, .. }: &Posterior) -> f64 {
        let (mut moment, mut total) = (1.0, 0.0);
        for (count, probability) in self.probabilities.iter().enumerate() {
            total += probability * moment;
            moment *= (below + count as f64) / (below + above + count as f64);
        }
        if !self.nodes.is_empty() {
            let log_ratio = |count: f64| ln_gamma(below + count) - ln_gamma(below + above + count);
            let origin = log_ratio(0.0);
            total += self.nodes.iter().map(|&(count, weight)| weight * (log_ratio(count) - origin).exp()).sum::<f64>();
        }
        total
    }
}

/// Four steps to a correlation time keep Var M within 1% of the continuous integral's.
fn steps(hours: f64, correlation_time: f64) -> usize {
    ((4.0 * hours / correlation_time).ceil() as usize).clamp(24, 384)
}

/// As many of the `wanted` draws as can be made while the user waits.
pub(crate) fn affordable(wanted: usize, process: &CoxProcess, hours: f64) -> usize {
    let Some(correlation_time) = process.correlation_time else { return wanted };
    let is_large = process.measure_mean(hours) > LARGEST_SUMMED_MEAN / 5.0;
    wanted.min(if is_large { MOST_LARGE_DRAWS } else { MOST_STEPS / steps(hours, correlation_time) })
}

/// Draws M as the integral of a path of Λ, stratified on the path's mean z, which carries most of its variance.
struct MeasureSampler {
    process: CoxProcess,
    step_hours: f64,
    /// The covariance of each z with the standardised sum of the path.
    loadings: Vec<f64>,
    sum_deviation: f64,
}

impl MeasureSampler {
    fn new(process: CoxProcess, hours: f64, correlation_time: f64) -> Self {
        let steps = steps(hours, correlation_time);
        let step_hours = hours / steps as f64;
        let persistence = process.persistence(step_hours);
        let mut one_sided = vec![1.0; steps];
        for step in 1..steps {
            one_sided[step] += persistence * one_sided[step - 1];
        }
        let covariances = (0..steps).map(|step| one_sided[step] + one_sided[steps - 1 - step] - 1.0);
        let sum_deviation = covariances.clone().sum::<f64>().sqrt();
        let loadings = covariances.map(|covariance| covariance / sum_deviation).collect();
        Self { process, step_hours, loadings, sum_deviation }
    }

    fn draw(&self, strata: usize, random: &mut Random) -> Vec<f64> {
        let CoxProcess { mu, sigma, .. } = self.process;
        let persistence = self.process.persistence(self.step_hours);
        let mut path = Vec::with_capacity(self.loadings.len());
        let measure = |stratum: usize| {
            let probability = (stratum as f64 + random.sample::<f64, _>(Open01)) / strata as f64;
            let target = Normal::standard().inverse_cdf(probability.min(1.0 - f64::EPSILON));
            path.clear();
            path.extend(gaussian_path(persistence, random).take(self.loadings.len()));
            // Moving a Gaussian path along the loadings conditions it exactly on its sum.
            let shift = target - path.iter().sum::<f64>() / self.sum_deviation;
            let rates = path.iter().zip(&self.loadings).map(|(z, loading)| (mu + sigma * (z + loading * shift)).exp());
            rates.sum::<f64>() * self.step_hours
        };
        (0..strata).map(measure).collect()
    }
}

/// The distribution of the number of events in one period.
#[derive(Clone, Debug)]
pub(crate) struct PeriodCount {
    batches: Vec<Batch>,
}

impl PeriodCount {
    /// `draws` is rounded up to a whole number of batches. Poisson arrivals need none: the result is exact.
    pub fn simulate(process: &CoxProcess, hours: f64, draws: usize, seed: u64) -> Self {
        let Some(correlation_time) = process.correlation_time else {
            return Self { batches: vec![Batch::of(&[process.measure_mean(hours)])] };
        };
        let sampler = MeasureSampler::new(*process, hours, correlation_time);
        let batches = (draws / 32).clamp(2, BATCHES);
        let batch = |index| Batch::of(&sampler.draw(draws.div_ceil(batches), &mut stream(seed, "period", index)));
        Self { batches: (0..batches).map(batch).collect() }
    }

    /// Eq. 34 at one level, and its standard error.
    pub fn maximum_cdf(&self, posterior: &Posterior) -> (f64, f64) {
        let estimates: Vec<f64> = self.batches.iter().map(|batch| batch.all_below(posterior)).collect();
        let error = if estimates.len() > 1 { (variance(&estimates) / estimates.len() as f64).sqrt() } else { 0.0 };
        (mean(&estimates), error)
    }
}

#[cfg(test)]
mod tests {
    use rand_distr::Beta;

    use super::*;
    use crate::models::paper::published;
    use crate::testing::assert_close;

    fn column(process: &CoxProcess, seed: u64) -> [(f64, f64); 9] {
        let count = PeriodCount::simulate(process, 24.0, DRAWS, seed);
        published::AT_OR_BELOW.map(|k| count.maximum_cdf(&Posterior::new(k, published::EVENTS, 1.0)))
    }

    #[test]
    fn the_papers_example_gives_the_converged_column() {
        let converged = [0.0059, 0.0555, 0.1416, 0.2474, 0.3456, 0.5308, 0.6173, 0.7811, 0.9196];
        for (level, (cdf, error)) in column(&published::arrivals(), 1).into_iter().enumerate() {
            assert_close(cdf, converged[level], 0.002);
            assert_close(cdf, published::TABLE_1[level][3], 0.01);
            assert!(error > 0.0 && error <= 0.0005);
        }
    }

    #[test]
    fn a_fixed_measure_gives_kummers_function() {
        let exact = [0.000260, 0.021194, 0.091168, 0.197082, 0.302313, 0.504950, 0.599058, 0.774032, 0.918174];
        for ((cdf, _), exact) in column(&CoxProcess::poisson(1.99), 1).into_iter().zip(exact) {
            assert_close(cdf, exact, 1e-6);
        }
    }

    #[test]
    fn the_draws_of_the_measure_have_the_reference_moments() {
        let sampler = MeasureSampler::new(published::arrivals(), 24.0, published::CORRELATION_TIME);
        let measures = sampler.draw(40_000, &mut stream(1, "test", 0));
        assert_close(mean(&measures), 47.70, 0.005 * 47.70);
        assert_close(variance(&measures), 553.5, 0.02 * 553.5);
    }

    #[test]
    fn agrees_with_plain_monte_carlo() {
        let posterior = Posterior::new(9_990, 10_000, 0.6);
        let beta = Beta::new(posterior.below, posterior.above).unwrap();
        // The second process straddles the change from the Poisson sum to the two-point rule.
        for process in [CoxProcess::from_lognormal(2.0, 1.2, 2.0), CoxProcess::from_lognormal(3.2, 0.8, 50.0)] {
            let mut random = stream(2, "test", 0);
            let draw = |_| {
                let measure = process.path(0.25, &mut random).take(96).sum::<f64>() * 0.25;
                (-measure * (1.0 - random.sample::<f64, _>(beta))).exp()
            };
            let plain: Vec<f64> = (0..20_000).map(draw).collect();
            let (cdf, error) = PeriodCount::simulate(&process, 24.0, DRAWS, 1).maximum_cdf(&posterior);
            assert_close(cdf, mean(&plain), 4.0 * (error * error + variance(&plain) / 20_000.0).sqrt());
        }
    }

    #[test]
    fn the_standard_error_matches_the_scatter_between_seeds() {
        let (cdfs, errors): (Vec<f64>, Vec<f64>) = (0..40).map(|seed| column(&published::arrivals(), seed)[3]).unzip();
        assert_close(variance(&cdfs).sqrt() / mean(&errors), 1.0, 0.35);
    }
}
