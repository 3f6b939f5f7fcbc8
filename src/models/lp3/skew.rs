//! The mean square error (MSE) of a station's own skew, which weighs it against a regional one.

use super::covariance::{Covariance, SMALL_SKEW, Thresholds};
use super::pearson::Pearson3;

/// PeakFQ takes the formula of Bulletin 17B no further than this.
const LONGEST_RECORD: f64 = 150.0;

/// The formula of Bulletin 17B, times the factor by which censoring changes the variance of the skew.
///
/// That factor supposes thresholds that were fixed in advance. So it is left out where the test for low outliers chose
/// one.
pub(super) fn station_mse(thresholds: &Thresholds, fit: &Pearson3, has_tested_threshold: bool) -> Option<f64> {
    let years: f64 = thresholds.iter().map(|(_, years)| years).sum();
    if has_tested_threshold {
        return Some(plain_mse(years, fit.skew));
    }
    let years = years.min(LONGEST_RECORD);
    let factor = variance(thresholds, fit)? / variance(&[(f64::NEG_INFINITY, years)], fit)?;
    Some(factor * plain_mse(years, fit.skew)).filter(|mse| mse.is_finite() && *mse > 0.0)
}

/// 10^(A − B log₁₀(n / 10)), which Bulletin 17B fitted to the simulations of Wallis, Matalas and Slack, "Just a
/// moment!".
fn plain_mse(years: f64, skew: f64) -> f64 {
    let size = skew.abs();
    let a = if size <= 0.9 { -0.33 + 0.08 * size } else { -0.52 + 0.30 * size };
    let b = if size <= 1.5 { 0.94 - 0.26 * size } else { 0.55 };
    10f64.powf(a - b * (years / 10.0).log10())
}

fn variance(thresholds: &Thresholds, fit: &Pearson3) -> Option<f64> {
    let at = |skew| Some(Covariance::at_site(thresholds, &Pearson3 { skew, ..*fit })?.of_skew());
    if fit.skew.abs() > SMALL_SKEW {
        return at(fit.skew);
    }
    // An interpolation would have the opposite sign. This is PeakFQ's, which the official figures follow.
    let weight = (fit.skew - SMALL_SKEW) / (2.0 * SMALL_SKEW);
    Some(weight * at(-SMALL_SKEW)? + (1.0 - weight) * at(SMALL_SKEW)?)
}
