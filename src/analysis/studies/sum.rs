//! The case of a table that is the weighted sum of other cases, taken as independent.

use std::sync::Arc;

use serde::Serialize;

use super::{Case, Kind};
use crate::analysis::outcomes::Outcomes;
use crate::analysis::{Analysis, Results};
use crate::design::Loading;
use crate::diagnostics::independence::Association;
use crate::finding::Finding;
use crate::ingest::SUM;
use crate::models::sum::{self, Sum, Term};
use crate::models::{Fit, MODELS, Shape};
use crate::notice::{NoSum, OfTheSum, Result, Severity, Warning};
use crate::pulses::Profile;
use crate::record::{self, Clock, Load, Quantity, Tail};
use crate::settings::{LoadType, Settings, Units, Weighted};
use crate::time::Duration;
use crate::units::Conversion;

/// What a sum is made of.
pub(crate) struct Addends {
    pub wanted: Vec<Weighted>,
    /// The case that each names, if there is one.
    cases: Vec<Option<Case>>,
    known: Vec<String>,
    units: Vec<String>,
    /// The reading settings of the table.
    pub chosen: Option<Settings>,
}

/// What the page says of a sum besides its figures.
pub(crate) struct Combination {
    pub quantity: Quantity,
    pub loads: Vec<Addend>,
    terms: Arc<[Term]>,
    /// The names of each pair, and its test if they overlap.
    pub pairs: Vec<([String; 2], Option<Association>)>,
}

#[derive(Serialize)]
pub(crate) struct Addend {
    pub name: String,
    pub weight: f64,
    /// `None` for a signal, which gives its own.
    #[serde(rename = "duration_days", serialize_with = "crate::time::in_days")]
    pub duration: Option<Duration>,
}

/// The loads that are exceeded with one chance within the service life, by the simple rules.
#[derive(Serialize)]
pub(crate) struct Rules {
    pub chance: f64,
    /// Of each weighted load alone.
    pub alone: Vec<Load>,
    pub plain_sum: Load,
    /// The governing case.
    pub turkstra: Option<Load>,
    pub sum: Load,
    /// The share of the other loads' own values that, added to the largest, gives the sum.
    pub psi_0: Option<f64>,
}

impl Combination {
    pub fn is_monthly(&self) -> bool {
        sum::is_monthly(&self.terms)
    }
}

impl Analysis {
    /// For the median and the 1-in-20 value, if it is a sum.
    pub(crate) fn rules_of_combination(&self) -> Option<[Rules; 2]> {
        let (Combination { terms, quantity: Quantity { tail, .. }, .. }, headline) =
            (&**self.results.combination.as_ref()?, self.headline()?);
        Some([0.5, 0.05].map(|chance| {
            let (horizon, total) = (headline.horizon(), headline.fit.fitted.load_at(headline.horizon(), chance));
            let alone = Vec::from_iter(terms.iter().map(|term| term.weight * term.fitted.load_at(horizon, chance)));
            let (plain, leading) = (alone.iter().sum::<f64>(), alone.iter().copied().fold(f64::MIN, f64::max));
            let turkstra = (0..terms.len()).filter_map(|leading| sum::turkstra(terms, leading, horizon, chance));
            Rules {
                chance,
                psi_0: alone.iter().all(|own| *own > 0.0).then(|| (total - leading) / (plain - leading)),
                alone: alone.iter().map(|own| tail.load(*own)).collect(),
                plain_sum: tail.load(plain),
                turkstra: turkstra.reduce(f64::max).map(|load| tail.load(load)),
                sum: tail.load(total),
            }
        }))
    }
}

impl Addends {
    /// `cases` must have their settings.
    pub(super) fn of(cases: &[Case], settings: &Settings) -> Self {
        let wanted = settings.independent_sum.clone().unwrap_or_default();
        let stem = |name: String| name.split('.').next().unwrap_or_default().to_owned();
        let find = |Weighted { column, .. }: &Weighted| {
            let exact = cases.iter().find(|case| case.name() == *column);
            let by_stem = Vec::from_iter(cases.iter().filter(|case| stem(case.name()) == *column));
            exact.or(if let [only] = by_stem[..] { Some(only) } else { None }).cloned()
        };
        let own = Vec::from_iter(wanted.iter().map(find));
        let mut units =
            Vec::from_iter(own.iter().flatten().map(|case| case.source.described(settings).units(settings).shown));
        units.sort();
        units.dedup();
        let chosen = cases
            .first()
            .and_then(|case| case.source.chosen())
            .map(|chosen| Settings { load_type: None, ..chosen.clone() });
        Self { wanted, cases: own, known: cases.iter().map(Case::name).collect(), units, chosen }
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        let settings =
            |addends: &Self| Vec::from_iter(addends.cases.iter().flatten().map(|case| case.settings.clone()));
        self.wanted == other.wanted && settings(self) == settings(other)
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        self.cases.iter().flatten().map(Case::name)
    }

    /// Empty unless all its loads are in one.
    pub fn unit(&self) -> &str {
        if let [unit] = &self.units[..] { unit } else { "" }
    }

    fn analyses(&self) -> Result<Vec<Analysis>> {
        if self.cases.len() < 2 {
            return Err(NoSum::OneTerm.into());
        }
        let mut analyses: Vec<Analysis> = Vec::new();
        for (Weighted { column, .. }, case) in self.wanted.iter().zip(&self.cases) {
            let case =
                case.as_ref().ok_or_else(|| NoSum::NoSuchRow { name: column.clone(), known: self.known.clone() })?;
            if analyses.iter().any(|earlier| earlier.column == case.name()) {
                return Err(NoSum::Twice(case.name()).into());
            }
            analyses.push(case.engine().analyse(&case.settings));
        }
        Ok(analyses)
    }

