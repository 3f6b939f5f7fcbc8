//! Block maxima: the GEV and the Gumbel by maximum likelihood.
//!
//! G(x) = exp(−(1 + ξ (x − μ) / σ)^(−1/ξ)), and the Gumbel is its limit at ξ = 0. Over m blocks the maximum has the
//! distribution G^m (Coles, "An Introduction to Statistical Modeling of Extreme Values", chapter 3).

mod block_fit;

pub(crate) use block_fit::{BlockFit, BlockFits, Parameters};

use super::regression::{self, Asked, Form, Method};
use super::{Fit, Model, Sample, Selected, Shape, term};
use crate::calendar::LENGTHS;
use crate::extremes::gev_curve::GevCurve;
use crate::notice::Result;
use crate::record::{Kind, Tail};
use crate::settings::{Family, ModelName, Settings};
use crate::time::Duration;

pub(super) struct Gev;
pub(super) struct Gumbel;

impl Model for Gev {
    fn name(&self) -> ModelName {
        ModelName::Gev
    }

    fn rival(&self, _: Kind) -> ModelName {
        ModelName::Recommended
    }

    fn takes_terms(&self) -> bool {
        true
    }

    fn fit(&self, sample: &Sample, terms: Option<&Asked>) -> Result<Fit> {
        if let Some(asked) = terms {
            return regress(sample, asked);
        }
        let fits = BlockFits::of(sample)?;
        let gev = fits.gev.as_ref().map_err(Clone::clone)?;
        let z = fits.shape_z().unwrap_or_default();
        let shape = Shape::Estimated { interval: gev.shape_interval, z, values: gev.blocks, at_the_top: None };
        Ok(fit(gev, shape, fits.maxima.exposure, sample.record.quantity.tail))
    }
}

impl Model for Gumbel {
    fn name(&self) -> ModelName {
        ModelName::Gumbel
    }

    fn rival(&self, _: Kind) -> ModelName {
        ModelName::Gev
    }

    fn assumed_family(&self, _: &Settings) -> Option<Family> {
        Some(Family::Gumbel)
    }

    fn fit(&self, sample: &Sample, _: Option<&Asked>) -> Result<Fit> {
        let fits = BlockFits::of(sample)?;
        Ok(fit(&fits.gumbel, Shape::Assumed, fits.maxima.exposure, sample.record.quantity.tail))
    }
}

fn regress(sample: &Sample, asked: &Asked) -> Result<Fit> {
    let within_season = asked.frame.cycle.and_then(|cycle| LENGTHS.into_iter().find(|length| 4.0 * *length <= cycle));
    let blocks = sample.blocks(sample.settings.block.or(within_season))?;
    blocks.check_varied()?;
    let method = Method::by_likelihood(Form::Gev, blocks.exposure);
    regression::fit(sample, asked, &[(1.0, Selected::Maxima(blocks))], method)
}

fn fit(fit: &BlockFit, shape: Shape, block: Duration, tail: Tail) -> Fit {
    let kept = fit.clone();
    Fit::new(fit.model.clone(), shape, move || names(&kept, shape, block, tail))
}

fn names(fit: &BlockFit, shape: Shape, block: Duration, tail: Tail) -> serde_json::Value {
    let (Parameters { location, scale, .. }, model) = (fit.parameters, &fit.model);
    let of_a_block = |curve: &GevCurve| curve.with_calm(None).over(block);
    let location_interval = model.interval_of(tail.orient(location), |curve| of_a_block(curve).location());
    let mut terms = vec![
        term("location", location, location_interval.map(|ends| tail.load_interval(ends))),
        term("scale", scale, model.interval_of(scale, |curve| of_a_block(curve).scale())),
    ];
    if let Shape::Estimated { interval, .. } = shape {
        terms.push(term("shape", fit.parameters.shape, Some(interval)));
    }
    serde_json::json!({ "log_likelihood": fit.log_likelihood, "terms": terms })
}
