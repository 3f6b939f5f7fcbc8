//! The Gumbel and the GEV of block maxima, with profile-likelihood intervals.

use serde::Serialize;

use super::blocks::BlockMaxima;
use super::gev::{Likelihood, by_l_moments};
use super::{RUNAWAY_SHAPE, runaway};
use crate::checks::law::{Fitted, Law, Spread};
use crate::checks::statistics::normal_width;
use crate::notice::{Error, Result};
use crate::numeric::extent;
use crate::record::{DAY, Tail};

/// The fewest maxima that are fitted.
pub(crate) const FEWEST_BLOCKS: usize = 10;

/// The distribution of one block's maximum.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Parameters {
    /// In the file's sign.
    pub location: f64,
    pub scale: f64,
    pub shape: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct BlockFit {
    #[serde(flatten)]
    pub parameters: Parameters,
    pub shape_interval: [f64; 2],
    pub log_likelihood: f64,
    /// The same family fitted by L-moments.
    pub l_moments: Option<Parameters>,
    pub blocks: usize,
    pub block_days: f64,
    #[serde(skip)]
    pub model: Fitted,
}

/// Both families on one set of maxima.
#[derive(Clone, Debug)]
pub(crate) struct BlockFits {
    pub maxima: BlockMaxima,
    pub gumbel: BlockFit,
    pub gev: Result<BlockFit>,
}

impl BlockFits {
    /// With no `confidence` the fits have no intervals, and cost far less.
    ///
    /// # Errors
    ///
    /// If the maxima are all equal.
    pub fn of(maxima: BlockMaxima, tail: Tail, confidence: Option<f64>) -> Result<Self> {
        let ascending = &maxima.ascending;
        if ascending.first() == ascending.last() {
            let message =
                "Every block has the same maximum, so there is nothing to fit. The sensor may have saturated.";
            return Err(Error::new("constant_maxima", message));
        }
        let (likelihood, moments) = (Likelihood::new(ascending), by_l_moments(ascending));
        let parameters = |law: Law| {
            let Law { location, scale, shape, .. } = law.over(1.0);
            Parameters { location: tail.orient(location), scale, shape }
        };
        let fit = |(law, log_likelihood): (Law, f64), edge: &dyn Fn(f64) -> Vec<Law>, l_moments: Option<Law>| {
            let in_seconds = |law: Law| law.over(1.0).times(1.0 / maxima.exposure);
            let edge = confidence.map(|level| edge(log_likelihood - normal_width(level).powi(2) / 2.0));
            let shapes = edge.iter().flatten().map(|law| law.shape.max(-1.0));
            let shape_interval = extent(shapes.chain([law.shape]));
            let region =
                |edge: Vec<Law>| Spread::Region { edge: edge.into_iter().map(in_seconds).collect(), rate_error: 0.0 };
            BlockFit {
                parameters: parameters(law),
                shape_interval,
                log_likelihood,
                l_moments: l_moments.map(parameters),
                blocks: ascending.len(),
                block_days: maxima.length / DAY,
                model: Fitted { spread: edge.map_or(Spread::Unknown, region), ..Fitted::bare(in_seconds(law)) },
            }
        };
        let gumbel = fit(likelihood.gumbel(), &|floor| likelihood.gumbel_edge(floor), Some(moments.0));
        let message = "The GEV fit runs to a boundary of ξ, so there is no estimate: the maxima are too few, or crowd \
                       at one end. Use more blocks.";
        let gev = match likelihood.gev() {
            None => Err(Error::new("fit_on_boundary", message)),
            Some((law, _)) if law.shape >= RUNAWAY_SHAPE => Err(runaway("GEV")),
            Some(best) => Ok(fit(best, &|floor| likelihood.gev_edge(best.0, floor), moments.1)),
        };
        Ok(Self { gumbel, gev, maxima })
    }

    /// The signed root of the GEV's likelihood ratio against the Gumbel.
    pub fn shape_z(&self) -> Option<f64> {
        let gev = self.gev.as_ref().ok()?;
        let deviance = 2.0 * (gev.log_likelihood - self.gumbel.log_likelihood).max(0.0);
        Some(deviance.sqrt().copysign(gev.parameters.shape))
    }
}