    /// `settings` are the sum's own.
    pub(in crate::analysis) fn add_up(&self, settings: &Settings) -> Result<Results> {
        let (analyses, unit) = (self.analyses()?, Units::of(self.unit(), settings).shown);
        let (first, factor) =
            (&analyses[0], Conversion::between(self.unit(), &unit).map_or(1.0, |conversion| conversion.factor));
        let tail = if self.wanted[0].weight * first.quantity.tail.sign() > 0.0 { Tail::Upper } else { Tail::Lower };
        let (mut terms, mut loads, mut doubts) = (Vec::new(), Vec::new(), Vec::new());
        for (Weighted { weight, .. }, analysis) in self.wanted.iter().zip(&analyses) {
            let (name, (term, duration)) = (analysis.column.clone(), term(analysis, factor * weight * tail.sign())?);
            let worst = analysis.warnings().into_iter().next().filter(|warning| warning.severity != Severity::Note);
            doubts.extend(worst.map(|warning| OfTheSum::Part { name: name.clone(), warning }));
            terms.push(term);
            loads.push(Addend { name, weight: *weight, duration });
        }
        let terms: Arc<[Term]> = terms.into();
        let places = (0..loads.len()).flat_map(|one| (one + 1..loads.len()).map(move |other| [one, other]));
        let pair = |pair: [usize; 2]| {
            let [one, other] = pair.map(|place| analyses[place].events());
            let are_columns = self.chosen.as_ref().is_some_and(|chosen| Kind::of(chosen) == Kind::Gauges);
            let share_a_clock =
                are_columns || pair.iter().all(|place| analyses[*place].quantity.clock == Clock::Calendar);
            let longest = pair.iter().filter_map(|place| loads[*place].duration).fold(Duration::ZERO, Duration::max);
            let records = one.zip(other).filter(|_| share_a_clock);
            let test = records.and_then(|records| Association::of(records.into(), longest, sum::is_monthly(&terms)));
            (pair.map(|place| loads[place].name.clone()), test)
        };
        let pairs = Vec::from_iter(places.map(pair));
        doubts.extend(pairs.iter().cloned().filter_map(|(names, test)| match test {
            Some(test) => test.is_dependent().then_some(OfTheSum::Dependent { names, correlation: test.correlation }),
            None => Some(OfTheSum::Untested(names)),
        }));
        let are_convertible = self.units.array_windows().any(|[one, other]| Conversion::between(one, other).is_some());
        doubts.extend(are_convertible.then(|| OfTheSum::Units(self.units.clone())));

        let model = settings.model.or(first.results.outcomes.headline).ok_or(NoSum::OtherModel)?;
        let fit = Fit::new(Sum::of(Arc::clone(&terms)), Shape::Assumed, || serde_json::json!({}));
        let fits = MODELS.into_iter().filter(|each| !each.is_for_hydrology() || each.name() == model).map(|each| {
            (each.name(), if each.name() == model { Ok(fit.clone()) } else { Err(NoSum::OtherModel.into()) })
        });
        let are_negative = tail == Tail::Lower && fit.fitted.floor() > 0.0;
        let loading = Loading {
            kind: record::Kind::Events,
            tail,
            are_negative,
            load_type: first.settings.load_type.unwrap_or(LoadType::Other),
        };
        let shortest = Duration::of_events(1.0, fit.fitted.rate_in_record(fit.fitted.floor()));
        let (outcomes, failure) = Outcomes::of(fits.collect(), settings, model, loading, shortest);
        let quantity = Quantity { name: SUM.into(), unit, tail, ..Quantity::default() };
        Ok(Results {
            automatic: Settings { confidence: first.settings.confidence, ..outcomes.automatic.clone() },
            outcomes: Outcomes { released_error: None, ..outcomes },
            findings: doubts.into_iter().map(Warning::from).map(Finding::from).collect(),
            combination: Some(Arc::new(Combination { quantity, loads, terms, pairs })),
            failure,
            ..Results::default()
        })
    }
}

/// With the duration of its events, unless it is a signal. `weight` turns its loads into the sum's oriented ones.
fn term(analysis: &Analysis, weight: f64) -> Result<(Term, Option<Duration>)> {
    let (name, weight) = (|| analysis.column.clone(), weight * analysis.quantity.tail.sign());
    let unfitted = |cause| NoSum::NoAnswer { name: name(), cause };
    let (Some(headline), Some(record), Some(prepared), Some(ranking)) =
        (analysis.headline(), analysis.events(), &analysis.prepared, &analysis.results.ranking)
    else {
        return Err(analysis.results.failure.clone().map_or(NoSum::OtherModel, unfitted).into());
    };
    if weight < 0.0 {
        return Err(NoSum::OtherTail(name()).into());
    } else if headline.fit.fitted.life().is_some() {
        return Err(NoSum::Changing(name()).into());
    }
    let (profile, duration) = match prepared.preparation.profile_of_signal(record) {
        Some(profile) => (profile, None),
        None => {
            let block = (record.quantity.kind == record::Kind::Maxima).then(|| record.exposure / record.len() as f64);
            let crossing = prepared.preparation.crossings.as_ref().map(|crossings| crossings.duration);
            let duration =
                analysis.given.pulse_duration.or(block).or(crossing).ok_or_else(|| NoSum::NoDuration(name()))?;
            (Arc::new(Profile::of_pulses(record, duration)), Some(duration))
        }
    };
    let term = Term::new(weight, headline.fit.fitted.clone(), profile, ranking);
    Ok((term.ok_or_else(|| unfitted(crate::notice::NoRecord::EqualReadings.into()))?, duration))
}
