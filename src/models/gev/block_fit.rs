//! The Gumbel and the GEV of block maxima, with profile-likelihood intervals.

use std::sync::Arc;

use serde::Serialize;

use crate::extremes::blocks::BlockMaxima;
use crate::extremes::gev::{BLOCK, Likelihood};
use crate::extremes::gev_curve::GevCurve;
use crate::extremes::gev_fit::{GevFit, Spread};
use crate::models::lmoments::{LMomentFit, LMoments};
use crate::models::{Purpose, RUNAWAY_SHAPE, Sample};
use crate::notice::{NoFit, Result};
use crate::numeric::{extent, normal_width};
use crate::record::{Load, Tail};
use crate::settings::LMomentFamily;
use crate::time::Duration;

/// The distribution of one block's maximum.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Parameters {
    pub location: Load,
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
    /// Those that were fitted, and those that had no event.
    pub blocks: usize,
    pub calm_blocks: usize,
    #[serde(rename = "block_days", serialize_with = "crate::time::in_days")]
    pub block: Duration,
    #[serde(skip)]
    pub model: GevFit,
}

/// Both families on one set of maxima.
#[derive(Clone, Debug)]
pub(crate) struct BlockFits {
    pub maxima: Arc<BlockMaxima>,
    pub gumbel: BlockFit,
    pub gev: Result<BlockFit>,
}

impl BlockFits {
    /// # Errors
    ///
    /// If the maxima are too few, or all equal.
    pub fn of(sample: &Sample) -> Result<Arc<Self>> {
        let (block, confidence) =
            (sample.settings.block, (sample.purpose == Purpose::Answer).then(|| sample.confidence()));
        let fit = || Self::of_maxima(sample.blocks(block)?, sample.record.quantity.tail, confidence);
        sample.memory.try_get((block, sample.year_start(), confidence), fit)
    }

    /// With no `confidence` the fits have no intervals, and cost far less.
    fn of_maxima(maxima: Arc<BlockMaxima>, tail: Tail, confidence: Option<f64>) -> Result<Self> {
        let ascending = &maxima.ascending;
        maxima.check_varied()?;
        let (likelihood, moments) = (Likelihood::new(ascending), LMoments::of(ascending).ok());
        let by_l_moments = |family| {
            let LMomentFit { location, scale, shape, .. } = LMomentFit::new(family, moments.as_ref()?).ok()?;
            GevCurve::new(location, scale, shape, 1.0).ok()
        };
        let parameters = |curve: GevCurve| {
            let curve = curve.over(BLOCK);
            Parameters { location: tail.load(curve.location()), scale: curve.scale(), shape: curve.shape() }
        };
        let fit = |(curve, log_likelihood): (GevCurve, f64),
                   edge: &dyn Fn(f64) -> Option<Vec<GevCurve>>,
                   l_moments: Option<GevCurve>| {
            let in_seconds =
                |curve: GevCurve| curve.over(BLOCK).times(BLOCK / maxima.exposure).with_calm(maxima.calm_share());
            let edge = confidence.and_then(|level| edge(log_likelihood - normal_width(level).powi(2) / 2.0));
            let shapes = edge.iter().flatten().map(|curve| curve.shape().max(-1.0));
            let shape_interval = extent(shapes.chain([curve.shape()]));
            let rate_error = confidence.map_or(0.0, normal_width) * maxima.share_variance().sqrt();
            let region =
                |edge: Vec<GevCurve>| Spread::Region { edge: edge.into_iter().map(in_seconds).collect(), rate_error };
            BlockFit {
                parameters: parameters(curve),
                shape_interval,
                log_likelihood,
                l_moments: l_moments.map(parameters),
                blocks: ascending.len(),
                calm_blocks: maxima.calm,
                block: maxima.length,
                model: GevFit { spread: edge.map_or(Spread::Unknown, region), ..maxima.fitted(in_seconds(curve)) },
            }
        };
        let gumbel = fit(
            likelihood.gumbel().ok_or(NoFit::AbsurdPeaks)?,
            &|floor| likelihood.gumbel_edge(floor),
            by_l_moments(LMomentFamily::Gumbel),
        );

        let gev = match likelihood.gev() {
            None => Err(NoFit::GevOnBoundary.into()),
            Some((curve, _)) if curve.shape() >= RUNAWAY_SHAPE => Err(NoFit::Runaway { model: "GEV" }.into()),
            Some(best) => Ok(fit(best, &|floor| likelihood.gev_edge(best.0, floor), by_l_moments(LMomentFamily::Gev))),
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
