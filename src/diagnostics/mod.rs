//! Whether the record is what the models assume, and whether the answer stands up: findings, for any model.
//!
//! Loads are oriented so that larger is worse.

pub(crate) mod back_test;
pub(crate) mod change;
pub(crate) mod changing;
pub(crate) mod cycles;
pub(crate) mod evidence;
pub(crate) mod fit_charts;
pub(crate) mod influence;

use std::sync::Arc;

use serde::Serialize;

use self::change::Change;
use self::cycles::Cycle;
use crate::extremes::clipping::Clipping;
use crate::models::Sample;
use crate::record::{Kind, Load};

/// The tests of the record that need no model.
#[derive(Serialize)]
pub(crate) struct Assumptions {
    pub change_in_peaks: Option<Change<Load>>,
    pub change_in_rate: Option<Change<f64>>,
    pub cycles: Vec<Cycle>,
    #[serde(skip)]
    pub clipping: Option<Clipping>,
}

impl Assumptions {
    pub fn of(sample: &Sample) -> Arc<Self> {
        let (record, ranking) = (sample.record, sample.ranking());
        let threshold = (record.quantity.kind != Kind::Maxima && sample.check().is_ok()).then(|| sample.threshold());
        let changes = sample.memory.get((), || (Change::in_peaks(record, &ranking), Change::in_rate(record)));
        sample.memory.get(threshold, || Self {
            change_in_peaks: changes.0.clone(),
            change_in_rate: changes.1.clone(),
            cycles: threshold.map(|threshold| cycles::find(record, threshold)).unwrap_or_default(),
            clipping: sample.clipping(),
        })
    }
}
