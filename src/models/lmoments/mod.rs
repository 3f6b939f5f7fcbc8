//! Distributions of annual maxima that are fitted by their L-moments.
//!
//! The formulas are in Hosking and Wallis, "Regional frequency analysis: an approach based on L-moments".
//! Their shape k is −ξ here, so that a positive shape is a heavy tail, as in the other models.

mod fit;
mod ratios;
mod sample;
#[cfg(test)]
mod tests;

pub(crate) use fit::LMomentFit;
pub(crate) use ratios::{GUMBEL_RATIOS, least_l_kurtosis};
pub(crate) use sample::LMoments;

use super::years::Years;
use super::{Annual, Fit, Model, Sample, Shape, regression::Asked};
use crate::extremes::annual::{Bootstrapped, Quantiles, REFITS};
use crate::notice::{NoAnnualFit, Result};
use crate::numeric::Later;
use crate::record::Kind;
use crate::settings::{LMomentFamily, ModelName, Settings, Value};

impl LMomentFamily {
    pub const ALL: [Self; 4] = [Self::Gev, Self::GeneralisedLogistic, Self::Pearson3, Self::Gumbel];

    pub fn title(self) -> &'static str {
        match self {
            Self::Gev => "GEV",
            Self::GeneralisedLogistic => "Generalised logistic",
            Self::Pearson3 => "Pearson III",
            Self::Gumbel => "Gumbel",
        }
    }
}

impl Quantiles for LMomentFit {
    fn level(&self, chance: f64) -> f64 {
        self.upper_quantile(chance)
    }

    fn chance(&self, load: f64) -> f64 {
        self.survival(load)
    }
}

pub(super) struct ByLMoments;

impl Model for ByLMoments {
    fn name(&self) -> ModelName {
        ModelName::LMoments
    }

    fn is_for_hydrology(&self) -> bool {
        true
    }

    fn rival(&self, _: Kind) -> ModelName {
        ModelName::Recommended
    }

    fn automatic(&self, _: &Sample) -> Settings {
        Settings { distribution: Some(LMomentFamily::Gev), ..Settings::default() }
    }

    fn fit(&self, sample: &Sample, _: Option<&Asked>) -> Result<Fit> {
        let (years, family) = (Years::of(sample)?, sample.settings.distribution.unwrap_or(LMomentFamily::Gev));
        let moments = LMoments::of(&years.loads())?;
        let (best, count, seed) =
            (LMomentFit::new(family, &moments)?, years.all.len(), sample.settings.seed.unwrap_or(1));
        let refits = Later::clone(
            &sample.memory.get((best, count, seed), || Later::new(move || best.refits(count, REFITS, seed))),
        );
        let tail = sample.record.quantity.tail;
        let names = move || {
            serde_json::json!({
                "distribution": family.write(), "years": count,
                "l1": tail.load(moments.mean), "l2": moments.l_scale, "t3": tail.sign() * moments.l_skewness, "t4": moments.l_kurtosis,
                "location": tail.load(best.location), "scale": best.scale, "shape": best.shape,
            })
        };
        let fit = Fit::new(
            Bootstrapped { best, block: years.block, refits, confidence: sample.confidence() },
            Shape::Assumed,
            names,
        );
        Ok(Fit { annual: Some(Annual::LMoments(years, moments)), ..fit })
    }
}
