//! Wires the checks into the analysis.

use serde::Serialize;

#[derive(Clone, Default, Serialize)]
pub(crate) struct Estimators {}

#[derive(Clone, Default, Serialize)]
pub(crate) struct CrossChecks {}

/// The slow work that fills in the intervals. Each piece is a pure function of the plan.
#[derive(Clone, PartialEq, Serialize, serde::Deserialize)]
pub(crate) struct Resampling {}

impl Resampling {
    pub fn pieces(&self) -> usize {
        0
    }

    pub fn run(&self, _piece: usize) -> Vec<f64> {
        Vec::new()
    }
}
