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
