//! The GPD refitted to clusters of exceedances drawn with replacement.

use rand::RngExt;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use super::threshold_fit::ThresholdFit;
use crate::extremes::excesses::Excesses;
use crate::extremes::gev_curve::GevCurve;
use crate::extremes::gev_fit::{GevFit, Spread};
use crate::extremes::gpd::{Gpd, Likelihood};
use crate::numeric::Job;
use crate::numeric::Random;

/// From more excesses than this, evenly spaced clusters are resampled, and the scatter is scaled to the full number.
const MOST_EXCESSES: usize = 4000;
const FEWEST_POOLED_CLUSTERS: usize = 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ClusterBootstrap {
    replicates: usize,
    pool: Excesses,
    pool_fit: Gpd,
    full_fit: Gpd,
    /// The root of the pool's share of all clusters.
    shrinkage: f64,
}

impl ClusterBootstrap {
    pub fn plan(fit: &ThresholdFit, replicates: usize) -> Option<Self> {
        let pool = fit.excesses.thinned(MOST_EXCESSES);
        if pool.cluster_count() < fit.clusters.min(FEWEST_POOLED_CLUSTERS) {
            return None;
        }
        let pool_fit = Likelihood::new(&pool.values).maximise(None).ok()?;
        let shrinkage = (pool.cluster_count() as f64 / fit.clusters as f64).sqrt();
        Some(Self { replicates, pool, pool_fit, full_fit: fit.gpd, shrinkage })
    }
}

impl Job for ClusterBootstrap {
    fn name(&self) -> &'static str {
        "clusters"
    }

    fn replicates(&self) -> usize {
        self.replicates
    }

    fn replicates_per_piece(&self) -> usize {
        (100_000 / self.pool.values.len()).clamp(1, 500)
    }

    /// The scale, the shape, a standard normal error for the rate, and 1 if the fit ran to a boundary.
    fn replicate(&self, random: &mut Random, output: &mut Vec<f64>) {
        let clusters = self.pool.cluster_count() as u32;
        let mut sample = Vec::with_capacity(self.pool.values.len() * 3 / 2);
        for _ in 0..clusters {
            sample.extend(self.pool.cluster(random.random_range(0..clusters) as usize));
        }
        // A fit on a boundary is an extreme replicate: dropping it would narrow the interval.
        let outcome = Likelihood::new(&sample).maximise(Some(self.pool_fit));
        let (Ok(fit) | Err(fit)) = outcome;
        let scale = self.full_fit.scale() * (fit.scale() / self.pool_fit.scale()).powf(self.shrinkage);
        let shape = self.full_fit.shape() + (fit.shape() - self.pool_fit.shape()) * self.shrinkage;
        output.extend([scale, shape, random.sample(StandardNormal), f64::from(outcome.is_err())]);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Refits(Vec<[f64; 4]>);

impl Refits {
    pub fn of(output: &[f64]) -> Option<Self> {
        let replicates = output.as_chunks().0;
        (!replicates.is_empty()).then(|| Self(replicates.to_vec()))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn on_boundary(&self) -> usize {
        self.0.iter().filter(|[.., flag]| *flag > 0.0).count()
    }

    /// The GPD, with percentile intervals.
    pub fn model(&self, fit: &ThresholdFit, confidence: f64) -> GevFit {
        let curve = fit.model.curve;
        let refit = |&[scale, shape, error, _]: &[f64; 4]| {
            GevCurve::new(curve.location(), scale, shape, curve.rate_per_second() * (error * fit.rate_error).exp()).ok()
        };
        GevFit {
            spread: Spread::Draws { curves: self.0.iter().filter_map(refit).collect(), confidence },
            ..GevFit::new(curve, fit.model.floor)
        }
    }
}
