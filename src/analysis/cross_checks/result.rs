//! The checks' part of the result. Serialised loads are in the file's sign.

use std::sync::Arc;

use serde::{Serialize, Serializer};

use crate::checks::assumptions::change::Change;
use crate::checks::assumptions::cycles::Cycle;
use crate::checks::back_test::BackTest;
use crate::checks::law::{Fitted, Model};
use crate::checks::questions::{Answers, Figure, Questions};
use crate::checks::reliability::Reliability;
use crate::checks::tail::block_fit::{BlockFit, BlockFits};
use crate::checks::tail::diagnostics::{ExcessCharts, Stability};
use crate::checks::tail::goodness::Goodness;
use crate::checks::tail::threshold_fit::ThresholdFit;
use crate::notice::{Error, Result};
use crate::record::{DAY, Tail};

#[derive(Clone, Default, Serialize)]
pub(crate) struct Checks {
    /// How the intervals of the answer were made.
    pub intervals: Option<Intervals>,
    pub cross_check: CrossCheck,
    pub back_test: Attempt<BackTest>,
    pub assumptions: Option<Arc<Assumptions>>,
    pub questions: Option<Questions>,
    pub answers: Vec<Answers>,
    /// Under the headline model; empty unless a resistance is given.
    pub reliability: Vec<Reliability>,
    pub service_life: Vec<ServiceLife>,
    pub failed_checks: Vec<FailedCheck>,
    pub verdict: Option<&'static str>,
    /// The headline first, then its cross-check.
    #[serde(skip)]
    pub models: Vec<(Model, Fitted)>,
    /// The answer without the largest peak, at the longest horizon.
    #[serde(skip)]
    pub without_largest: Option<f64>,
}

/// A check that was not run, ran, or failed. The last is `null` in the JSON, with its reason in `failed_checks`.
pub(crate) struct Attempt<T>(pub Option<Arc<Result<T>>>);

impl<T> Attempt<T> {
    pub fn ok(&self) -> Option<&T> {
        self.0.as_deref()?.as_ref().ok()
    }

    pub fn error(&self) -> Option<&Error> {
        self.0.as_deref()?.as_ref().err()
    }
}

impl<T> Default for Attempt<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Clone for Attempt<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Serialize> Serialize for Attempt<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.ok().serialize(serializer)
    }
}

#[derive(Clone, Serialize)]
pub(crate) struct FailedCheck {
    pub check: &'static str,
    #[serde(flatten)]
    pub error: Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum IntervalStatus {
    Ready,
    Pending,
    /// `resamples` is 0.
    Off,
    /// Too many of the reruns could not be fitted.
    Failed,
    /// The paper's example has none to resample.
    NoRecord,
}

#[derive(Clone, Serialize)]
pub(crate) struct Intervals {
    pub status: IntervalStatus,
    pub confidence: f64,
    pub method: String,
    pub not_covered: &'static str,
}

#[derive(Clone, Default, Serialize)]
pub(crate) struct CrossCheck {
    pub gpd: Attempt<ThresholdFit>,
    pub goodness_of_fit: Option<GoodnessOfFit>,
    pub bootstrap: Option<Bootstrap>,
    pub gev: Option<BlockFit>,
    pub gumbel: Option<BlockFit>,
    /// The model of `lifetime` and `reliability`: the GPD, or the GEV for a file of maxima.
    pub model: Option<Model>,
    pub lifetime: Vec<CrossLifetime>,
    /// From the GEV of block maxima, where that is not `model`.
    pub gev_lifetime: Vec<CrossLifetime>,
    pub reliability: Vec<Reliability>,
    #[serde(skip)]
    pub blocks: Attempt<BlockFits>,
    #[serde(skip)]
    pub diagnostics: Option<Arc<Diagnostics>>,
}

/// What the threshold and the GPD are judged by.
pub(crate) struct Diagnostics {
    /// Oriented.
    pub threshold: f64,
    pub stability: Vec<Stability>,
    pub charts: Option<ExcessCharts>,
    pub goodness: Option<Goodness>,
    /// `[return period, oriented load]` for the peak of each cluster.
    pub observed: Vec<[f64; 2]>,
}

/// The Anderson-Darling test on the peaks of clusters.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct GoodnessOfFit {
    pub statistic: f64,
    pub p_value: Option<f64>,
}

#[derive(Clone, Copy, Serialize)]
pub(crate) struct Bootstrap {
    pub fits: usize,
    pub on_boundary: usize,
}

/// The maximum over one horizon. A figure is `None` where it is infinite or lies below the threshold.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct CrossLifetime {
    pub horizon_days: f64,
    pub median: Option<f64>,
    /// For the median, by profile likelihood.
    pub interval: Option<[f64; 2]>,
    /// For the median, by resampling clusters.
    pub bootstrap_interval: Option<[f64; 2]>,
    pub mean: Option<f64>,
    pub mean_interval: Option<[f64; 2]>,
    pub quantile_95: Option<f64>,
    pub quantile_95_interval: Option<[f64; 2]>,
}

impl CrossLifetime {
    pub(super) fn of(model: &Fitted, horizon: f64, tail: Tail) -> Self {
        let parts =
            |figure: Option<Figure>| figure.map_or((None, None), |figure| (Some(figure.value), figure.interval));
        let (median, interval) = parts(Figure::load(model, tail, |law| law.median(horizon)));
        // The mean takes in the whole distribution, so nearly all of that must lie above the threshold.
        let is_whole = model.law.exceedance(horizon, model.floor) > 0.95;
        let (mean, mean_interval) = parts(Figure::load(model, tail, |law| law.mean(horizon)).filter(|_| is_whole));
        let (quantile_95, quantile_95_interval) = parts(Figure::load(model, tail, |law| law.quantile(horizon, 0.95)));
        let horizon_days = horizon / DAY;
        Self {
            horizon_days,
            median,
            interval,
            bootstrap_interval: None,
            mean,
            mean_interval,
            quantile_95,
            quantile_95_interval,
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Assumptions {
    pub change_in_peaks: Option<Change>,
    pub change_in_rate: Option<Change>,
    pub cycles: Vec<Cycle>,
}

#[derive(Clone, Serialize)]
pub(crate) struct ServiceLife {
    pub model: Model,
    pub target_beta: f64,
    /// When β falls to the target. `None` if that is outside the range of `curve`.
    pub days: Option<f64>,
    /// From the shortest horizon to beyond the longest.
    #[serde(skip)]
    pub curve: Vec<Reliability>,
}
