//! Whether the record is what the models assume, and whether the answer stands up: findings, for any model.
//!
//! Loads are oriented so that larger is worse.

pub(crate) mod back_test;
pub(crate) mod change;
pub(crate) mod changing;
pub(crate) mod cycles;
pub(crate) mod evidence;
pub(crate) mod far_tail;
pub(crate) mod fit_charts;
pub(crate) mod independence;
pub(crate) mod influence;
pub(crate) mod stretch;

use std::sync::Arc;

use serde::Serialize;

use self::change::Change;
use self::cycles::Cycle;
use self::stretch::Stretch;
use crate::extremes::clipping::Clipping;
use crate::models::Sample;
use crate::record::{Kind, Load};

/// The tests of the record that need no model.
#[derive(Serialize)]
pub(crate) struct Assumptions {
    pub change_in_peaks: Option<Change<Load>>,
    pub change_in_rate: Option<Change<f64>>,
    pub cycles: Vec<Cycle>,
    pub stretch: Option<Stretch>,
    #[serde(skip)]
    pub has_sought_stretch: bool,
    #[serde(skip)]
    pub clipping: Option<Clipping>,
}

impl Assumptions {
    pub fn of(sample: &Sample) -> Arc<Self> {
        let (record, ranking) = (sample.record, sample.ranking());
        let threshold = (record.quantity.kind != Kind::Maxima && sample.check().is_ok()).then(|| sample.threshold());
        let changes = sample.memory.get((), || (Change::in_level(record, &ranking), Change::in_rate(record)));
        let stretch = sample.memory.get(sample.load_type(), || Stretch::of(record, sample.load_type()));
        sample.memory.get((threshold, sample.load_type()), || Self {
            has_sought_stretch: stretch::least_score(record, sample.load_type()).is_some(),
            stretch: Option::clone(&stretch),
            change_in_peaks: changes.0.clone(),
            change_in_rate: changes.1.clone(),
            cycles: threshold.map(|threshold| cycles::find(record, threshold)).unwrap_or_default(),
            clipping: sample.clipping(),
        })
    }
}
