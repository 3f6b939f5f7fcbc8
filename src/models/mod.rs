//! The models of the lifetime maximum, each behind one trait.
//!
//! Loads are oriented so that larger is worse.

mod admission;
mod between_years;
pub(crate) mod gev;
pub(crate) mod gpd;
pub(crate) mod lmoments;
pub(crate) mod lp3;
mod memory;
pub(crate) mod paper;
pub(crate) mod recommended;
pub(crate) mod regression;
mod sample;
mod selected;
pub(crate) mod sum;
pub(crate) mod years;

use std::cell::RefCell;
use std::panic::UnwindSafe;
use std::sync::Arc;

pub(crate) use memory::Memory;
pub(crate) use sample::{CONFIDENCE, Part, Purpose, Sample};

use self::between_years::ErrorOfYears;
use self::regression::{Asked, Regression};
use self::selected::Selected;
use self::years::Years;
use crate::extremes::distribution::{Distribution, Outline};
use crate::extremes::fitted::Fitted;
use crate::extremes::gev_curve::GevCurve;
use crate::extremes::path::Path;
use crate::notice::{Error, NoFit, Result};
use crate::numeric::Later;
use crate::record::Kind;
use crate::settings::{Family, ModelName, Scope, Settings, Trait};

/// Every model, in the order in which they are shown.
pub(crate) const MODELS: [&dyn Model; 7] = [
    &recommended::Recommended,
    &paper::Paper,
    &gpd::PeaksOverThreshold,
    &gev::Gev,
    &gev::Gumbel,
    &lp3::LogPearson,
    &lmoments::ByLMoments,
];

pub(crate) fn model(name: ModelName) -> &'static dyn Model {
    MODELS.into_iter().find(|model| model.name() == name).expect("every name has its model")
}

pub(crate) trait Model {
    fn name(&self) -> ModelName;

    /// Whether it needs the events themselves, and so cannot take a file of maxima.
    fn needs_events(&self) -> bool {
        false
    }

    /// Whether it is tried only on flow, rain and files of maxima, unless it is selected.
    fn is_for_hydrology(&self) -> bool {
        false
    }

    /// The model that this one's answer is checked against.
    fn rival(&self, kind: Kind) -> ModelName;

    /// What it chooses where the user does not.
    fn automatic(&self, _sample: &Sample) -> Settings {
        Settings::default()
    }

    /// Whether it can fit a trend, a season or a covariate, and censored and historical data.
    fn takes_terms(&self) -> bool {
        false
    }

    /// Whether its tail's shape has a prior, which the type of load chooses.
    fn has_prior(&self) -> bool {
        false
    }

    /// Whether its intervals come from reruns of the whole method, and so after its figures.
    fn is_resampled(&self) -> bool {
        false
    }

    /// Whether its trend multiplies the loads, and so soon outgrows a straight one.
    fn has_compound_trend(&self) -> bool {
        false
    }

    /// The family of tails that its intervals take for granted, if there is one.
    fn assumed_family(&self, _settings: &Settings) -> Option<Family> {
        None
    }

    /// With no `terms`, the fit is stationary and takes every load as measured. There are none unless it takes them.
    fn fit(&self, sample: &Sample, terms: Option<&Asked>) -> Result<Fit>;
}

impl dyn Model {
    pub fn applies_to(&self, kind: Kind) -> bool {
        kind != Kind::Maxima || !self.needs_events()
    }

    pub fn is_tried_on(&self, sample: &Sample) -> bool {
        !self.is_for_hydrology() || sample.is_of_hydrology() || sample.settings.model == Some(self.name())
    }

    /// The fit that the settings ask for, for any record: held to the loads that are possible, and carried through the
    /// service life.
    pub fn try_on(&self, sample: &Sample) -> Result<Fit> {
        if !self.applies_to(sample.record.quantity.kind) {
            return Err(NoFit::NeedsEvents { model: self.name().noun() }.into());
        }
        match self.takes_terms() && sample.check_readings().is_ok() {
            true => self.through_life(sample).map(|fit| fit.within(sample)),
            false => self.stationary_on(sample),
        }
    }

    /// The fit with no terms, held to the loads that are possible, for a record that it applies to.
    pub fn stationary_on(&self, sample: &Sample) -> Result<Fit> {
        self.fit(sample, None).map(|fit| fit.within(sample))
    }

