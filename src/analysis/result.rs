//! The one result, whose field names are those of the JSON. Serialised loads are in the file's sign.

use std::sync::Arc;

use serde::Serialize;

use super::cross_checks::result::Checks;
use super::lab::Lab;
use super::overview::{Clustering, Overview};
use super::source::{FileIdentity, Prepared};
use crate::checks::extremal::{Estimators, Tuning};
use crate::model::arrivals::ArrivalFit;
use crate::model::extremal_index::Extrapolation;
use crate::model::period_maximum::{Fit, Level};
use crate::model::pipeline::Estimate;
use crate::notice::{Error, Warning};
use crate::record::{Kind, Quantity, Record};
use crate::settings::Settings;

/// The version of the JSON document.
pub(super) const FORMAT: u32 = 1;

/// Every stage that could run on a record, and why the next could not.
#[derive(Clone, Default, Serialize)]
pub struct Analysis {
    pub(crate) format: u32,
    pub(crate) version: &'static str,
    /// The settings in force: the user's, and what was chosen for the rest.
    pub(crate) settings: Settings,
    pub(crate) files: Vec<FileIdentity>,
    pub(crate) import: Option<Arc<crate::ingest::Import>>,
    pub(crate) record: Option<RecordSummary>,
    pub(crate) dependence: Option<Dependence>,
    pub(crate) arrivals: Option<Arc<ArrivalFit>>,
    pub(crate) period_maximum: Option<PeriodSummary>,
    pub(crate) lifetime: Vec<LifetimeRow>,
    pub(crate) theta_effect: Vec<ThetaEffect>,
    #[serde(flatten)]
    pub(crate) checks: Checks,
    pub(crate) warnings: Vec<Warning>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) error: Option<Error>,

    /// The user's own settings.
    #[serde(skip)]
    pub(crate) given: Settings,
    /// The automatic choices, where they are known, whether or not the user overrode them.
    #[serde(skip)]
    pub(crate) automatic: Settings,
    #[serde(skip)]
    pub(crate) quantity: Quantity,
    #[serde(skip)]
    pub(crate) prepared: Option<Arc<Prepared>>,
    #[serde(skip)]
    pub(crate) overview: Option<Arc<Overview>>,
    /// The headline model, oriented.
    #[serde(skip)]
    pub(crate) estimate: Option<Estimate>,
    /// What `theta=1` would give. Unlike Table 2, it changes θ in Eq. 33 as well.
    #[serde(skip)]
    pub(crate) independent: Option<Estimate>,
    #[serde(skip)]
    pub(crate) lab: Option<Lab>,
}

impl Analysis {
    /// Why the analysis stopped early, if it did.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// The document that the page downloads and `pulsemax --json` prints.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every map in the result has text keys")
    }

    pub(crate) fn events(&self) -> Option<&Record> {
        self.prepared.as_ref()?.record.as_ref().ok()
    }

    /// The row that the answer is stated for: the longest horizon.
    pub(crate) fn headline(&self) -> Option<&LifetimeRow> {
        self.lifetime.iter().max_by(|a, b| a.horizon_days.total_cmp(&b.horizon_days))
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct RecordSummary {
    pub name: String,
    pub unit: String,
    pub kind: Kind,
    /// Valid readings in the column.
    pub values: usize,
    pub min: f64,
    pub max: f64,
    /// `None` where the times have no date.
    pub time_of_max: Option<String>,
    pub events: usize,
    pub exposure_hours: f64,
    pub outages: usize,
    pub skipped: Vec<crate::ingest::Skipped>,
}

#[derive(Clone, Default, Serialize)]
pub(crate) struct Dependence {
    /// Of the peak sequence, in events.
    pub scale_of_fluctuation: Option<f64>,
    pub run_length: usize,
    /// The θ in use.
    pub theta: f64,
    /// For `theta` where it is estimated, from the reruns of the whole method.
    pub theta_interval: Option<[f64; 2]>,
    pub extrapolation: Option<Extrapolation>,
    #[serde(rename = "estimators")]
    pub others: Option<Arc<OtherEstimates>>,
    #[serde(skip)]
    pub clustering: Option<Arc<Clustering>>,
}

/// The other estimators of θ, at the cross-checks' threshold.
#[derive(Serialize)]
#[serde(transparent)]
pub(crate) struct OtherEstimates {
    pub estimators: Estimators,
    /// Oriented.
    #[serde(skip)]
    pub threshold: f64,
    #[serde(skip)]
    pub exceedances: usize,
    #[serde(skip)]
    pub tuning: Tuning,
    /// The same at other oriented thresholds.
    #[serde(skip)]
    pub curve: Vec<(f64, Estimators)>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct PeriodSummary {
    pub period_hours: f64,
    pub levels: Vec<Level>,
    pub gumbel: Fit,
    pub frechet: Option<Fit>,
}

/// The maximum over one horizon. Its figures are `None` if the horizon holds too few events for the tail model.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct LifetimeRow {
    pub horizon_days: f64,
    pub mean: Option<f64>,
    pub cov: Option<f64>,
    pub median: Option<f64>,
    /// The load that one lifetime in twenty passes.
    pub quantile_95: Option<f64>,
    /// The median of the same fitted line with θ = 1.
    pub independent_median: Option<f64>,
    /// For the median.
    pub interval: Option<[f64; 2]>,
    pub mean_interval: Option<[f64; 2]>,
    pub quantile_95_interval: Option<[f64; 2]>,
}

/// One cell of Table 2.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ThetaEffect {
    pub theta: f64,
    pub horizon_days: f64,
    pub mean: Option<f64>,
    pub cov: Option<f64>,
}
