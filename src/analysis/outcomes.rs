//! Every model's figures, the horizons that they are for, and the choice of the headline.

use std::sync::Arc;

use crate::design::figures::Lifetime;
use crate::design::questions::Questions;
use crate::design::{Brief, Design, Loading};
use crate::finding::Finding;
use crate::models::paper::published::TABLE_2_DAYS;
use crate::models::{self, Fit, Model};
use crate::notice::{Error, NoFit, Result};

use crate::record::Kind;
use crate::settings::{ModelName, Settings};
use crate::time::Duration;

/// The model behind the result's `lifetime`, and the one behind its `cross_check`.
pub(crate) fn released_pair(kind: Kind) -> [ModelName; 2] {
    if kind == Kind::Maxima { [ModelName::Gumbel, ModelName::Gev] } else { [ModelName::Paper, ModelName::Gpd] }
}

/// A model that was fitted, with its replies.
#[derive(Clone)]
pub(crate) struct Answered {
    pub model: ModelName,
    pub fit: Fit,
    pub design: Arc<Design>,
}

impl Answered {
    pub fn method(&self) -> &'static dyn Model {
        models::model(self.model)
    }

    pub fn longest(&self) -> &Lifetime {
        self.design.longest()
    }

    /// The longest horizon.
    pub fn horizon(&self) -> Duration {
        self.design.horizon()
    }
}

#[derive(Clone, Default)]
pub(crate) struct Outcomes {
    pub models: Vec<(ModelName, Result<Answered>)>,
    pub headline: Option<ModelName>,
    pub questions: Option<Questions>,
    /// Why the first of the [`released_pair`] has no answer.
    pub released_error: Option<Error>,
    /// R and D are then given as positive sizes.
    pub are_negative: bool,
    pub automatic: Settings,
}

impl Outcomes {
    /// With the reason, if the headline has no answer. `usual` is the headline unless the user names one, and default
    /// horizons under `shortest` are dropped.
    pub(super) fn of(
        fits: Vec<(ModelName, Result<Fit>)>,
        given: &Settings,
        usual: ModelName,
        loading @ Loading { kind, .. }: Loading,
        shortest: Duration,
    ) -> (Self, Option<Error>) {
        let usual_horizons = TABLE_2_DAYS.into_iter().map(Duration::from_days);
        let fits_life = |horizon: &Duration| *horizon >= shortest && given.life.is_none_or(|life| *horizon < life);
        let defaults: Vec<Duration> = usual_horizons.filter(fits_life).chain(given.life).collect();
        let within_life = |list: &Vec<Duration>| {
            list.iter()
                .copied()
                .filter(|horizon| given.life.is_none_or(|life| *horizon < life))
                .chain(given.life)
                .collect()
        };
        let horizons = given.horizons.as_ref().map_or_else(|| defaults.clone(), within_life);
        let longest = Duration::extent(horizons.iter().copied().chain([Duration::ZERO]))[1];
        let answering = |name: ModelName| {
            let (_, fit) = fits.iter().find(|(model, _)| *model == name).expect("every model was tried");
            fit.as_ref().map_err(Error::clone).and_then(|fit| answers(fit, name, longest).map(|()| &fit.fitted))
        };
        let released = released_pair(kind)[0];
        let is_dated = fits
            .iter()
            .any(|(model, fit)| *model == usual && fit.as_ref().is_ok_and(|fit| fit.fitted.life().is_some()));
        // The maximum of a few quiet months may lie below every threshold, where only block maxima reach.
        let stand_in = if is_dated { given.months.map(|_| ModelName::Gev) } else { Some(released) };
        let takes_over = |model: &ModelName| {
            answering(usual).is_err() && answering(*model).is_ok_and(|fitted| fitted.life().is_some() || !is_dated)
        };
        let automatic_model = stand_in.filter(takes_over).unwrap_or(usual);
        // For maxima, the paper's family is all that is left of its method.
        let headline =
            given.model.map_or(automatic_model, |model| if model == ModelName::Paper { released } else { model });
        let (failure, released_error) = (answering(headline).err(), answering(released).err());

        let is_long_enough = |&horizon: &Duration| horizon >= shortest || horizon == longest;
        let answerable: Vec<Duration> = horizons.iter().copied().filter(is_long_enough).collect();
        let guide = [released, headline]
            .into_iter()
            .chain(fits.iter().map(|(model, _)| *model))
            .find_map(|model| answering(model).ok());
        let brief = guide.map(|guide| Arc::new(Brief::of(given, loading, horizons, answerable, guide)));
        let outcome = |(model, fit): &(ModelName, Result<Fit>)| {
            let answered = match (fit, &brief) {
                (Ok(fit), Some(brief)) if *model != released || released_error.is_none() => Ok(Answered {
                    model: *model,
                    design: Arc::new(Design::new(brief, *model, fit.fitted.clone())),
                    fit: fit.clone(),
                }),
                _ => Err(answering(*model).expect_err("a model that answers guides the brief")),
            };
            (*model, answered)
        };
        let models = fits.iter().map(outcome).collect();
        let mut automatic = brief.as_ref().map(|brief| brief.automatic.clone()).unwrap_or_default();
        (automatic.model, automatic.horizons) = (Some(automatic_model), Some(defaults).filter(|list| !list.is_empty()));
        let questions = brief.map(|brief| brief.questions);
        (
            Self {
                models,
                headline: Some(headline),
                questions,
                released_error,
                are_negative: loading.are_negative,
                automatic,
            },
            failure,
        )
    }

    /// Keeps the replies that `earlier` has worked out. Resampling changes only those of a model that is rerun.
    pub(super) fn inherit(&mut self, earlier: &Self) {
        for (model, own) in self.models.iter_mut().filter(|(model, _)| !models::model(*model).is_resampled()) {
            if let (Ok(own), Some(earlier)) = (own, earlier.get(*model)) {
                own.design = Arc::clone(&earlier.design);
            }
        }
    }

    pub fn result(&self, name: ModelName) -> Option<&Result<Answered>> {
        self.models.iter().find(|(model, _)| *model == name).map(|(_, result)| result)
    }

    pub fn get(&self, name: ModelName) -> Option<&Answered> {
        self.result(name)?.as_ref().ok()
    }

    /// The finding for a headline that answers for its longest horizon, but not for all that the user gave.
    pub(super) fn short_horizon(&self, given: &Settings) -> Option<Finding> {
        given.horizons.as_ref()?;
        let Answered { model, design, .. } = self.get(self.headline?)?;
        (!design.answers_all()).then_some(Finding::ShortHorizon { model: *model })
    }
}

/// Whether a model has a figure to state for the `longest` horizon.
fn answers(Fit { fitted, .. }: &Fit, model: ModelName, longest: Duration) -> Result<()> {
    if fitted.life().is_some_and(|life| !life.stands_within(longest)) {
        return Err(NoFit::OutsideTheMonths.into());
    }
    if longest == Duration::ZERO || fitted.median(longest) < fitted.floor_over(longest) {
        let has_months = fitted.life().is_some_and(|life| life.months.is_some());
        return Err(NoFit::ShortHorizon { model: model.noun(), shortest: fitted.range().whole_from, has_months }.into());
    }
    if fitted.load_at(longest, 0.05) <= 1e150 && fitted.median(longest).is_finite() {
        return Ok(());
    }
    Err(NoFit::Boundless { has_family: model == ModelName::Paper }.into())
}
