//! The loads that one likelihood is fitted to.

use std::sync::Arc;

use crate::extremes::blocks::BlockMaxima;
use crate::extremes::gev_curve::GevCurve;
use crate::extremes::gev_fit::GevFit;
use crate::time::Instant;

pub(crate) enum Selected {
    /// Independent peaks above a threshold, each after its time, in time order.
    Peaks {
        threshold: f64,
        peaks: Vec<(Instant, f64)>,
    },
    Maxima(Arc<BlockMaxima>),
}

impl Selected {
    pub fn threshold(&self) -> Option<f64> {
        if let Self::Peaks { threshold, .. } = self { Some(*threshold) } else { None }
    }

    /// `curve`, with the horizons and the loads that these can speak of.
    pub fn fitted(&self, curve: GevCurve) -> GevFit {
        match self {
            Self::Peaks { threshold, .. } => GevFit::new(curve, *threshold),
            Self::Maxima(blocks) => blocks.fitted(curve),
        }
    }
}
