//! The distributions of extremes, their likelihoods, and the samples that they are fitted to.
//!
//! Loads are oriented so that larger is worse.

pub(crate) mod annual;
mod blend;
pub(crate) mod blocks;
pub(crate) mod clipping;
pub(crate) mod distribution;
pub(crate) mod excesses;
pub(crate) mod fitted;
pub(crate) mod gev;
pub(crate) mod gev_curve;
pub(crate) mod gev_fit;
pub(crate) mod goodness;
pub(crate) mod gpd;
mod knots;
pub(crate) mod life;
pub(crate) mod mixture;
pub(crate) mod outlook;
pub(crate) mod parameter;
pub(crate) mod path;
mod strata;
pub(crate) mod threshold;
