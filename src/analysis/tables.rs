//! Tables that only one model has, drawn from its results.

use serde::Serialize;

use super::outcomes::{Answered, released_pair};
use super::result::Analysis;
use crate::design::course::{YearlyChance, by_year};
use crate::design::figures::Lifetime;
use crate::extremes::distribution::Outline;
use crate::models::Fit;
use crate::models::paper::Estimate;
use crate::models::paper::lifetime::Maximum;
use crate::record::Load;
use crate::settings::ModelName;
use crate::time::Duration;

/// The maximum over one horizon. Its figures are `None` if the horizon holds too few events for the tail model.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct LifetimeRow {
    #[serde(flatten)]
    pub figures: Lifetime,
    pub cov: Option<f64>,
    /// The median of the same fitted line with θ = 1.
    pub independent_median: Option<Load>,
}

/// One cell of Table 2.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ThetaEffect {
    pub theta: f64,
    #[serde(rename = "horizon_days", serialize_with = "crate::time::in_days")]
    pub horizon: Duration,
    pub mean: Option<Load>,
    pub cov: Option<f64>,
}

impl Analysis {
    /// The paper's answer, if it has one.
    pub(crate) fn estimate(&self) -> Option<Estimate> {
        self.results.paper.as_ref()?.estimate.filter(|_| self.results.outcomes.released_error.is_none())
    }

    /// By the paper's method, or by the Gumbel for a file of maxima.
    pub(crate) fn lifetime(&self) -> Vec<LifetimeRow> {
        let Some(answered) = self.results.outcomes.get(released_pair(self.quantity.kind)[0]) else { return Vec::new() };
        let (fitted, Outline { period, level, scale, .. }) = (&answered.fit.fitted, answered.fit.fitted.outline());
        let of_maxima =
            Estimate { theta: 1.0, period, period_maximum: Maximum::Gumbel { alpha: 1.0 / scale, mode: level } };
        let blocks =
            self.results.blocks.as_ref().and_then(|fits| fits.as_ref().ok()).filter(|_| self.estimate().is_none());
        let has_calm_blocks = blocks.is_some_and(|fits| fits.maxima.calm > 0);
        let estimate = self.estimate().unwrap_or(of_maxima);
        let row = |figures: &Lifetime| {
            let horizon = figures.horizon;
            let independent = || {
                self.quantity.tail.load(fitted.clamp_to_physical_range(estimate.with_theta(1.0).over(horizon).median()))
            };
            LifetimeRow {
                figures: figures.clone(),
                cov: figures.median.filter(|_| !has_calm_blocks).and_then(|_| estimate.over(horizon).cov()),
                independent_median: figures
                    .median
                    .map(|median| if estimate.theta == 1.0 { median } else { independent() }),
            }
        };
        answered.design.lifetime().iter().map(row).collect()
    }

    /// Table 2, a horizon at a time.
    pub(crate) fn theta_effect(&self) -> Vec<Vec<ThetaEffect>> {
        let answered = self.results.outcomes.get(released_pair(self.quantity.kind)[0]);
        let Some((estimate, answered)) = self.estimate().zip(answered) else { return Vec::new() };
        let mut thetas = vec![1.0, estimate.theta, 0.75, 0.5];
        thetas.sort_by(|a, b| b.total_cmp(a));
        thetas.dedup();
        let cell = |row: &Lifetime, theta: f64| {
            let maximum = row.median.map(|_| estimate.with_theta(theta).over(row.horizon));
            let mean = maximum
                .and_then(Maximum::mean)
                .map(|mean| self.quantity.tail.load(answered.fit.fitted.clamp_to_physical_range(mean)));
            ThetaEffect { theta, horizon: row.horizon, mean, cov: maximum.and_then(Maximum::cov) }
        };
        answered.design.lifetime().iter().map(|row| thetas.iter().map(|&theta| cell(row, theta)).collect()).collect()
    }

    /// For each horizon, the interval of the GPD's median from resampled clusters.
    pub(crate) fn bootstrap_interval(&self, row: &Lifetime) -> Option<[Load; 2]> {
        let (intervals, tail) = (self.results.intervals.as_ref()?, self.quantity.tail);
        let fit = self.results.threshold.as_ref()?.fit.as_ref().ok()?;
        let model = intervals.resampled.refits.as_ref()?.model(fit, intervals.confidence);
        let ends = model.interval_of(tail.orient(row.median?), |curve| curve.median(row.horizon))?;
        let Fit { fitted, regression, .. } = &self.results.outcomes.get(ModelName::Gpd)?.fit;
        (regression.is_none() && fitted.life().is_none())
            .then(|| tail.load_interval(ends.map(|end| fitted.clamp_to_physical_range(end))))
    }

    /// Along the service life, of the user's load or else of the model's median.
    pub(crate) fn yearly_chances(&self, answered: &Answered) -> Option<Vec<YearlyChance>> {
        let load = self.given.load.or(answered.longest().median)?;
        Some(by_year(&answered.fit.fitted, answered.horizon(), load, self.quantity.tail))
    }
}
