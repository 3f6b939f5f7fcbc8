//! The stages in order. Each returns its result, and one model's failure costs no other its own.

use std::sync::Arc;

use super::checks::Checks;
use super::intervals::{Intervals, Resampler, Status};
use super::outcomes::Outcomes;
use super::overview::Overview;
use super::studies::Combination;
use super::working::{Dependence, PaperWorking, ThresholdWorking, observed};
use crate::design::Loading;
use crate::diagnostics::back_test::automatic_training;
use crate::diagnostics::evidence::extrapolation;
use crate::finding::Finding;
use crate::models::gev::BlockFits;
use crate::models::lp3::Floods;
use crate::models::paper::{Inputs, published, shortest_horizon};
use crate::models::recommended::{Posterior, posterior};
use crate::models::regression::History;
use crate::models::years::Years;
use crate::models::{CONFIDENCE, MODELS, Memory, Sample};
use crate::notice::{Error, Misuse, Result};
use crate::numeric::Later;
use crate::record::{Kind, Ranking, Tail};
use crate::settings::{LoadType, ModelName, PeriodBasis, Scope, Settings, Trait};
use crate::time::{Duration, HOUR, YEAR};
use crate::units::is_temperature;

/// The length of the record behind the paper's example.
const PAPERS_EXPOSURE: Duration = Duration::from_days(11.0);

/// What the stages made of a record.
#[derive(Clone, Default)]
pub(crate) struct Results {
    pub ranking: Option<Arc<Ranking>>,
    pub overview: Option<Later<Overview>>,
    pub dependence: Option<Dependence>,
    pub paper: Option<PaperWorking>,
    pub threshold: Option<ThresholdWorking>,
    pub blocks: Option<Result<Arc<BlockFits>>>,
    pub posterior: Option<Arc<Posterior>>,
    pub history: History,
    /// The return period and the oriented load of the largest independent peaks.
    pub observed: Vec<(Duration, f64)>,
    /// For the probability plot.
    pub years: Option<(Arc<Years>, Arc<Floods>)>,
    pub intervals: Option<Intervals>,
    pub outcomes: Outcomes,
    pub checks: Option<Checks>,
    /// For a sum of independent loads, which has no record.
    pub combination: Option<Arc<Combination>>,
    pub findings: Vec<Finding>,
    pub automatic: Settings,
    /// Why there is no headline.
    pub failure: Option<Error>,
}

impl Results {
    pub(super) fn refused(error: Error) -> Self {
        Self { failure: Some(error), ..Self::default() }
    }

    /// Figure 1, which can be drawn even for a record that no model takes.
    pub(super) fn of_the_record_alone(sample: &Sample, error: Error) -> Self {
        let automatic = Settings { load_type: Some(sample.guess), ..Settings::default() };
        Self { automatic, failure: Some(error), ..Self::describing(sample) }
    }

    fn describing(sample: &Sample) -> Self {
        let has_events = sample.record.len() > 0;
        Self {
            ranking: has_events.then(|| sample.ranking()),
            overview: has_events.then(|| sample.later((), Overview::of)),
            ..Self::default()
        }
    }

