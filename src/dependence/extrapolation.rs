//! The extremal index θ: runs estimates extrapolated to an infinitely high threshold (Eqs. 14, 16 and 38).

use super::exceedances::Exceedances;
use crate::numeric::{Line, evenly, extent, minimise};
use crate::record::Ranking;
use crate::record::Record;

const THRESHOLDS: usize = 16;
const HIGHEST_PROBABILITY: f64 = 0.2;
const FEWEST_EXCEEDANCES: f64 = 8.0;
/// Beyond about this many exceedances to a run, unrelated clusters merge and Eq. 16 stops holding.
const MOST_EXCEEDANCES_PER_RUN: f64 = 0.8;
const EXPONENTS: [f64; 2] = [1.0, 2.0];

/// The runs estimate at one threshold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RunsPoint {
    /// The probability of exceeding the threshold, q.
    pub probability: f64,
    pub estimate: f64,
}

/// The fit of θ + β₁ q^β₂ (Eq. 38).
///
/// With three free parameters the fit is ill-conditioned. So points are weighted by q, β₂ is held to [1, 2], and θ
/// is held between the smallest of the estimates and 1.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Extrapolation {
    pub theta: f64,
    /// β₁.
    pub coefficient: f64,
    /// β₂.
    pub exponent: f64,
    pub theta_on_bound: bool,
    pub exponent_on_bound: bool,
    #[serde(skip)]
    pub points: Vec<RunsPoint>,
}

impl Extrapolation {
    /// `None` if ties at the top leave no threshold with an exceedance.
    pub fn of(record: &Record, ranking: &Ranking, run: usize) -> Option<Self> {
        let points = runs_points(record, ranking, run);
        (!points.is_empty()).then(|| Self::fit(points))
    }

    fn fit(points: Vec<RunsPoint>) -> Self {
        let [least, _] = extent(points.iter().map(|point| point.estimate));
        let logarithms = Vec::from_iter(points.iter().map(|point| point.probability.ln()));
        let bounded_line = |exponent: f64| {
            let powers = Vec::from_iter(logarithms.iter().map(|logarithm| (exponent * logarithm).exp()));
            let rows = powers.iter().zip(&points).map(|(power, point)| [*power, point.estimate, point.probability]);
            let intercept = Line::fit(rows.clone()).intercept.clamp(least, 1.0);
            Line::through([0.0, intercept], rows)
        };
        let exponent = minimise(EXPONENTS[0], EXPONENTS[1], |exponent| bounded_line(exponent).residual);
        let line = bounded_line(exponent);
        Self {
            theta: line.intercept,
            coefficient: line.slope,
            exponent,
            theta_on_bound: line.intercept == 1.0 || line.intercept == least,
            exponent_on_bound: EXPONENTS.iter().any(|bound| (exponent - bound).abs() < 1e-4),
            points,
        }
    }

    pub fn at(&self, probability: f64) -> f64 {
        self.theta + self.coefficient * probability.powf(self.exponent)
    }
}

fn runs_points(record: &Record, ranking: &Ranking, run: usize) -> Vec<RunsPoint> {
    let events = ranking.len() as f64;
    let fewest = FEWEST_EXCEEDANCES.min(events * HIGHEST_PROBABILITY / 2.0);
    let most = (events * HIGHEST_PROBABILITY.min(MOST_EXCEEDANCES_PER_RUN / run as f64)).max(2.0 * fewest);
    let mut thresholds: Vec<f64> =
        evenly(most, fewest, THRESHOLDS).map(|count| ranking.leaving(count.round() as usize)).collect();
    thresholds.dedup();
    let mut exceedances = Exceedances::above(record, thresholds[0]);
    let point = |threshold| {
        exceedances.raise(threshold);
        let probability = (exceedances.len() + 1) as f64 / (events + 1.0);
        Some(RunsPoint { probability, estimate: exceedances.runs_estimate(run)? })
    };
    thresholds.into_iter().filter_map(point).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    fn fit(curve: impl Fn(f64) -> f64) -> Extrapolation {
        let point = |probability| RunsPoint { probability, estimate: curve(probability) };
        Extrapolation::fit(evenly(0.2, 0.02, 10).map(point).collect())
    }

    #[test]
    fn an_exact_curve_is_recovered() {
        let found = fit(|q| 0.93 - 1.2 * q.powf(1.4));
        assert_close(found.theta, 0.93, 1e-6);
        assert_close(found.exponent, 1.4, 1e-4);
        assert!(!found.theta_on_bound && !found.exponent_on_bound);
    }

    #[test]
    fn an_intercept_above_one_is_held_and_flagged() {
        let found = fit(|q| 1.2 - 2.0 * q);
        assert!(found.theta == 1.0 && found.theta_on_bound);
    }
}
