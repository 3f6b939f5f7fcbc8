//! Findings about terms, censored and historical data: what was asked, what was fitted, and what that leaves unexplained.

use statrs::distribution::{Binomial, DiscreteCDF};

use super::evidence::Evidence;
use crate::calendar::months_seen;
use crate::extremes::path::Frame;
use crate::finding::{Finding, HistoryRow, OfChange};
use crate::format;
use crate::models::regression::{Cause, History, Period, Regression};
use crate::models::{Sample, model};
use crate::numeric::extent;
use crate::record::{Clock, Tail};
use crate::settings::{Limit, ModelName, Trend};
use crate::time::{MONTH, YEAR};

/// A residual test must be this clear to put a fit in doubt.
const SIGNIFICANCE: f64 = 0.005;
/// With more than this share of the peaks known only as bounds, what was measured is no part of the tail.
const MOST_BOUNDS: f64 = 0.3;

impl Evidence<'_> {
    fn regression(&self) -> Option<&Regression> {
        self.answer.regression.as_deref()
    }

    /// The terms of the answer, if it has any.
    pub fn frame(&self) -> Option<Frame> {
        self.regression().map(|found| found.frame).filter(|frame| !frame.terms().is_empty())
    }

    /// The `changes` that the record shows, less what a trend or a covariate accounts for.
    pub fn unexplained(&self, changes: Vec<Finding>) -> Vec<Finding> {
        let follows = |found: &&Regression| found.frame.has_slope();
        let Some(found) = self.regression().filter(follows) else { return changes };
        let left = |finding: Finding| match finding {
            _ if found.residuals.of_time < SIGNIFICANCE => Some(finding),
            Finding::PeaksChange(course) if found.frame.has_trend => {
                course.step.map(OfChange::StepUnderTrend).map(Finding::OfChange)
            }
            _ => None,
        };
        changes.into_iter().filter_map(left).collect()
    }

    /// The terms of the answer, if they hold a slope and leave no change in time unexplained.
    pub fn explains_all_change(&self) -> Option<Frame> {
        self.regression()
            .filter(|found| found.residuals.of_time >= SIGNIFICANCE)
            .map(|found| found.frame)
            .filter(Frame::has_slope)
    }

    /// Peaks at the sensor's limit, other censored and historical data.
    pub fn unmeasured(&self, sample: &Sample) -> Vec<Finding> {
        let (asked, tail, is_fitted) =
            (&sample.asked().0, self.record.quantity.tail, self.answer.looks_past_the_readings());
        let are_many = |bounds: usize| bounds as f64 > MOST_BOUNDS * self.record.len() as f64;
        let clipped = asked.limit.map(|limit| {
            let (peaks, level) = (self.ranking.above(limit.next_down()), tail.load(limit));
            Finding::Clipped {
                peaks,
                level,
                is_fitted,
                are_many: are_many(peaks),
                is_confirmed: sample.settings.limit == Some(Limit(Some(level))),
            }
        });
        let count = self.record.bounds.len();
        let bounds = self.record.bounds.first().map(|first| OfChange::Bounds {
            count,
            at_least: tail.load(first.at_least),
            is_fitted,
            are_many: are_many(
                asked.count_bounds(self.record.times.iter().copied().zip(self.record.peaks.iter().copied())),
            ),
        });
        // Readings that the file marks as bounds make a pile of their own.
        let is_marked = |limit: f64| self.record.bounds.iter().any(|bound| bound.at_least >= limit);
        let clipped = clipped.filter(|_| sample.settings.limit.is_some() || !asked.limit.is_some_and(is_marked));
        let history = &asked.history;
        let known = history.periods.first().map(|first| OfChange::History {
            loads: history.events.len(),
            years: history.periods.iter().map(|period| period.length.years()).sum(),
            level: first.level,
            is_assumed: history.is_assumed,
            is_fitted,
        });
        let ordinary = (history.left_out > 0).then_some(OfChange::OrdinaryHistory(history.left_out));
        let conflict = self.history_conflict(history, asked.frame.has_trend).filter(|_| is_fitted);
        // Bulletin 17C takes the rows as they stand, and refuses those that clash.
        let as_it_is_taken = |row: HistoryRow| match (self.answer.floods(), row) {
            (Some(floods), HistoryRow::InNoPeriod(year)) => {
                floods.is_stray(year).then_some(HistoryRow::AsIfGauged(year))
            }
            (Some(_), HistoryRow::Overlapping(_)) => None,
            _ => Some(row),
        };
        let faults = history.faults.iter().copied().filter_map(as_it_is_taken).map(OfChange::HistoryRow);
        clipped
            .into_iter()
            .chain(faults.chain([conflict, bounds, known, ordinary].into_iter().flatten()).map(Finding::OfChange))
            .collect()
    }

    /// For the period whose silence is hardest to believe, given how many years of the record exceed its level.
    fn history_conflict(&self, history: &History, has_trend: bool) -> Option<OfChange> {
        let record = self.record;
        let test = |(place, &Period { level, threshold, length }): (usize, &Period)| {
            let above = record.times.iter().zip(&record.peaks).filter(|(_, peak)| **peak > threshold);
            let mut years = Vec::from_iter(above.map(|(time, _)| time.in_units_of(YEAR).floor()));
            years.dedup();
            let known =
                history.events.iter().filter(|event| event.period == place && event.between[1] >= threshold).count();
            let share = record.exposure / (record.exposure + length);
            let p = Binomial::new(share, (years.len() + known) as u64).ok()?.sf(years.len().checked_sub(1)? as u64);
            Some((p, level, years.len(), known))
        };
        let tests = history.periods.iter().enumerate().filter_map(test);
        let (p, level, in_record, in_history) = tests.min_by(|one, other| one.0.total_cmp(&other.0))?;
        (p < 0.01).then_some(OfChange::HistoryConflict {
            level,
            in_record,
            in_history,
            is_severe: p < 0.001 && !has_trend,
        })
    }

    /// `headline` names the model of the answer.
    pub fn terms(&self, sample: &Sample, headline: ModelName) -> Vec<Finding> {
        let asked = sample.asked();
        let mut findings = Vec::from_iter(asked.1.iter().chain(&self.answer.refusal).cloned().map(OfChange::Refused));
        let wants_change =
            !asked.0.frame.terms().is_empty() || sample.settings.growth.is_some_and(|growth| growth != 0.0);
        findings
            .extend((wants_change && !model(headline).takes_terms()).then_some(OfChange::StaysStationary(headline)));
        let settings = sample.settings;
        let idle = [
            (settings.covariate_value.is_some() && settings.covariate.is_none(), "covariate_value", "covariate"),
            (settings.trend_after.is_some() && settings.trend != Some(Trend::Linear), "trend_after", "trend"),
            (settings.regional_skew.is_some() && sample.record.quantity.tail == Tail::Lower, "regional_skew", "flood"),
        ];
        findings
            .extend(idle.into_iter().filter(|(is_idle, ..)| *is_idle).map(|(_, key, term)| OfChange::Idle(key, term)));
        if let Some(Regression { terms, residuals, .. }) = self.regression().filter(|_| self.frame().is_some()) {
            let key_of_season = if sample.settings.season.is_some() { "season" } else { "months" };
            let causes = [
                (Cause::Trend, "a trend", "trend"),
                (Cause::Covariate, "the covariate", "covariate"),
                (Cause::Season, "a season", key_of_season),
            ];
            let lacks_support =
                |cause| terms.iter().any(|term| term.cause == Some(cause) && term.supported == Some(false));
            findings.extend(
                causes
                    .into_iter()
                    .filter(|(cause, ..)| lacks_support(*cause))
                    .map(|(_, words, key)| OfChange::Unsupported(words, key)),
            );
            let tests = [
                (Some(residuals.of_time), "the loads through the record"),
                (residuals.of_season, "the large loads through the season"),
                (Some(residuals.of_sizes), "the sizes of the loads"),
            ];
            findings.extend(
                tests
                    .into_iter()
                    .find(|(p, _)| p.is_some_and(|p| p < SIGNIFICANCE))
                    .map(|(_, what)| OfChange::Misfit(what)),
            );
        }
        if let Some(life) = self.answer.fitted.life() {
            let (beyond, record) =
                (life.start + self.asked.horizon - life.frame.extent.end, life.frame.extent.length());
            if let Some((covariate, value)) = asked.0.covariate.as_ref().zip(life.frame.covariate.and(life.covariate)) {
                let range @ [least, most] = extent(covariate.values.iter().copied());
                let beyond = (least - value).max(value - most) / (most - least);
                findings.extend((beyond > 0.0).then_some(OfChange::CovariateOutside { value, range, beyond }));
            }
            let goes_far = life.frame.has_trend && life.trend_goes_on && beyond > record / 4.0;
            findings.extend(goes_far.then_some(OfChange::TrendGoesOn { beyond, record }));
        }
        findings.into_iter().map(Finding::OfChange).collect()
    }

    /// For a horizon that reaches into months which the record has not seen.
    pub fn part_of_year(&self) -> Option<Finding> {
        let unseen = (self.record.quantity.clock == Clock::Calendar && self.asked.reach() > MONTH)
            .then(|| months_seen(self.record))?
            .map(|seen| !seen);
        let count = unseen.iter().filter(|unseen| **unseen).count();
        (2..12).contains(&count).then(|| Finding::OfChange(OfChange::PartOfYear(format::months(unseen))))
    }
}
