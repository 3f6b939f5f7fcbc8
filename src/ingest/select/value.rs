//! Which channel holds the loads: the one with the best score, and one rule for asking about it.

use super::likeness::{MEASURED, MISNAMED, PLAUSIBLE, VAGUE, scores};
use super::{envelope, offers, shortfall};
use crate::ingest::dataset::{Dataset, Form};
use crate::ingest::doubt::{Concern, Doubt};
use crate::ingest::heading;
use crate::ingest::refusal::Refusal;
use crate::ingest::report::{Account, Offer, in_list};
use crate::ingest::score::{is_near, rank};
use crate::notice::Result;
use crate::settings::Settings;

pub(in crate::ingest) fn choose(
    dataset: &Dataset,
    settings: &Settings,
    earlier: Option<&str>,
    account: &mut Account,
) -> Result<usize> {
    let headings = dataset.headings();
    let mut candidates = Candidates { scores: scores(dataset) };
    let find = |name: &String| heading::require(&headings, "value", name);
    let as_earlier = |name: &str| {
        let is_held = |column: &usize| !name.is_empty() && dataset.channels[*column].form == Form::Numbers;
        let exact = headings.iter().position(|heading| heading.name == name);
        exact.or_else(|| headings.iter().position(|heading| heading.answers_to(name))).filter(is_held)
    };
    let first_of_sum = settings.combine.as_ref().map(|terms| &terms[0].column);
    let given = first_of_sum.or(settings.value.as_ref()).map(find).transpose()?.map(|column| (column, "as set"));
    let given = given.or_else(|| Some((earlier.and_then(as_earlier)?, "as in the first file")));
    let (column, why) = given.or_else(|| candidates.best(dataset)).ok_or(Refusal::NoLoads)?;
    match dataset.channels[column].form {
        Form::Numbers => {}
        Form::Unread if settings.channels.is_some() => {
            return Err(Refusal::OwnClock { column: dataset.title(column), line: None }.into());
        }
        _ => return Err(Refusal::NotNumbers { column: dataset.title(column) }.into()),
    }
    if first_of_sum.is_none() {
        account.explain(format!("The loads are in {}, {why}.", dataset.title(column)));
    }
    (account.value_column, account.chosen.value) = (Some(column), Some(heading::reference(&headings, column)));
    let others = Vec::from_iter(candidates.others(column));
    account.file.has_other_loads = !others.is_empty();
    if settings.channels.is_none() || settings.compares_files() {
        account.file.offered_columns = offers::columns(dataset, column, others);
        account.file.offered_columns.iter_mut().for_each(|offer| offer.is_chosen &= first_of_sum.is_none());
    }
    let total = shortfall::running_total(dataset, column, given.is_none())
        .filter(|total| *total != column || settings.differences.is_none());
    if let Some(total) = total.filter(|_| first_of_sum.is_none()) {
        let reference = (total != column).then(|| heading::reference(&headings, total));
        account.warn(Doubt::RunningTotal { column: dataset.title(total), reference });
    }
    if settings.channels.iter().flatten().any(|wanted| wanted == "all") {
        account.warnings.extend(candidates.left_out(dataset, settings).map(Into::into));
    }
    if given.is_none() {
        account.warnings.extend(shortfall::empty_column(dataset, column).map(Into::into));
        let doubt = candidates.doubt(dataset, column, &account.file.offered_columns);
        account.warnings.extend(doubt.filter(|_| total.is_none()).map(Into::into));
    }
    Ok(column)
}

/// The columns of a table of gauges, as `value` would name them. The one that would be read alone comes first.
pub(in crate::ingest) fn gauge_columns(dataset: &Dataset, settings: &Settings) -> Result<Vec<String>> {
    const MOST: usize = 200;
    let (headings, scores) = (dataset.headings(), scores(dataset));
    let name = |column: usize| heading::reference(&headings, column);
    let mut names = Vec::new();
    for wanted in settings.channels.iter().flatten() {
        let found = match wanted == "all" {
            true => Vec::from_iter((0..headings.len()).filter(|column| scores[*column] > MEASURED).map(name)),
            false => vec![heading::find(&headings, wanted).map_or(wanted.clone(), name)],
        };
        found.into_iter().for_each(|name| names.extend((!names.contains(&name)).then_some(name)));
    }
    // Leaving some out could lose the one that governs.
    if names.len() > MOST {
        return Err(Refusal::TooManyGauges { most: MOST, asked: names.len() }.into());
    }
    let usual = choose(dataset, settings, None, &mut Account::default()).ok().map(name);
    names.sort_by_key(|name| Some(name) != usual.as_ref());
    Ok(names)
}

