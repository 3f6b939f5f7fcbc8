//! The GPD fitted to all exceedances of a threshold, carried into the lifetime maximum by their rate and θ.

use std::sync::Arc;

use serde::Serialize;

use crate::dependence::exceedances::Exceedances;
use crate::extremes::excesses::Excesses;
use crate::extremes::gev_curve::GevCurve;
use crate::extremes::gev_fit::{GevFit, Spread};
use crate::extremes::gpd::{Gpd, Likelihood};
use crate::extremes::threshold::FEWEST_AT_THE_TOP;
use crate::models::{RUNAWAY_SHAPE, Sample};
use crate::notice::{Error, NoFit, Result};
use crate::numeric::{extent, largest, mean, normal_width, variance};
use crate::record::timeline::observed_time;
use crate::record::{Load, Record};

pub(crate) const FEWEST_EXCEEDANCES: usize = 10;
const FEWEST_CLUSTERS: usize = 5;
/// The record is cut into this many equal times to see how stationary the rate of exceedances is.
const STRETCHES: usize = 12;
/// In simulations the estimate of ξ is low by about this many standard errors, times the design effect over the root
/// of the number of exceedances.
const SHAPE_BIAS: f64 = 2.0;
/// A further allowance, in standard errors, for a tail that is not yet a GPD at the threshold.
const LEAN: f64 = 0.17;

/// How the exceedances depend on one another.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Clustering {
    run: usize,
    theta: f64,
    /// The user has set θ = 1, so the likelihood is taken as it stands.
    declared_independent: bool,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ThresholdFit {
    pub threshold: Load,
    pub exceedances: usize,
    pub clusters: usize,
    pub scale: f64,
    pub shape: f64,
    pub shape_interval: [f64; 2],
    pub log_likelihood: f64,
    /// The factor by which dependence raises the variance. The log-likelihood is divided by it for every interval.
    pub design_effect: f64,
    /// The signed root of the adjusted likelihood ratio against ξ = 0, less the bias that clusters cause.
    /// It is about standard normal for an exponential tail.
    pub shape_z: f64,
    /// ξ for the largest third of the exceedances alone, where they are enough to fit.
    pub shape_at_the_top: Option<f64>,
    #[serde(skip)]
    pub gpd: Gpd,
    #[serde(skip)]
    pub model: GevFit,
    #[serde(skip)]
    pub excesses: Excesses,
    /// The standard error of ln(θ × the rate of exceedances).
    #[serde(skip)]
    pub rate_error: f64,
}

impl ThresholdFit {
    /// # Errors
    ///
    /// If too few peaks exceed the threshold, or the fit runs to a boundary.
    pub fn of(sample: &Sample) -> Result<Arc<Self>> {
        let (theta, declared_independent) = (sample.theta()?, sample.is_declared_independent());
        let key @ (threshold, clustering, confidence) =
            (sample.threshold(), Clustering { run: sample.run(), theta, declared_independent }, sample.confidence());
        sample.memory.try_get(key, || Self::at(sample.record, threshold, clustering, confidence))
    }

