//! Runs the checks on the headline, and gathers what they find. None of them can stop the answer.

use std::ops::Range;
use std::sync::Arc;

use super::outcomes::{Answered, Outcomes};
use super::working::PaperWorking;
use crate::diagnostics::Assumptions;
use crate::diagnostics::back_test::BackTest;
use crate::diagnostics::evidence::Evidence;
use crate::diagnostics::influence::Influence;
use crate::extremes::life::Life;
use crate::finding::Finding;
use crate::ingest::times_meant;
use crate::models::{Fit, Sample, Shape, model};
use crate::notice::Result;
use crate::record::Kind;
use crate::settings::{Ask, ModelName, Settings};
use crate::time::{Instant, YEAR};

#[derive(Clone)]
pub(crate) struct Checks {
    pub assumptions: Arc<Assumptions>,
    pub back_test: Result<Arc<BackTest>>,
    pub influence: Arc<Influence>,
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
        Some(kept.map(|kept| Self {
            assumptions: Assumptions::of(sample),
            back_test: BackTest::of(sample, own),
            influence: Influence::of(sample, own, headline),
            kept,
        }))
    }

    /// Within each severity, the most serious comes first.
    pub(super) fn findings(&self, sample: &Sample, outcomes: &Outcomes, paper: Option<&PaperWorking>) -> Vec<Finding> {
        let Some((headline, horizon)) =
            outcomes.headline.and_then(|name| outcomes.get(name)).map(|answer| (answer, answer.horizon()))
        else {
            return Vec::new();
        };
        let (record, ranking) = (sample.record, &*sample.ranking());
        let evidence = Evidence { record, ranking, answer: &headline.fit, horizon };
        let against_rival = |judged: &Answered| {
            let rival = model(judged.model).rival(record.quantity.kind);
            let fit = outcomes.result(rival)?.as_ref().map(|answered| &answered.fit);
            // Far ahead, a trend that compounds says nothing against a straight one. They meet at the record's end.
            if let (true, Ok(fit), Some(_)) = (model(rival).has_compound_trend(), fit, judged.fit.fitted.life()) {
                let stopped = |fit: &Fit| Fit {
                    fitted: fit.fitted.living(|life| Life { trend_goes_on: false, ..life }),
                    ..fit.clone()
                };
                return Evidence { answer: &stopped(&judged.fit), ..evidence }.against(rival, Ok(&stopped(fit)));
            }
            Evidence { answer: &judged.fit, ..evidence }.against(rival, fit)
        };
        let of_the_paper = match outcomes.result(ModelName::Paper).filter(|_| record.quantity.kind != Kind::Maxima) {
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
        let changes = evidence.change(&self.assumptions);
        let back_test = self.back_test.as_ref().ok().and_then(|test| evidence.back_test(test, headline.model));
        // A record that changes fails its back-test for that very reason.
        let back_test = back_test
            .map(|finding| if changes.is_empty() && evidence.frame().is_none() { finding } else { finding.repeated() });
        let is_kept = |time: Instant| self.kept.iter().any(|times| times.contains(&time));
        let largest = evidence.largest_peaks(&self.influence, is_kept);
        // A peak far beyond the rest also throws a free shape, and sets the record against the prior.
        let is_thrown =
            matches!((&largest, headline.fit.shape), (Some(Finding::Glitch { .. }), Shape::Posterior { .. }));
        let of_the_tail = |finding: Finding| if is_thrown { finding.repeated() } else { finding };
        let period = outcomes.questions.filter(|_| sample.settings.ask == Some(Ask::Level));
        let reach = period.map_or(horizon, |questions| questions.return_period);
        let reach = Evidence { horizon: reach, ..evidence }.extrapolation();
        let names_seasons =
            matches!(reach, Some(Finding::LongExtrapolation { misses_seasons: true, horizon, .. }) if horizon >= YEAR);
        let faults = evidence.unmeasured(sample).into_iter().chain(largest);
        let doubts = [
            against_rival(headline).map(of_the_tail),
            evidence.prior().map(of_the_tail),
            back_test,
            reach,
            evidence.part_of_year().filter(|_| !names_seasons),
            evidence.few_events(),
            self.failed(outcomes, headline.model, record.quantity.kind),
            evidence.cycles(&self.assumptions),
        ];
        faults
            .chain(evidence.unexplained(changes))
            .chain(evidence.terms(sample, headline.model))
            .chain(doubts.into_iter().flatten())
            .chain(of_the_paper)
            .collect()
    }

    fn failed(&self, outcomes: &Outcomes, headline: ModelName, kind: Kind) -> Option<Finding> {
        let fails = |name: ModelName| model(name).applies_to(kind) && outcomes.get(name).is_none();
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