struct Candidates {
    scores: Vec<f64>,
}

impl Candidates {
    /// With the reason for it.
    fn best(&mut self, dataset: &Dataset) -> Option<(usize, &'static str)> {
        let scores = &mut self.scores;
        let is_held = |column: &usize| dataset.channels[*column].form == Form::Numbers;
        let likeliest = rank((0..scores.len()).filter(is_held).map(|column| (scores[column], column)))?;
        let why = match scores.iter().filter(|score| **score > MEASURED).count() {
            ..=1 => "the only column of measurements",
            _ if likeliest.score > 1.0 => "whose name or unit is most like that of a load",
            _ => "the first column of measurements",
        };
        // A column that envelops the likeliest takes its score, and so has it as a near rival.
        let (best, why) = envelope::find(dataset, scores, likeliest.best).unwrap_or((likeliest.best, why));
        scores[best] = likeliest.score;
        Some((best, why))
    }

    /// The measurements beside a `column`, with their scores.
    fn others(&self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        self.scores.iter().copied().enumerate().filter(move |(other, score)| *other != column && *score > MEASURED)
    }

    /// The columns of numbers that a table of all gauges lacks.
    fn left_out(&self, dataset: &Dataset, settings: &Settings) -> Option<Doubt> {
        let headings = dataset.headings();
        let named =
            Vec::from_iter(settings.channels.iter().flatten().filter_map(|name| heading::find(&headings, name)));
        let is_left_out = |column: &usize| {
            dataset.channels[*column].form == Form::Numbers
                && self.scores[*column] <= MEASURED
                && !named.contains(column)
        };
        let columns = Vec::from_iter((0..headings.len()).filter(is_left_out));
        let listed = |column: &usize| in_list(&heading::reference(&headings, *column), *column);
        (!columns.is_empty()).then(|| Doubt::ColumnsLeftOut {
            titles: columns.iter().map(|column| dataset.title(*column)).collect(),
            references: Vec::from_iter(columns.iter().map(listed)).join(","),
        })
    }

    /// The rule for asking. The name of a load settles the choice, and a vague name does unless another is as good. Where
    /// the name says less, any column that could be the load is a rival, unless the `best` is its maximum.
    fn rivalry(&self, dataset: &Dataset, best: usize) -> Option<Concern> {
        let own = self.scores[best];
        let has_equal = self.others(best).any(|(_, score)| is_near(score, own));
        let is_rival = |(other, score)| score > PLAUSIBLE && !envelope::is_maximum_of(dataset, best, other);
        match () {
            _ if own == MISNAMED => Some(Concern::Unlikely),
            _ if has_equal && own <= VAGUE || own < VAGUE && self.others(best).any(is_rival) => {
                Some(Concern::NothingTells)
            }
            _ if has_equal => Some(Concern::Equals),
            _ => self.others(best).next().map(|_| Concern::Others),
        }
    }

    fn doubt(&self, dataset: &Dataset, best: usize, offers: &[Offer]) -> Option<Doubt> {
        let concern = shortfall::of(dataset, best).or_else(|| self.rivalry(dataset, best))?;
        let headings = dataset.headings();
        let is_offered = |offer: &Offer| match concern {
            Concern::Equals => heading::find(&headings, &offer.value)
                .is_some_and(|column| is_near(self.scores[column], self.scores[best])),
            _ => !matches!(concern, Concern::Others),
        };
        Some(Doubt::ValueColumn {
            column: dataset.title(best),
            among: 1 + self.others(best).count(),
            rivals: offers::rivals("value", offers, is_offered),
            concern,
        })
    }
}