    pub(super) fn of(sample: &Sample, resampler: &mut Resampler) -> Self {
        if let Err(error) = sample.check_readings() {
            return Self::of_the_record_alone(sample, error);
        }
        let Sample { record, settings, memory, .. } = *sample;
        let (kind, tail) = (record.quantity.kind, record.quantity.tail);
        let mut automatic =
            Settings { training: Some(automatic_training(record.len(), settings.model)), ..sample.automatic() };
        let models = Vec::from_iter(MODELS.into_iter().filter(|model| model.is_tried_on(sample)));
        models
            .iter()
            .filter(|model| model.applies_to(kind))
            .for_each(|model| automatic.fill_from(&model.automatic(sample)));
        let own = own_choices(sample, &automatic);

        let has_events = kind != Kind::Maxima;
        let paper =
            has_events.then(|| Inputs::of(sample).ok()).flatten().map(|inputs| PaperWorking::of(&inputs, memory));
        let threshold = has_events.then(|| ThresholdWorking::of(sample)).flatten();
        let intervals = resampler.intervals(sample, &own, threshold.as_ref());
        let fits = models.into_iter().map(|model| {
            (model.name(), model.try_on(sample).map(|fit| intervals.added_to(model, fit, paper.as_ref())))
        });
        let shortest = match kind {
            Kind::Maxima => 0.99 * record.exposure / record.len() as f64,
            _ => shortest_horizon(record.rate_per_second(), sample.theta().unwrap_or(1.0)),
        };
        let are_negative = tail == Tail::Lower && record.len() > 0 && sample.ranking().quantile(0.5) > 0.0;
        let loading = Loading { kind, tail, are_negative, load_type: sample.load_type() };
        let (outcomes, failure) = Outcomes::of(fits.collect(), settings, ModelName::Recommended, loading, shortest);
        automatic.fill_from(&outcomes.automatic);
        automatic.fill_from(&intervals.automatic());

        let rerun = intervals.resampled.rerun.as_ref().filter(|_| own.theta.is_none());
        let theta_interval = rerun.and_then(|rerun| rerun.theta_interval(sample.confidence()));
        let dependence = has_events.then(|| Dependence::of(sample, theta_interval)).flatten();
        let checks = failure.is_none().then(|| Checks::of(sample, &own, &outcomes)).flatten();
        let (checks, failure) = match checks.transpose() {
            Ok(checks) => (checks, failure),
            Err(error) => (None, Some(error)),
        };
        let findings = [
            if has_events { Vec::new() } else { Vec::from_iter(unused(settings, &automatic, true)) },
            dependence.iter().flat_map(|dependence| dependence.findings.clone()).collect(),
            checks.iter().flat_map(|checks| checks.findings(sample, &outcomes, paper.as_ref())).collect(),
            [
                other_side(sample),
                beyond_the_bound(sample),
                at_zero(sample),
                factor_on_temperature(sample),
                calm_years(sample),
                outcomes.short_horizon(settings),
            ]
            .into_iter()
            .flatten()
            .collect(),
        ];
        Self {
            dependence,
            paper,
            blocks: Some(BlockFits::of(sample)),
            posterior: posterior(sample).ok(),
            history: sample.asked().0.history.clone(),
            observed: observed(sample, threshold.as_ref()),
            years: (sample.is_of_hydrology() || settings.period_basis() == PeriodBasis::Annual)
                .then(|| Years::of(sample).ok().filter(|years| years.are_years()))
                .flatten()
                .map(|years| (Arc::clone(&years), Floods::of(sample, &years).into())),
            threshold,
            intervals: Some(intervals),
            outcomes,
            checks,
            findings: findings.concat(),
            automatic,
            failure,
            ..Self::describing(sample)
        }
    }