    fn at(record: &Record, threshold: f64, clustering: Clustering, confidence: f64) -> Result<Self> {
        let exceedances = Exceedances::above(record, threshold);
        let run = if clustering.declared_independent { 1 } else { clustering.run };
        let excesses = Excesses::of(&exceedances, threshold, run);
        let (count, clusters) = (exceedances.len(), excesses.cluster_count());
        let shown = record.quantity.tail.load(threshold);
        if count < FEWEST_EXCEEDANCES || clusters < FEWEST_CLUSTERS {
            return Err(too_few(shown, count, clusters));
        }
        let likelihood = Likelihood::new(&excesses.values);
        let best = match likelihood.maximise(None) {
            Ok(fit) | Err(fit) if fit.shape() >= RUNAWAY_SHAPE => return Err(NoFit::Runaway { model: "GPD" }.into()),
            outcome => outcome.map_err(|_| NoFit::GpdOnBoundary)?,
        };
        let design_effect = excesses.design_effect(best).max(1.0 / clustering.theta);
        let width = normal_width(confidence);
        let lean = if clustering.declared_independent { 0.0 } else { lean(count, design_effect).min(width / 2.0) };
        let rate = clustering.theta * count as f64 / record.exposure.seconds();
        let curve = |gpd: Gpd| GevCurve::new(threshold, gpd.scale(), gpd.shape(), rate);
        let edge = likelihood
            .edge(best, design_effect, width, lean)
            .ok_or(NoFit::GpdOnBoundary)?
            .into_iter()
            .map(curve)
            .collect::<std::result::Result<Vec<_>, _>>()?;
        let rate_error = rate_error(record, &exceedances, clustering);
        let signed_root = (likelihood.deviance_of_exponential(best) / design_effect).sqrt().copysign(best.shape());
        Ok(Self {
            threshold: shown,
            exceedances: count,
            clusters,
            scale: best.scale(),
            shape: best.shape(),
            shape_interval: extent(edge.iter().map(|curve| curve.shape().max(-1.0))),
            log_likelihood: likelihood.at_maximum(best),
            design_effect,
            shape_z: signed_root + SHAPE_BIAS * (design_effect - 1.0) / (count as f64).sqrt(),
            shape_at_the_top: shape_at_the_top(&excesses.values),
            gpd: best,
            model: GevFit {
                spread: Spread::Region { edge, rate_error: width * rate_error },
                ..GevFit::new(curve(best)?, threshold)
            },
            excesses,
            rate_error,
        })
    }
}

/// A plain profile interval misses mostly on the unsafe side. Maximum likelihood underestimates ξ in a finite sample,
/// the more so with clusters, and also for any tail that approaches the exponential from the light side. So the
/// region leans towards heavier tails by this many standard errors.
fn lean(exceedances: usize, design_effect: f64) -> f64 {
    LEAN + SHAPE_BIAS * design_effect / (exceedances as f64).sqrt()
}

fn shape_at_the_top(excesses: &[f64]) -> Option<f64> {
    let top = largest(excesses.iter().copied(), excesses.len() / 3 + 1);
    let base = top[top.len() - 1];
    let above: Vec<f64> = top.iter().filter(|&&excess| excess > base).map(|excess| excess - base).collect();
    // As for any threshold, halfway between two values keeps rounding from biasing the excesses.
    let half_step = above.last()? / 2.0;
    let above: Vec<f64> = above.iter().map(|excess| excess - half_step).collect();
    (above.len() >= FEWEST_AT_THE_TOP).then(|| Likelihood::new(&above).maximise(None).ok())?.map(|fit| fit.shape())
}

fn too_few(threshold: Load, exceedances: usize, clusters: usize) -> Error {
    NoFit::FewExceedances {
        threshold,
        exceedances: [exceedances, FEWEST_EXCEEDANCES],
        clusters: [clusters, FEWEST_CLUSTERS],
    }
    .into()
}

/// The count of exceedances varies at least as a count of clusters does, and more where stretches of the record
/// differ. The error of θ is that of a proportion.
fn rate_error(record: &Record, exceedances: &Exceedances, clustering: Clustering) -> f64 {
    let clusters = clustering.theta * exceedances.len() as f64;
    let (time, spanned) = (observed_time(record), record.spanned());
    let mut counts = [0.0; STRETCHES];
    for event in &exceedances.0 {
        counts[((time(event.index) / spanned * STRETCHES as f64) as usize).min(STRETCHES - 1)] += 1.0;
    }
    let scatter = variance(&counts) / (STRETCHES as f64 * mean(&counts).powi(2));
    (scatter.max(1.0 / clusters) + (1.0 - clustering.theta) / clusters).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn the_shape_at_the_top_ignores_a_second_population_below_it() {
        let ideal = |gpd: Gpd, count: u32| {
            (0..count).map(move |rank| gpd.excess(-((f64::from(rank) + 0.5) / f64::from(count)).ln()))
        };
        for shape in [0.0, 0.2] {
            let excesses: Vec<f64> =
                ideal(Gpd::new(1.0, shape).unwrap(), 3000).chain(ideal(Gpd::new(0.02, 0.0).unwrap(), 3000)).collect();
            assert_close(shape_at_the_top(&excesses).unwrap(), shape, 0.01);
            assert!(Likelihood::new(&excesses).maximise(None).unwrap_or_else(|boundary| boundary).shape() > 1.0);
        }
    }
}
