//! The field's standard models of the tail: the GPD over a threshold, and the GEV and the Gumbel of block maxima.

pub(crate) mod block_fit;
pub(crate) mod blocks;
pub(crate) mod diagnostics;
pub(crate) mod excesses;
mod gev;
pub(crate) mod goodness;
pub(crate) mod gpd;
pub(crate) mod threshold;
pub(crate) mod threshold_fit;

use crate::notice::Error;

/// From this ξ the mean of a load is infinite, and a fit says nothing useful about a lifetime.
const RUNAWAY_SHAPE: f64 = 1.0;
pub(crate) const RUNAWAY: &str = "runaway_fit";

fn runaway(model: &str) -> Error {
    let message = format!(
        "The {model} fit runs past ξ = {RUNAWAY_SHAPE}, where even the mean load is infinite, so there is no estimate. A few \
         peaks dwarf the rest: check them for faults, and whether the smaller ones are loads at all."
    );
    Error::new(RUNAWAY, message)
}