    /// The paper's published summary, through the same code from Eq. 33 on.
    pub(super) fn of_the_paper(settings: &Settings, memory: &Memory) -> Self {
        let inputs = Inputs::published(settings);
        let mut automatic =
            Settings { theta: Some(published::THETA), confidence: Some(CONFIDENCE), ..inputs.automatic() };
        let dependence =
            Some(Dependence { run_length: published::RUN_LENGTH, theta: inputs.theta, ..Dependence::default() });
        let of_a_record = settings.filter(|key| {
            key.is(Trait::NeedsRecord) || matches!(key.scope, Scope::Reading | Scope::Record | Scope::Change)
        });
        if let Some((key, _)) = of_a_record.pairs().next() {
            return Self { dependence, automatic, ..Self::refused(Misuse::PaperLacksKey(key).into()) };
        }
        let fit = |name: ModelName| match name {
            ModelName::Paper => inputs.fit(memory),
            other => Err(Misuse::PaperLacksModel(other.noun()).into()),
        };
        let tried =
            MODELS.into_iter().filter(|model| !model.is_for_hydrology() || settings.model == Some(model.name()));
        let fits = tried.map(|model| (model.name(), fit(model.name())));
        let shortest = shortest_horizon(inputs.arrivals.process.mean_rate / HOUR.seconds(), inputs.theta);
        let loading =
            Loading { kind: Kind::Events, tail: Tail::Upper, are_negative: false, load_type: LoadType::Traffic };
        let (outcomes, failure) = Outcomes::of(fits.collect(), settings, ModelName::Paper, loading, shortest);
        automatic.fill_from(&outcomes.automatic);
        let paper = PaperWorking::of(&inputs, memory);
        let answer = outcomes.get(ModelName::Paper).filter(|_| failure.is_none());
        let reach = answer.and_then(|answer| extrapolation(answer.horizon(), PAPERS_EXPOSURE, true, answer.fit.shape));
        let findings = [unused(settings, &automatic, false), reach, paper.finding(), outcomes.short_horizon(settings)];
        Self {
            dependence,
            paper: Some(paper),
            intervals: Some(Intervals::without_resampling(Status::NoRecord, settings)),
            outcomes,
            findings: findings.into_iter().flatten().collect(),
            automatic,
            failure,
            ..Self::default()
        }
    }
}

fn other_side(sample: &Sample) -> Option<Finding> {
    let Sample { record, settings, .. } = sample;
    let is_positive = settings.resistance.is_some_and(|resistance| resistance.may_be_a_size());
    let is_upper_by_default = record.quantity.tail == Tail::Upper && settings.tail.is_none();
    (is_positive && is_upper_by_default && record.loads()[1] <= 0.0).then_some(Finding::ResistanceOnTheOtherSide)
}

fn beyond_the_bound(sample: &Sample) -> Option<Finding> {
    let bound = sample.settings.upper_bound.filter(|_| sample.upper_bound().is_none())?;
    Some(Finding::BoundExceeded { bound, largest: sample.record.quantity.tail.load(sample.extent()[1]) })
}

fn at_zero(sample: &Sample) -> Option<Finding> {
    (sample.falls_to_zero() && sample.extent()[1] == 0.0).then_some(Finding::ReachesZero)
}

fn factor_on_temperature(&Sample { record, settings, .. }: &Sample) -> Option<Finding> {
    let multiplies = settings.growth.is_some_and(|growth| growth != 0.0) || settings.model_factor.is_some();
    (multiplies && is_temperature(&record.quantity.unit)).then_some(Finding::FactorOnTemperature)
}

fn calm_years(sample: &Sample) -> Option<Finding> {
    let maxima = sample.blocks(None).ok().filter(|maxima| maxima.calm > 0 && maxima.length >= 0.99 * YEAR)?;
    Some(Finding::CalmYears { calm: maxima.calm, years: maxima.count() as usize })
}

/// The settings that shape a fit, where the user has changed them. One set to its automatic value counts as
/// automatic, so that the settings recorded in a result reproduce its intervals too.
fn own_choices(sample: &Sample, automatic: &Settings) -> Settings {
    let own = sample
        .settings
        .filter(|key| key.scope == Scope::Fit && sample.settings.get(key.name) != automatic.get(key.name));
    if sample.is_declared_independent() { Settings { theta: Some(1.0), ..own } } else { own }
}

/// The settings of a fit that no stage had a use for.
fn unused(given: &Settings, automatic: &Settings, of_maxima: bool) -> Option<Finding> {
    let unused = given.filter(|key| key.scope == Scope::Fit && automatic.get(key.name).is_none());
    let keys: Vec<&str> = unused.pairs().map(|(key, _)| key).collect();
    (!keys.is_empty()).then_some(Finding::UnusedSettings { keys, of_maxima })
}
