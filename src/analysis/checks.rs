//! Runs the checks on the headline, and gathers what they find. None of them can stop the answer.

use std::ops::Range;
use std::sync::Arc;

use super::outcomes::{Answered, Outcomes};
use super::working::PaperWorking;
use crate::diagnostics::Assumptions;
use crate::diagnostics::back_test::BackTest;
use crate::diagnostics::evidence::Evidence;
use crate::diagnostics::influence::{Influence, without_stretch};
use crate::extremes::fitted::Fitted;
use crate::extremes::life::Life;
use crate::finding::Finding;
use crate::ingest::times_meant;
use crate::models::recommended::{Posterior, posterior};
use crate::models::{Fit, Sample, Shape, model};
use crate::notice::{Result, Severity};
use crate::record::Kind;
use crate::settings::{Ask, ModelName, Settings};
use crate::time::{Instant, YEAR};

#[derive(Clone)]
pub(crate) struct Checks {
    pub assumptions: Arc<Assumptions>,
    pub back_test: Result<Arc<BackTest>>,
    pub influence: Arc<Influence>,
    /// The selected model without the stretch that stands apart, if there is one.
    without_stretch: Option<Fitted>,
    /// The times of the peaks that the user has vouched for.
    kept: Vec<Range<Instant>>,
}

impl Checks {
    /// # Errors
    ///
    /// If a time in `keep` cannot be read.
    pub(super) fn of(sample: &Sample, own: &Settings, outcomes: &Outcomes) -> Option<Result<Self>> {
        let headline = model(outcomes.headline?);
        let times = sample.settings.keep.iter().flatten().filter(|item| !item.is_empty());
        let kept: Result<_> = times.map(|item| times_meant("keep", item, sample.record.quantity.clock)).collect();
        let assumptions = Assumptions::of(sample);
        Some(kept.map(|kept| Self {
            without_stretch:
                assumptions.stretch.as_ref().and_then(|found| without_stretch(sample, own, headline, found.span)),
            assumptions,
            back_test: BackTest::of(sample, own, headline),
            influence: Influence::of(sample, own, headline),
            kept,
        }))
    }

    /// Within each severity, the most serious comes first.
    pub(super) fn findings(&self, sample: &Sample, outcomes: &Outcomes, paper: Option<&PaperWorking>) -> Vec<Finding> {
        let Some(headline) = outcomes.headline.and_then(|name| outcomes.get(name)) else { return Vec::new() };
        let (record, ranking, asked) = (sample.record, &*sample.ranking(), headline.design.asked(sample.settings.ask));
        let Some(evidence) = Evidence::new(record, ranking, &headline.fit, &asked) else {
            return vec![Finding::ChecksFailed(vec!["the fit at this return period"])];
        };
        let against_rival = |judged: &Answered| {
            let rival = model(judged.model).rival(record.quantity.kind);
            let fit = outcomes.result(rival)?.as_ref().map(|answered| &answered.fit);
            // Far ahead, a trend that compounds says nothing against a straight one. They meet at the record's end.
            if let (true, Ok(fit), Some(_)) = (model(rival).has_compound_trend(), fit, judged.fit.fitted.life()) {
                let stopped = |fit: &Fit| Fit {
                    fitted: fit.fitted.living(|life| Life { trend_goes_on: false, ..life }),
                    ..fit.clone()
                };
                return Evidence::new(record, ranking, &stopped(&judged.fit), &asked)?
                    .against(rival, Ok(&stopped(fit)));
            }
            Evidence::new(record, ranking, &judged.fit, &asked)?.against(rival, fit)
        };
        let of_the_paper = match outcomes.result(ModelName::Paper).filter(|_| record.quantity.kind != Kind::Maxima) {
            Some(Err(_)) if evidence.has_reached_zero() => Vec::new(),
            Some(Err(error)) => vec![Finding::NoPaperFigure(error.clone())],
            Some(Ok(answered)) => {
                let (tail, frechet) = (against_rival(answered), paper.and_then(PaperWorking::finding));
                let is_heavy = tail.as_ref().is_some_and(Finding::is_heavy_tail);
                match headline.model {
                    ModelName::Paper => {
                        Vec::from_iter(frechet.map(|finding| if is_heavy { finding.repeated() } else { finding }))
                    }
                    _ => {
                        tail.into_iter().chain(frechet).map(|finding| Finding::OfThePaper(Box::new(finding))).collect()
                    }
                }
            }
            None => Vec::new(),
        };
        let is_kept = |time: Instant| self.kept.iter().any(|times| times.contains(&time));
        let stretch = evidence.stretch(&self.assumptions, self.without_stretch.as_ref(), is_kept);
        // A spoiled stretch also looks like a change, and holds the largest peaks.
        let is_spoiled = stretch.as_ref().is_some_and(|found| found.severity() == Severity::Serious);
        let unless_spoiled = |finding: Finding| if is_spoiled { finding.repeated() } else { finding };
        let changes = evidence.change(&self.assumptions);
        let back_test = self.back_test.as_ref().ok().and_then(|test| evidence.back_test(test, headline.model));
        // A record that changes fails its back-test for that very reason.
        let is_stationary = changes.is_empty() && evidence.frame().is_none() && !is_spoiled;
        let back_test = back_test.map(|finding| if is_stationary { finding } else { finding.repeated() });
        let largest = evidence.largest_peaks(&self.influence, is_kept);
        // A peak far beyond the rest also throws a free shape, and sets the record against the prior.
        let is_thrown =
            matches!((&largest, headline.fit.shape), (Some(Finding::Glitch { .. }), Shape::Posterior { .. }));
        let of_the_tail = |finding: Finding| if is_thrown || is_spoiled { finding.repeated() } else { finding };
        let posterior = stationary_posterior(sample, headline);
        let mut reach = evidence.extrapolation();
        if let Some(Finding::LongExtrapolation { if_longer, .. }) = reach.as_mut().filter(|_| !is_thrown && !is_spoiled)
        {
            let ideal = posterior.as_ref().and_then(|posterior| posterior.if_longer(sample.confidence()));
            *if_longer = ideal.and_then(|ideal| evidence.if_longer(&ideal)).unwrap_or_default();
        }
        let names_seasons =
            matches!(reach, Some(Finding::LongExtrapolation { misses_seasons: true, horizon, .. }) if horizon >= YEAR);
        let faults = evidence.unmeasured(sample).into_iter().chain(stretch).chain(largest.map(unless_spoiled));
        let doubts = [
            evidence.at_the_bound(sample.upper_bound()),
            evidence.rounding().filter(|_| sample.asked().0.limit.is_none()),
            against_rival(headline).map(of_the_tail),
            evidence.prior().map(of_the_tail),
            back_test,
            reach,
            evidence.part_of_year().filter(|_| !names_seasons),
            evidence.few_events(),
            self.failed(outcomes, headline.model, record.quantity.kind),
            evidence.cycles(&self.assumptions),
        ];
        let of_the_index =
            |finding| if asked.ask == Ask::Beta { finding } else { Finding::OfTheIndex(Box::new(finding)) };
        faults
            .chain(evidence.unexplained(changes).into_iter().map(unless_spoiled))
            .chain(evidence.terms(sample, headline.model))
            .chain(against_the_index(sample, outcomes, headline, posterior.as_deref()).into_iter().map(of_the_index))
            .chain(doubts.into_iter().flatten())
            .chain(of_the_paper)
            .collect()
    }

