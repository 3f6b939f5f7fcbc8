//! The intervals that need resampling: what is still to be done, and what has been delivered.

use std::sync::Arc;

use serde::Serialize;

use super::resampling::{Resampled, Resampling};
use super::working::{PaperWorking, ThresholdWorking};
use crate::format;
use crate::models::gpd::{ClusterBootstrap, NullFits};
use crate::models::paper::{Reruns, SEED};
use crate::models::{CONFIDENCE, Fit, Model, Sample};
use crate::numeric::fewest_draws;
use crate::record::Kind;
use crate::settings::Settings;

const RESAMPLES: usize = 1000;

/// Of the intervals of the paper's method, or of the Gumbel for a file of maxima.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Ready,
    Pending,
    /// `resamples` is 0.
    Off,
    /// Too many of the reruns could not be fitted.
    Failed,
    /// The reruns are too few to reach the ends of so wide an interval.
    TooFew,
    /// The paper's example has none to resample.
    NoRecord,
}

#[derive(Clone, Serialize)]
pub(crate) struct Intervals {
    pub status: Status,
    pub confidence: f64,
    pub method: String,
    pub not_covered: &'static str,
    #[serde(skip)]
    pub resampled: Resampled,
    #[serde(skip)]
    resamples_apply: bool,
}

impl Intervals {
    pub(super) fn without_resampling(status: Status, settings: &Settings) -> Self {
        Self::of_reruns(status, settings, Resampled::default())
    }

    fn of_reruns(status: Status, settings: &Settings, resampled: Resampled) -> Self {
        let done = resampled
            .rerun
            .as_ref()
            .map(|rerun| (format::count(rerun.count()) + " ", format!(" (seed {})", settings.seed.unwrap_or(SEED))));
        let (count, seed) = done.unwrap_or_default();
        Self {
            status,
            confidence: settings.confidence.unwrap_or(CONFIDENCE),
            method: format!(
                "{count}reruns of the whole method on resampled blocks of the record, each with a freshly drawn tail{seed}"
            ),
            not_covered: "a tail of another shape than the fitted family’s, or any change in the loads",
            resampled,
            resamples_apply: true,
        }
    }

    pub(super) fn automatic(&self) -> Settings {
        Settings { resamples: self.resamples_apply.then_some(RESAMPLES), ..Settings::default() }
    }

    /// A model's fit, with the spread that resampling has found for it.
    pub(super) fn added_to(&self, model: &dyn Model, fit: Fit, paper: Option<&PaperWorking>) -> Fit {
        let reruns = self.resampled.rerun.as_ref().zip(paper.and_then(|paper| paper.estimate));
        match reruns.filter(|_| model.is_resampled()) {
            Some((rerun, estimate)) => Fit { fitted: rerun.added_to(&fit.fitted, estimate, self.confidence), ..fit },
            None => fit,
        }
    }
}

#[derive(Default)]
pub(super) struct Resampler {
    /// The plan that the last analysis lacked.
    pub outstanding: Option<Arc<Resampling>>,
    delivered: Option<(Arc<Resampling>, Resampled)>,
}

impl Resampler {
    pub fn deliver(&mut self, outputs: Vec<Vec<f64>>) {
        if let Some(plan) = self.outstanding.take() {
            self.delivered = Some((Arc::clone(&plan), plan.finish(outputs)));
        }
    }

    /// What has been delivered for these settings. If nothing has, their plan becomes outstanding.
    pub fn intervals(&mut self, sample: &Sample, own: &Settings, threshold: Option<&ThresholdWorking>) -> Intervals {
        let settings = sample.settings;
        if sample.record.quantity.kind == Kind::Maxima {
            return Intervals {
                method: "the profile likelihood of the Gumbel".into(),
                not_covered: "a tail that is not Gumbel’s, or any change in the loads",
                resamples_apply: false,
                ..Intervals::without_resampling(Status::Ready, settings)
            };
        }
        let resamples @ 1.. = settings.resamples.unwrap_or(RESAMPLES) else {
            return Intervals::without_resampling(Status::Off, settings);
        };
        let plan = Resampling {
            seed: settings.seed.unwrap_or(SEED),
            reruns: Reruns::plan(sample, own, resamples),
            bootstrap: threshold.and_then(|working| ClusterBootstrap::plan(working.fit.as_ref().ok()?, resamples)),
            null_fits: threshold
                .and_then(|working| working.diagnostics.goodness)
                .map(|goodness| NullFits::plan(goodness, resamples)),
        };
        match &self.delivered {
            Some((done, resampled)) if **done == plan => {
                let status = match &resampled.rerun {
                    None => Status::Failed,
                    Some(rerun) if rerun.count() < fewest_draws(sample.confidence()) => Status::TooFew,
                    Some(_) => Status::Ready,
                };
                Intervals::of_reruns(status, settings, resampled.clone())
            }
            _ if plan.pieces() == 0 => Intervals::without_resampling(Status::Failed, settings),
            _ => {
                self.outstanding = Some(Arc::new(plan));
                Intervals::without_resampling(Status::Pending, settings)
            }
        }
    }
}
