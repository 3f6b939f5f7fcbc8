//! Peaks over a threshold: the GPD by maximum likelihood.
//!
//! Peaks exceed the threshold u at the rate λ, so clusters exceed x at the rate θ λ (1 + ξ (x − u) / σ)^(−1/ξ)
//! (Davison and Smith, "Models for exceedances over high thresholds").

mod cluster_bootstrap;
mod null_fits;
mod threshold_fit;

pub(crate) use cluster_bootstrap::{ClusterBootstrap, Refits};
pub(crate) use null_fits::NullFits;
pub(crate) use threshold_fit::{FEWEST_EXCEEDANCES, ThresholdFit};

use super::regression::{self, Asked, Form, Method};
use super::{Fit, Model, Sample, Selected, Shape, term};
use crate::dependence::declustering::cluster_peaks;
use crate::dependence::exceedances::Exceedances;
use crate::extremes::threshold::leaving;
use crate::notice::Result;
use crate::record::Kind;
use crate::settings::ModelName;
use crate::time::YEAR;

pub(super) struct PeaksOverThreshold;

impl Model for PeaksOverThreshold {
    fn name(&self) -> ModelName {
        ModelName::Gpd
    }

    fn needs_events(&self) -> bool {
        true
    }

    fn rival(&self, _: Kind) -> ModelName {
        ModelName::Recommended
    }

    fn takes_terms(&self) -> bool {
        true
    }

    fn has_compound_trend(&self) -> bool {
        true
    }

    fn fit(&self, sample: &Sample, terms: Option<&Asked>) -> Result<Fit> {
        if let Some(asked) = terms {
            return regress(sample, asked);
        }
        let fit = ThresholdFit::of(sample)?;
        let shape = Shape::Estimated {
            interval: fit.shape_interval,
            z: fit.shape_z,
            values: fit.exceedances,
            at_the_top: fit.shape_at_the_top,
        };
        Ok(Fit::new(fit.model.clone(), shape, move || {
            let terms = [
                term("scale", fit.scale, fit.model.interval_of(fit.scale, |curve| curve.scale())),
                term("shape", fit.shape, Some(fit.shape_interval)),
            ];
            serde_json::json!({ "log_likelihood": fit.log_likelihood, "terms": terms })
        }))
    }
}

/// To the peaks of clusters. A season moves their location far more than a fixed threshold can follow, so it takes the
/// form of a point process.
fn regress(sample: &Sample, asked: &Asked) -> Result<Fit> {
    let (record, theta, ranking) = (sample.record, sample.theta()?, sample.ranking());
    let bounds = asked.count_bounds(record.times.iter().zip(&record.peaks).map(|(&time, &peak)| (time, peak)));
    let wanted = ((3 * bounds + asked.peaks_wanted()) as f64 / theta) as usize;
    let threshold = match sample.settings.threshold {
        Some(_) => sample.threshold(),
        None => sample.threshold().min(leaving(&ranking, wanted.min((record.len() + bounds) / 2))),
    };
    let peaks = cluster_peaks(record, &Exceedances::above(record, threshold), theta);
    let method = Method::by_likelihood(
        if asked.frame.cycle.is_some() { Form::Gev } else { Form::Excesses },
        if asked.frame.cycle == Some(YEAR) { YEAR } else { record.exposure / peaks.len() as f64 },
    );
    regression::fit(sample, asked, &[(1.0, Selected::Peaks { threshold, peaks })], method)
}
