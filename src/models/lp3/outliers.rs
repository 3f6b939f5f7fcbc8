//! The multiple Grubbs-Beck test, which finds the small floods that would distort the fit of the large ones.
//!
//! Cohn and others, "A generalized Grubbs-Beck test statistic for detecting multiple potentially influential low
//! outliers in flood series".

use std::f64::consts::TAU;

use statrs::function::gamma::ln_gamma;

use super::years::Year;
use super::{NoAnnualFit, noncentral, require_enough};
use crate::numeric::{evenly, extent, mean, normal_cdf, normal_quantile, sorted, variance};

/// The significance levels of Bulletin 17C, for the sweeps from the median down and from the smallest peak up.
const OUTWARD_LEVEL: f64 = 0.005;
const INWARD_LEVEL: f64 = 0.10;

/// PeakFQ's logarithm of a zero flow, in this test only.
const LOG_OF_ZERO: f64 = -20.0;

/// The logarithm of the smallest peak that is kept, or −∞ if all are.
pub(super) fn threshold(years: &[Year]) -> Result<f64, NoAnnualFit> {
    let logs = tested(years);
    let zeros = logs.partition_point(|log| *log <= LOG_OF_ZERO);
    require_enough(logs.len() - zeros, zeros)?;
    let outliers = if zeros >= logs.len() / 2 {
        zeros + by_single_test(&logs[zeros..])
    } else {
        let p_values = p_values(&logs);
        let outward = p_values.iter().rposition(|p| *p < OUTWARD_LEVEL).map_or(0, |place| place + 1);
        let inward = p_values.iter().take_while(|p| **p < INWARD_LEVEL).count();
        outward.max(inward).max(zeros)
    };
    Ok(if outliers == 0 { f64::NEG_INFINITY } else { logs[outliers] })
}

/// The gauged peaks, and the upper end of each interval that lies below them all, in increasing order.
pub(super) fn tested(years: &[Year]) -> Vec<f64> {
    let gauged = years.iter().filter(|year| year.is_exact() && !year.is_historical).map(|year| year.upper);
    let [least, most] = extent(gauged.clone());
    let below = years.iter().filter(|year| !year.is_exact() && year.upper <= least.min(most)).map(|year| year.upper);
    sorted(gauged.chain(below).map(|log| log.max(LOG_OF_ZERO)).collect())
}

/// How many lie more than −0.9043 + 3.345 √L − 0.4046 L standard deviations below the mean, with L = log₁₀ n.
/// This is the 10% test of Bulletin 17B, which PeakFQ uses where zeros fill the half that the multiple test examines.
fn by_single_test(logs: &[f64]) -> usize {
    let size = (logs.len() as f64).log10();
    let critical = mean(logs) - variance(logs).sqrt() * (-0.9043 + 3.345 * size.sqrt() - 0.4046 * size);
    logs.partition_point(|log| *log < critical).min(logs.len() - 1)
}

/// For each of the lower half of `logs`, the p-value of ω: its distance from the mean of the larger ones, in their
/// standard deviations.
pub(super) fn p_values(logs: &[f64]) -> Vec<f64> {
    let of_rank = |rank: usize| {
        let (own, larger) = (logs[rank - 1], &logs[rank..]);
        if larger.first() == larger.last() {
            return if own < larger[0] { 0.0 } else { 1.0 };
        }
        p_value(logs.len() as f64, rank as f64, (own - mean(larger)) / variance(larger).sqrt())
    };
    (1..=logs.len() / 2).map(of_rank).collect()
}

/// The mean of [`p_value_given`] over the r-th smallest of n normal values, whose density is proportional to
/// Φ(z)^(r−1) Φ(−z)^(n−r) φ(z). Evenly spaced points suit such a bell.
fn p_value(count: f64, rank: f64, omega: f64) -> f64 {
    let log_density = |z: f64| (rank - 1.0) * normal_cdf(z).ln() + (count - rank) * normal_cdf(-z).ln() - z * z / 2.0;
    let share = rank / (count + 1.0);
    let centre = normal_quantile(share);
    let spread = (TAU * share * (1.0 - share) / (count + 2.0)).sqrt() * (centre * centre / 2.0).exp();
    let at_centre = log_density(centre);
    let (mut sum, mut total) = (0.0, 0.0);
    // The smallest values have a long lower tail.
    for z in evenly(centre - 16.0 * spread, centre + 8.0 * spread, 241) {
        let weight = (log_density(z) - at_centre).exp();
        if weight > 1e-9 {
            sum += weight * p_value_given(z, count - rank, omega);
            total += weight;
        }
    }
    sum / total
}

/// The probability of a statistic below `omega`, if the tested value is z and k normal values lie above it.
///
/// Their variance S² is taken as a gamma variate. Their mean, less its regression on S, is taken as normal and
/// independent of S. The ratio is then a noncentral t.
fn p_value_given(z: f64, k: f64, omega: f64) -> f64 {
    let [centre, second, third, fourth] = moments_above(z);
    let shape = second.powi(2) / ((fourth - second.powi(2)) / k + 2.0 * second.powi(2) / (k * (k - 1.0)));
    let mean_sd = (second / shape).sqrt() * (ln_gamma(shape + 0.5) - ln_gamma(shape)).exp();
    let covariance = third / (2.0 * mean_sd * (k * (k - 1.0)).sqrt());
    let slope = covariance / (second - mean_sd.powi(2));
    let residual = second / k - slope * covariance;
    if residual > 0.0 {
        let t = -(omega + slope) * (second / residual).sqrt();
        noncentral::survival(t, 2.0 * shape, (centre - slope * mean_sd - z) / residual.sqrt())
    } else {
        1.0
    }
}

/// The mean and the next three central moments of a standard normal value above z.
fn moments_above(z: f64) -> [f64; 4] {
    let h = (-z * z / 2.0).exp() / (TAU.sqrt() * normal_cdf(-z));
    let gap = z - h;
    let second = 1.0 + h * gap;
    let third = h * (gap * gap - second);
    [h, second, third, 3.0 * second + h * (gap.powi(3) - third)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::lp3::Pearson3;
    use crate::numeric::stream;
    use crate::testing::assert_close;

    #[test]
    fn the_half_normal_distribution_has_its_moments() {
        let h = 2.0 / TAU.sqrt();
        let closed = [h, 1.0 - h * h, h * (2.0 * h * h - 1.0), 3.0 - 2.0 * h * h - 3.0 * h.powi(4)];
        moments_above(0.0).into_iter().zip(closed).for_each(|(found, closed)| assert_close(found, closed, 1e-12));
    }

    #[test]
    fn a_tenth_of_normal_samples_have_a_p_value_below_a_tenth() {
        let mut random = stream(1, "test", 0);
        for (count, rank) in [(15, 1), (40, 5)] {
            let mut omega = || {
                let logs = sorted((0..count).map(|_| Pearson3::standard(0.0).draw(&mut random)).collect());
                (logs[rank - 1] - mean(&logs[rank..])) / variance(&logs[rank..]).sqrt()
            };
            let omegas = sorted((0..10_000).map(|_| omega()).collect());
            assert_close(p_value(f64::from(count), rank as f64, omegas[1000]), 0.1, 0.015);
        }
    }
}
