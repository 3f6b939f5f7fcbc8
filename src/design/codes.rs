//! The characteristic value, as a code defines it for each type of load.

use crate::settings::LoadType;
use crate::time::{Duration, YEAR};

/// The load that is exceeded with `probability` within `period`.
#[derive(Clone, Copy)]
pub(crate) struct Characteristic {
    pub probability: f64,
    pub period: Duration,
    pub source: &'static str,
}

impl Characteristic {
    pub fn of(load_type: LoadType) -> Self {
        let (probability, years, source) = match load_type {
            LoadType::Traffic => (0.05, 50.0, "EN 1991-2 for road traffic"),
            LoadType::Wind => (0.02, 1.0, "EN 1991-1-4 for wind"),
            LoadType::Snow => (0.02, 1.0, "EN 1991-1-3 for snow"),
            LoadType::Wave | LoadType::Sea => (0.01, 1.0, "NORSOK N-003 for the sea"),
            LoadType::Flow => (0.01, 1.0, "ASCE 7 for the base flood"),
            LoadType::Rain | LoadType::Other => (0.02, 1.0, "EN 1990 for climatic actions"),
        };
        Self { probability, period: years * YEAR, source }
    }
}
