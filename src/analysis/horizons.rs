//! The lifetime maximum for each horizon, and Table 2.

use super::result::{Analysis, LifetimeRow, ThetaEffect};
use crate::format;
use crate::model::paper::TABLE_2_DAYS;
use crate::model::pipeline::Estimate;
use crate::notice::{Error, Result, Severity, Warning};
use crate::record::DAY;
use crate::settings::Duration;

/// With fewer clusters than this, the maximum falls below the levels that were fitted, or there is no event at all.
const FEWEST_CLUSTERS: f64 = 3.0;

/// The shortest horizon, in seconds, that a tail model can speak of at `rate` events a second.
pub(super) fn shortest(rate: f64, theta: f64) -> f64 {
    FEWEST_CLUSTERS / (rate * theta)
}

/// Makes `estimate` the answer. Default horizons under `shortest` are dropped; those the user asked for stay, empty.
pub(super) fn tabulate(estimate: Estimate, shortest: f64, analysis: &mut Analysis) -> Result<()> {
    let defaults = TABLE_2_DAYS.map(|days| Duration(days * DAY)).into_iter().filter(|horizon| horizon.0 >= shortest);
    analysis.automatic.horizons = Some(defaults.collect()).filter(|horizons: &Vec<_>| !horizons.is_empty());
    let horizons = analysis.given.horizons.clone().or(analysis.automatic.horizons.clone()).unwrap_or_default();
    if horizons.iter().any(|horizon| horizon.0 < shortest) || horizons.is_empty() {
        let limit = format::duration(shortest);
        let message = format!("A horizon under {limit} holds too few events for a tail model. Choose a longer one.");
        if horizons.iter().all(|horizon| horizon.0 < shortest) {
            return Err(Error::new("short_horizon", message));
        }
        analysis.warnings.push(Warning::new(Severity::Note, "short_horizon", message));
    }
    if horizons.iter().any(|horizon| estimate.with_theta(1.0).over(horizon.0).quantile(0.95) > 1e150) {
        let message = "The fitted tail is so heavy that the maximum is beyond any number. Use the Gumbel family.";
        return Err(Error::new("no_fit", message));
    }
    let tail = analysis.quantity.tail;
    let load = |load: f64| load.is_finite().then(|| tail.orient(load));
    let mut thetas = vec![1.0, estimate.theta, 0.75, 0.5];
    thetas.sort_by(|a, b| b.total_cmp(a));
    thetas.dedup();
    for Duration(horizon) in horizons {
        let horizon_days = horizon / DAY;
        let over = |theta| (horizon >= shortest).then(|| estimate.with_theta(theta).over(horizon));
        let moments =
            |theta| over(theta).map_or((None, None), |maximum| (maximum.mean().and_then(load), maximum.cov()));
        let quantile = |theta, probability| over(theta).and_then(|maximum| load(maximum.quantile(probability)));
        let (mean, cov) = moments(estimate.theta);
        analysis.lifetime.push(LifetimeRow {
            horizon_days,
            mean,
            cov,
            median: quantile(estimate.theta, 0.5),
            quantile_95: quantile(estimate.theta, 0.95),
            independent_median: quantile(1.0, 0.5),
            ..LifetimeRow::default()
        });
        for &theta in &thetas {
            let (mean, cov) = moments(theta);
            analysis.theta_effect.push(ThetaEffect { theta, horizon_days, mean, cov });
        }
    }
    analysis.estimate = Some(estimate);
    Ok(())
}
