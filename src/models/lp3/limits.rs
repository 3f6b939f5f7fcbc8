//! Confidence limits that allow for the standard error growing with the estimate.
//!
//! These are the adjusted intervals of Cohn, Lane and Stedinger, "Confidence intervals for expected moments algorithm
//! flood quantile estimates".

use super::covariance::{Covariance, Grid, SMALL_SKEW, Thresholds};
use super::pearson::Pearson3;
use super::skew::station_mse;
use crate::numeric::{moments, student_width};

/// PeakFQ's bounds on the skew at which a covariance is taken, on the degrees of freedom, and on the divisor of a
/// limit.
const LARGEST_SKEW: f64 = 1.5;
const LEAST_FREEDOM: f64 = 5.0;
const LEAST_DIVISOR: f64 = 0.5;

/// Student's t is as good as normal here.
const MOST_FREEDOM: f64 = 1e5;

/// All that the limits need of a fit, whatever they are limits of.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    /// Each after its weight. There are two for a skew near zero, whose limits are interpolated.
    parts: Vec<(f64, Grids)>,
    /// Whether the equations of a grid had no solution, as in some short or much censored records. PeakFQ may then
    /// differ.
    pub is_approximate: bool,
}

/// The fits that other samples might have given, and about each of those the same again.
#[derive(Clone, Debug)]
struct Grids {
    centre: Pearson3,
    outer: Grid,
    inner: Vec<Grid>,
}

impl Limits {
    pub(super) fn new(
        thresholds: &Thresholds,
        fit: &Pearson3,
        regional_mse: Option<f64>,
        has_tested_threshold: bool,
    ) -> Option<Self> {
        let mut is_approximate = false;
        let mut grid_about = |centre: &Pearson3| {
            let capped = Pearson3 { skew: centre.skew.clamp(-LARGEST_SKEW, LARGEST_SKEW), ..*centre };
            let mut covariance = Covariance::at_site(thresholds, &capped)?;
            if let Some(mse) = regional_mse {
                let own = mse / (mse + station_mse(thresholds, &capped, has_tested_threshold)?);
                covariance = covariance.weighted(own, mse);
            }
            is_approximate |= covariance.is_approximate;
            covariance.grid(centre)
        };
        let skews = if fit.skew.abs() < SMALL_SKEW {
            let above = (fit.skew + SMALL_SKEW) / (2.0 * SMALL_SKEW);
            vec![(1.0 - above, -SMALL_SKEW), (above, SMALL_SKEW)]
        } else {
            vec![(1.0, fit.skew)]
        };
        let mut parts = Vec::new();
        for (weight, skew) in skews {
            let centre = Pearson3 { skew, ..*fit };
            let outer = grid_about(&centre)?;
            let inner = outer.iter().map(|(_, point)| grid_about(point)).collect::<Option<_>>()?;
            parts.push((weight, Grids { centre, outer, inner }));
        }
        Some(Self { parts, is_approximate })
    }

    /// The two-sided interval of any smooth `measure` of the distribution of the logarithms, which is called 73 or 146
    /// times. `None` if it is not always finite, or unless `confidence` is between 0 and 1.
    ///
    /// The result depends on the scale of the measure. Bulletin 17C takes the logarithm of a flow.
    pub fn of(&self, confidence: f64, measure: &dyn Fn(&Pearson3) -> f64) -> Option<[f64; 2]> {
        if !(0.0 < confidence && confidence < 1.0) {
            return None;
        }
        self.parts.iter().try_fold([0.0; 2], |[low, high], (weight, grids)| {
            let [lower, upper] = grids.interval(confidence, measure)?;
            Some([low + weight * lower, high + weight * upper])
        })
    }

    /// Of the flow with this annual exceedance probability.
    pub fn of_flow(&self, exceedance: f64, confidence: f64) -> Option<[f64; 2]> {
        let logs = self.of(confidence, &|logs| logs.upper_quantile(exceedance))?;
        Some(logs.map(|log| 10f64.powf(log))).filter(|[_, upper]| upper.is_finite())
    }

    /// [`Self::of_flow`] for each row of a table, in any order.
    ///
    /// In a short record a limit can turn back as the flood gets rarer. As in PeakFQ, it is then held at its value in
    /// the row nearer to the median.
    pub fn of_flows(&self, exceedances: &[f64], confidence: f64) -> Option<Vec<[f64; 2]>> {
        let own: Vec<_> = exceedances.iter().map(|row| self.of_flow(*row, confidence)).collect::<Option<_>>()?;
        let median = self.of_flow(0.5, confidence)?;
        let held = |&exceedance: &f64| {
            let further = if exceedance < 0.5 { f64::max } else { f64::min };
            let way = exceedance.min(0.5)..=exceedance.max(0.5);
            let passed = exceedances.iter().zip(&own).filter(|(row, _)| way.contains(row));
            passed.fold(median, |[low, high], (_, [lower, upper])| [further(low, *lower), further(high, *upper)])
        };
        Some(exceedances.iter().map(held).collect())
    }
}

impl Grids {
    /// ŷ + t √Var y / (1 − β t) at t = ± Student's quantile. Here s is the standard error of y, β = Cov(y, s) / Var y,
    /// and there are Var y / (2 Var(s − β y)) degrees of freedom.
    fn interval(&self, confidence: f64, measure: &dyn Fn(&Pearson3) -> f64) -> Option<[f64; 2]> {
        let standard_error = |grid: &Grid| {
            let values = grid.map(|(weight, point)| (weight, vec![measure(&point)]));
            moments(&values).1(0, 0).sqrt()
        };
        let pairs = self.outer.iter().zip(&self.inner);
        let pairs =
            Vec::from_iter(pairs.map(|((weight, point), grid)| (*weight, vec![measure(point), standard_error(grid)])));
        let (_, covariance) = moments(&pairs);
        let (estimate, variance) = (measure(&self.centre), covariance(0, 0));
        if !(estimate + variance + covariance(1, 1)).is_finite() {
            return None;
        }
        if variance == 0.0 {
            return Some([estimate; 2]);
        }
        let slope = covariance(0, 1) / variance;
        let residual = (covariance(1, 1) - slope * covariance(0, 1)).abs();
        let width = student_width(confidence, (variance / (2.0 * residual)).clamp(LEAST_FREEDOM, MOST_FREEDOM));
        let limit = |t: f64| estimate + t * variance.sqrt() / (1.0 - slope * t).max(LEAST_DIVISOR);
        width.is_finite().then(|| [-width, width].map(limit))
    }
}
