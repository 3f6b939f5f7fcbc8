//! The method of B. Bhattacharya, "The Extremal Index and the Maximum of a Dependent Stationary Pulse Load
//! Process Observed above a High Threshold", one file a stage. Equation numbers are the paper's.

pub(crate) mod arrivals;
pub(crate) mod lifetime;
pub(crate) mod marginal;
mod period_count;
pub(crate) mod period_maximum;
mod pipeline;
pub(crate) mod poisson_test;
pub(crate) mod published;
mod reruns;

#[cfg(test)]
mod recovery_tests;

pub(crate) use pipeline::{Estimate, Inputs, SEED, shortest_horizon};
pub(crate) use reruns::{Rerun, Reruns};

use super::regression::Asked;
use super::{Fit, Model, Sample};
use crate::notice::Result;
use crate::record::Kind;
use crate::settings::{Family, ModelName, Settings};

pub(super) struct Paper;

impl Model for Paper {
    fn name(&self) -> ModelName {
        ModelName::Paper
    }

    fn needs_events(&self) -> bool {
        true
    }

    fn rival(&self, _: Kind) -> ModelName {
        ModelName::Gpd
    }

    fn automatic(&self, sample: &Sample) -> Settings {
        Inputs::of(sample)
            .map(|inputs| Settings { levels: Some(vec![marginal::LEVELS as f64]), ..inputs.automatic() })
            .unwrap_or_default()
    }

    fn is_resampled(&self) -> bool {
        true
    }

    fn assumed_family(&self, settings: &Settings) -> Option<Family> {
        settings.family.or(Some(Family::Gumbel))
    }

    fn fit(&self, sample: &Sample, _: Option<&Asked>) -> Result<Fit> {
        Inputs::of(sample)?.fit(sample.memory)
    }
}
