//! The recommended model: generalised Pareto peaks and GEV maxima under a prior on the tail's shape, with every
//! parameter integrated out, and averaged over thresholds. `docs/recommended.md` gives the evidence for its constants.
//!
//! P(max ≤ x) = Σ wᵢ ∫ exp(−t ν(x)) dπᵢ, over members i with weights w, posteriors π and rates ν above x. The prior on ξ
//! follows the idea of Martins and Stedinger, "Generalized maximum-likelihood generalized extreme-value quantile
//! estimators for hydrologic data".

mod lattice;
mod member;
mod members;
mod posterior;
mod prior;
mod row;
mod tilt;
pub(crate) mod track_record;

#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(crate) use member::Source;
pub(crate) use posterior::{LONGER, Posterior};

use self::member::{Member, Setting};
use super::regression::{self, Asked, Form, Method};
use super::{Fit, Model, Sample, Selected, Shape};
use crate::extremes::gev_fit::{GevFit, Spread};
use crate::notice::Result;
use crate::numeric::Later;
use crate::record::Kind;
use crate::settings::{LoadType, ModelName, Settings, ShapePrior, Value};

pub(super) struct Recommended;

pub(crate) fn posterior(sample: &Sample) -> Result<Arc<Posterior>> {
    let (prior, choices) = (prior_in_force(sample), members::Choices::of(sample)?);
    // Only a tail with a negative shape has an end.
    let end = if sample.falls_to_zero() && prior.mean < 0.0 { 0.0 } else { f64::INFINITY };
    let setting = Setting { exposure: sample.record.exposure, error_of_years: prior::error_of_years(sample), end };
    sample.memory.try_get((choices.clone(), prior, setting), || {
        let members = choices.with_maxima(choices.of_peaks(sample, None)?, sample, None)?;
        Posterior::of(members.into_iter().map(|chosen| Member::new(chosen, setting)).collect(), prior)
    })
}

fn prior_in_force(sample: &Sample) -> ShapePrior {
    sample.settings.shape_prior.unwrap_or_else(|| prior::automatic(sample))
}

/// The names that a stationary fit and a regression share.
fn shape_names(
    (load_type, prior): (LoadType, ShapePrior),
    [mean, sd]: [f64; 2],
    interval: Option<[f64; 2]>,
    share: f64,
) -> serde_json::Value {
    serde_json::json!({
        "shape": { "mean": mean, "sd": sd, "interval": interval },
        "prior": { "load_type": load_type.write(), "mean": prior.mean, "sd": prior.sd, "share": share },
    })
}

fn regress(sample: &Sample, asked: &Asked) -> Result<Fit> {
    let (prior, choices, tilt) = (prior_in_force(sample), members::Choices::of(sample)?, tilt::of(sample, asked));
    let of_peaks = match &tilt {
        Some((_, levelled)) => {
            let settings = sample.for_a_part(sample.settings);
            let levelled = levelled.sample(&settings, sample.purpose);
            members::Choices::of(&levelled)?.of_peaks(&levelled, Some(asked))?
        }
        None => choices.of_peaks(sample, Some(asked))?,
    };
    let members = choices.with_maxima(of_peaks, sample, Some(asked))?;
    // With the location near the thresholds, the posterior is nearest to a normal one.
    let counts = members.iter().filter_map(|(_, loads)| {
        if let Selected::Peaks { peaks, .. } = loads { Some(peaks.len() as f64) } else { None }
    });
    let [fewest, most] = crate::numeric::extent(counts);
    let method = Method {
        form: Form::Gev,
        period: sample.record.exposure / (fewest * most).sqrt(),
        prior: Some(prior),
        tilt: tilt.map_or([0.0; 4], |(slopes, _)| slopes),
        error_of_years: prior::error_of_years(sample),
    };
    let fit = regression::fit(sample, asked, &members, method)?;
    let found = fit.regression.as_ref().expect("a regression has its account");
    let mut names = shape_names((sample.load_type(), prior), found.shape, found.shape_interval(), found.prior_share);
    for name in ["terms", "trend_origin"] {
        names[name] = fit.parameters[name].clone();
    }
    Ok(Fit { parameters: Later::new(|| names), ..fit })
}

impl Model for Recommended {
    fn name(&self) -> ModelName {
        ModelName::Recommended
    }

    fn rival(&self, kind: Kind) -> ModelName {
        if kind == Kind::Maxima { ModelName::Gev } else { ModelName::Gpd }
    }

    fn automatic(&self, sample: &Sample) -> Settings {
        let has_use = sample.record.quantity.kind != Kind::Maxima || sample.falls_to_zero();
        let between_years = has_use.then(|| prior::between_years(sample));
        Settings { shape_prior: Some(prior::automatic(sample)), between_years, ..Settings::default() }
    }

    fn takes_terms(&self) -> bool {
        true
    }

    fn has_prior(&self) -> bool {
        true
    }

    fn fit(&self, sample: &Sample, terms: Option<&Asked>) -> Result<Fit> {
        if let Some(asked) = terms {
            return regress(sample, asked);
        }
        let (posterior, confidence) = (posterior(sample)?, sample.confidence());
        let spread = Spread::Draws { curves: Arc::clone(&posterior.draws), confidence };
        let tail = sample.record.quantity.tail;
        let member = move |member: &posterior::Weighed| {
            let threshold = match member.source {
                Source::Peaks { threshold } => Some(tail.load(threshold)),
                Source::Maxima { .. } => None,
            };
            serde_json::json!({ "threshold": threshold, "values": member.values, "weight": member.weight })
        };
        let (shape, prior) =
            (Shape::Posterior { conflict: posterior.conflict() }, (sample.load_type(), posterior.prior));
        Ok(Fit::new(GevFit { spread, ..posterior.fitted.clone() }, shape, move || {
            let interval = posterior.shape_interval(confidence);
            let mut names = shape_names(prior, posterior.shape_moments(), interval, posterior.prior_share());
            names["members"] = posterior.members.iter().map(member).collect();
            names
        }))
    }
}