    fn failed(&self, outcomes: &Outcomes, headline: ModelName, kind: Kind) -> Option<Finding> {
        let fails = |name: ModelName| {
            // One that had to drop the answer's terms is no check on them.
            let lacks_terms = |answered: &Answered| answered.fit.refusal.is_some();
            let has_all = !outcomes.get(headline).is_some_and(lacks_terms) && name == model(headline).rival(kind);
            model(name).applies_to(kind) && outcomes.get(name).is_none_or(|other| has_all && lacks_terms(other))
        };
        let checks = [
            ("the recommended model", fails(ModelName::Recommended)),
            ("the GPD", fails(ModelName::Gpd)),
            ("the GEV", fails(ModelName::Gev)),
            ("the back-test", !self.back_test.as_ref().is_ok_and(|test| test.prediction(headline).is_some())),
            ("the test for a trend", self.assumptions.change_in_peaks.is_none()),
            ("the fit without the largest peak", self.influence.without.is_none()),
        ];
        let names: Vec<&str> = checks.into_iter().filter(|(_, failed)| *failed).map(|(name, _)| name).collect();
        (!names.is_empty()).then_some(Finding::ChecksFailed(names))
    }
}

/// That of the `headline`, if it has one and its loads do not change.
fn stationary_posterior(sample: &Sample, headline: &Answered) -> Option<Arc<Posterior>> {
    let is_plain = headline.fit.regression.is_none() && headline.fit.fitted.life().is_none();
    (headline.method().has_prior() && is_plain).then(|| posterior(sample).ok()).flatten()
}

/// None unless there is a β.
fn against_the_index(
    sample: &Sample,
    outcomes: &Outcomes,
    headline: &Answered,
    posterior: Option<&Posterior>,
) -> Vec<Finding> {
    let (ranking, asked) = (sample.ranking(), headline.design.asked(Some(Ask::Beta)));
    let evidence = (asked.ask == Ask::Beta).then(|| Evidence::new(sample.record, &ranking, &headline.fit, &asked));
    let Some(evidence) = evidence.flatten() else { return Vec::new() };
    let others = outcomes.models.iter().filter_map(|(_, result)| result.as_ref().ok());
    // A trend that compounds is soon beyond comparison.
    let others = others.filter(|other| !other.method().has_compound_trend() || other.fit.fitted.life().is_none());
    let others = others.map(|other| (other.model, &other.fit, &*other.design));
    let findings =
        [evidence.other_indices(&headline.design, others), evidence.index_from_prior(&headline.design, posterior)];
    findings.into_iter().flatten().collect()
}
