//! Log-Pearson III for annual floods and annual low flows.
//!
//! The floods follow England and others, "Guidelines for determining flood flow frequency: Bulletin 17C". Where that
//! leaves a choice, they follow PeakFQ, the program of the US Geological Survey that gives the official figures.

mod covariance;
mod ema;
#[cfg(test)]
mod example_tests;
mod fit;
#[cfg(test)]
mod fit_tests;
mod limits;
mod linear;
mod low_flow;
mod model;
mod noncentral;
mod outliers;
mod pearson;
mod positions;
mod skew;
mod years;

pub(crate) use fit::{FloodFit, LowOutliers};
pub(crate) use low_flow::LowFlowFit;
pub(crate) use model::{Floods, LogPearson};
pub(crate) use pearson::Pearson3;
pub(crate) use positions::plotting_positions;
pub(crate) use years::{Flood, Period};

use crate::notice::NoAnnualFit;
use crate::settings::RegionalSkew;

/// The fewest positive years that PeakFQ fits for floods, and DVstats for low flows.
const FEWEST_POSITIVE: usize = 6;

fn require_enough(positive: usize, zeros: usize) -> Result<(), NoAnnualFit> {
    match positive {
        0 if zeros > 0 => Err(NoAnnualFit::AllZero { years: zeros }),
        0..FEWEST_POSITIVE => Err(NoAnnualFit::TooFew { found: positive, zeros, needed: FEWEST_POSITIVE }),
        _ => Ok(()),
    }
}