    /// Terms that cannot be fitted are dropped first, and then the bounds, so that the stationary answer stays.
    fn through_life(&self, sample: &Sample) -> Result<Fit> {
        let asked = sample.asked();
        let attempts = || {
            let (mut refusal, fallback) = (None, (!asked.0.frame.terms().is_empty()).then(|| asked.0.without_terms()));
            let mut tried = [&asked.0].into_iter().chain(&fallback).filter(|asked| !asked.is_plain());
            let fit = tried
                .find_map(|asked| self.fit(sample, Some(asked)).map_err(|error| _ = refusal.get_or_insert(error)).ok());
            (self.name(), fit, refusal)
        };
        let key =
            sample.settings.filter(|key| matches!(key.scope, Scope::Fit | Scope::Change) && !key.is(Trait::OfLife));
        let kept = sample
            .memory
            .get((key, sample.confidence()), || RefCell::new(Vec::<(ModelName, Option<Fit>, Option<Error>)>::new()));
        let earlier = kept.borrow().iter().find(|(name, ..)| *name == self.name()).cloned();
        let (_, fit, refusal) = earlier.unwrap_or_else(|| {
            let outcome = attempts();
            kept.borrow_mut().push(outcome.clone());
            outcome
        });
        // The loads as they were recorded already hold the covariate's own variation.
        let is_too_steep = |fit: &Fit| fit.regression.as_ref().is_some_and(|found| found.has_steep_covariate());
        let (fit, refusal) = match sample.settings.covariate_value.is_none() && fit.as_ref().is_some_and(is_too_steep) {
            true => (None, Some(NoFit::SteepCovariate.into())),
            false => (fit, refusal),
        };
        let mut fit = Fit { refusal, ..fit.map_or_else(|| self.fit(sample, None), Ok)? };
        let frame = fit.regression.as_ref().map_or(asked.0.frame.without_terms(), |regression| regression.frame);
        let Outline { period, level, scale, shape } = fit.fitted.outline();
        let flat = Path::stationary(GevCurve::new(level, scale, shape, 1.0 / period.seconds())?);
        let best = fit.regression.as_ref().map_or(flat, |regression| regression.paths.best);
        if let Some(life) = regression::life(sample, frame, &best) {
            fit.fitted = fit.fitted.through(life);
        }
        Ok(fit)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Fit {
    pub fitted: Fitted,
    pub shape: Shape,
    /// The model's own names in the result.
    pub parameters: Later<serde_json::Value>,
    /// `None` for a stationary fit that takes every load as measured.
    pub regression: Option<Arc<Regression>>,
    pub annual: Option<Annual>,
    /// Why it has less than was asked.
    pub refusal: Option<Error>,
}

/// The working of a fit to the extremes of years.
#[derive(Clone, Debug)]
pub(crate) enum Annual {
    Floods(Arc<Years>, Arc<lp3::Floods>, Arc<lp3::FloodFit>),
    LowFlows(Arc<Years>, lp3::LowFlowFit),
    LMoments(Arc<Years>, lmoments::LMoments),
}

impl Fit {
    pub fn new(
        distribution: impl Distribution + 'static,
        shape: Shape,
        parameters: impl FnOnce() -> serde_json::Value + Send + UnwindSafe + 'static,
    ) -> Self {
        Self {
            fitted: Fitted::new(distribution),
            shape,
            parameters: Later::new(parameters),
            regression: None,
            annual: None,
            refusal: None,
        }
    }

    /// Whether it has taken in whatever censored and historical data there are.
    pub fn looks_past_the_readings(&self) -> bool {
        self.regression.is_some() || self.floods().is_some()
    }

    pub fn floods(&self) -> Option<&lp3::Floods> {
        if let Some(Annual::Floods(_, floods, _)) = &self.annual { Some(floods) } else { None }
    }

    fn within(self, sample: &Sample) -> Self {
        Self { fitted: self.fitted.within(sample.possible()), ..self }
    }
}

/// Where a model's ξ comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Assumed,
    Estimated {
        interval: [f64; 2],
        /// About standard normal for an exponential tail.
        z: f64,
        /// The number of values fitted.
        values: usize,
        /// ξ for the largest of them alone.
        at_the_top: Option<f64>,
    },
    /// `conflict` is the number of standard deviations by which the record's own ξ lies above the prior's.
    Posterior {
        conflict: f64,
    },
}

/// From this ξ the mean of a load is infinite, and a fit says nothing useful about a lifetime.
const RUNAWAY_SHAPE: f64 = 1.0;

/// A parameter of a fit by maximum likelihood, for [`Fit::parameters`].
fn term<T: serde::Serialize>(name: &str, estimate: T, interval: Option<[T; 2]>) -> serde_json::Value {
    serde_json::json!({ "name": name, "estimate": estimate, "interval": interval })
}
