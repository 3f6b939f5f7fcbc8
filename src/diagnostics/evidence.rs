//! From the tests' results to findings. Each needs evidence beyond chance and an effect that matters, since in a long
//! record every departure from a model is significant.

use super::Assumptions;
use super::back_test::BackTest;
use super::change::Change;
use super::influence::Influence;
use crate::calendar::months_seen;
use crate::extremes::blocks::FEWEST_BLOCKS;
use crate::finding::{Course, Finding, Outliers, Rival};
use crate::format;
use crate::models::regression::SHORTEST_FOR_A_TREND;
use crate::models::{Fit, Shape};
use crate::notice::{Cause, Error};
use crate::record::FEWEST_EVENTS;
use crate::record::{Clock, Kind, Load, Ranking, Record};
use crate::settings::ModelName;
use crate::time::{DAY, Duration, Instant, YEAR};

/// The signed root of the likelihood ratio beyond which a tail is called heavy: a one-sided test at 10%.
const HEAVY_Z: f64 = 1.3;
/// A fit to under `SMALL_SAMPLE` values is tested at 5%, since searching for its threshold makes chance findings likelier.
const SMALL_SAMPLE_Z: f64 = 1.65;
const SMALL_SAMPLE: usize = 200;
/// Calling a tail light invites a smaller design load, so it takes more evidence.
const LIGHT_Z: f64 = 2.0;
const SHAPE_EFFECT: f64 = 0.05;
/// A difference matters from this share of the distance between the median peak and the answer.
const LOAD_EFFECT: f64 = 0.15;
/// An exponential tail leaves a gap of this many scales below its largest peak in one record in twenty.
const UNUSUAL_GAP: f64 = 3.0;
/// A model cannot account for a peak to which it gives less than this chance in a record of the same length.
const UNEXPLAINED: f64 = 0.01;
/// Peaks multiply the answer if its height above the median peak is this many times that without them.
const MULTIPLIED: f64 = 1.5;
/// The standard deviations between the record's ξ and the prior's that call for caution, and that overturn the prior.
const CONFLICT_Z: [f64; 2] = [2.0, 3.5];
/// A horizon of more than this many record lengths calls for caution.
const LONG_EXTRAPOLATION: f64 = 4.0;
/// The record lengths beyond which no model is known to hold. The simulated study tries the recommended one at 2,500.
const UNTESTED: f64 = 1000.0;
const UNTESTED_WITH_PRIOR: f64 = 3000.0;

/// A model's answer, and the record that it is judged by.
pub(crate) struct Evidence<'a> {
    pub record: &'a Record,
    pub ranking: &'a Ranking,
    pub answer: &'a Fit,
    /// The longest.
    pub horizon: Duration,
}

impl Evidence<'_> {
    fn signed(&self, load: f64) -> Load {
        self.record.quantity.tail.load(load)
    }

    /// How far `load` lies above the answer, as a share of the answer's height above the median peak.
    fn effect(&self, load: f64) -> f64 {
        let median = self.answer.fitted.median(self.horizon);
        (load - median) / (median - self.ranking.quantile(0.5)).max(5.0 * self.answer.fitted.outline().scale)
    }

    fn course<T: Copy>(&self, change: &Option<Change<T>>) -> Option<Course<T>> {
        change.as_ref().filter(|change| change.matters).map(|change| Course {
            levels: change.levels,
            step: change.is_step.then(|| format::rough_moment(change.moment, self.record)),
            may_be_seasonal: (30.0 * DAY..2.0 * YEAR).contains(&self.record.extent().length()),
            allows_trend: self.record.extent().length() >= SHORTEST_FOR_A_TREND,
        })
    }

    pub fn change(&self, assumptions: &Assumptions) -> Vec<Finding> {
        let peaks = self.course(&assumptions.change_in_peaks).map(Finding::PeaksChange);
        let rate = self
            .course(&assumptions.change_in_rate)
            .map(|course| Finding::RateChange { course, mean_per_second: self.record.rate_per_second() });
        let rate = rate.map(|rate| if peaks.is_some() { rate.repeated() } else { rate });
        peaks.into_iter().chain(rate).collect()
    }

    pub fn prior(&self) -> Option<Finding> {
        let Shape::Posterior { conflict: z } = self.answer.shape else { return None };
        (z.abs() > CONFLICT_Z[0]).then_some(Finding::PriorConflict { z, is_severe: z > CONFLICT_Z[1] })
    }

    /// What the fit of another `model` says of the answer.
    pub fn against(&self, model: ModelName, other: Result<&Fit, &Error>) -> Option<Finding> {
        let terms = |fit: &Fit| fit.regression.as_ref().map(|found| found.frame.terms());
        let Fit { fitted, shape, .. } = match other {
            // They answer different questions.
            Ok(fit)
                if terms(fit) != terms(self.answer)
                    || fit.fitted.life().is_some() != self.answer.fitted.life().is_some() =>
            {
                return None;
            }
            Ok(fit) => fit,
            // Under a prior, a runaway tail shows as a conflict with that prior, if it is more than chance.
            Err(error) => {
                return (error.is(Cause::RunawayFit) && matches!(self.answer.shape, Shape::Assumed))
                    .then_some(Finding::RunawayTail);
            }
        };
        let median = Some(fitted.median(self.horizon)).filter(|&median| median >= fitted.floor_over(self.horizon))?;
        let [low, high] = fitted.load_interval(Some(self.horizon), median, &|curve| curve.median(self.horizon))?;
        let (effect, excludes_answer) =
            (self.effect(median), !(low..=high).contains(&self.answer.fitted.median(self.horizon)));
        let (median, reach) = (self.signed(median), self.signed(high));
        let rival = Rival {
            model,
            shape: fitted.outline().shape,
            median,
            reach,
            is_more_severe: effect > 0.0,
            excludes_answer,
        };
        if let (Shape::Assumed, &Shape::Estimated { z, values, at_the_top, .. }) = (self.answer.shape, shape) {
            let is_heavy =
                z > if values < SMALL_SAMPLE { SMALL_SAMPLE_Z } else { HEAVY_Z } && rival.shape > SHAPE_EFFECT;
            // A Fréchet answer already allows for a heavy tail, unless the cross-check goes higher still.
            if is_heavy && (effect > 0.0 || !excludes_answer && self.answer.fitted.outline().shape == 0.0) {
                let fades = values >= SMALL_SAMPLE && at_the_top.is_some_and(|top| top < SHAPE_EFFECT / 2.0);
                return Some(Finding::HeavyTail { rival, fades });
            }
            if z < -LIGHT_Z && effect < -LOAD_EFFECT {
                return Some(Finding::LightTail(rival));
            }
        }
        let least = match self.answer.shape {
            _ if excludes_answer => LOAD_EFFECT,
            // That a free shape scatters widely is the very reason for the prior.
            Shape::Posterior { .. } => f64::INFINITY,
            _ => 3.0 * LOAD_EFFECT,
        };
        (effect.abs() > least).then_some(Finding::ModelsDisagree(rival))
    }

    /// `is_kept` tells whether the user has vouched for the peak at a time.
    pub fn largest_peaks(&self, influence: &Influence, is_kept: impl Fn(Instant) -> bool) -> Option<Finding> {
        let Influence { peaks, next, stands_apart, without } = influence;
        let least = peaks.iter().map(|(_, peak)| *peak).reduce(f64::min)?;
        let outliers = Outliers {
            largest: self.signed(self.ranking.largest()),
            next: self.signed(*next),
            times: peaks.iter().map(|(time, _)| format::written_moment(*time, self.record.quantity.clock)).collect(),
            kept: peaks.iter().all(|(time, _)| is_kept(*time)),
        };
        let median_without = without.as_ref().map(|rest| rest.median(self.horizon));
        let effect = median_without.map_or(0.0, |median| self.effect(median));
        let is_foreign =
            without.as_ref().is_none_or(|rest| rest.exceedance_in_record(self.record.exposure, least) < UNEXPLAINED);
        if is_foreign && (*stands_apart || effect < 1.0 / MULTIPLIED - 1.0) {
            return Some(Finding::Glitch { outliers, without: median_without.map(|median| self.signed(median)) });
        }
        if self.answer.fitted.exceedance_in_record(self.record.exposure, self.ranking.largest()) < UNEXPLAINED {
            return Some(Finding::UnexplainedPeak(outliers));
        }
        let rest = without.as_ref()?;
        let is_unusual = rest.rate_in_record(*next) > UNUSUAL_GAP.exp() * rest.rate_in_record(least);
        // Any short record leans on its largest peak, so a modest effect counts only if that peak is unusual.
        let matters = effect.abs() > if is_unusual { LOAD_EFFECT } else { 2.0 * LOAD_EFFECT };
        matters.then_some(Finding::OnePeak { outliers, without: self.signed(median_without?) })
    }

    pub fn back_test(&self, test: &BackTest, model: ModelName) -> Option<Finding> {
        let (missed, blocks) = (test.prediction(model)?.above_95, test.blocks);
        (missed >= 4 && 4 * missed >= blocks).then_some(Finding::BackTest { missed, blocks })
    }

    pub fn extrapolation(&self) -> Option<Finding> {
        extrapolation(self.horizon, self.record.exposure, self.misses_seasons(), self.answer.shape)
    }

    fn misses_seasons(&self) -> bool {
        if self.record.quantity.clock != Clock::Calendar || !(0.9 * YEAR..100.0 * YEAR).contains(&self.record.spanned())
        {
            return self.record.spanned() < 0.9 * YEAR;
        }
        months_seen(self.record).iter().filter(|&&seen| seen).count() < 11
    }

    pub fn few_events(&self) -> Option<Finding> {
        let (count, of_maxima) = (self.record.len(), self.record.quantity.kind == Kind::Maxima);
        let is_uncheckable = count < FEWEST_EVENTS && self.record.exposure < FEWEST_BLOCKS as f64 * YEAR && !of_maxima;
        (count < if of_maxima { 25 } else { 100 }).then_some(Finding::FewEvents { count, of_maxima, is_uncheckable })
    }

    /// A cycle does no harm where the record saw all of it, and the horizon holds a whole turn.
    pub fn cycles(&self, assumptions: &Assumptions) -> Option<Finding> {
        let cycles = || {
            assumptions
                .cycles
                .iter()
                .filter(|cycle| cycle.matters() && self.frame().and_then(|frame| frame.cycle) != Some(cycle.length))
        };
        let averages_out = cycles().all(|cycle| cycle.is_seen_whole() && self.horizon >= 0.99 * cycle.length);
        cycles().next().map(|_| Finding::Cycle { periods: cycles().map(|cycle| cycle.period).collect(), averages_out })
    }
}

/// The finding for a `horizon` far beyond an `exposure`.
pub(crate) fn extrapolation(
    horizon: Duration,
    exposure: Duration,
    misses_seasons: bool,
    shape: Shape,
) -> Option<Finding> {
    let ratio = horizon / exposure;
    let is_untested = ratio > if matches!(shape, Shape::Posterior { .. }) { UNTESTED_WITH_PRIOR } else { UNTESTED };
    (ratio > LONG_EXTRAPOLATION || misses_seasons && horizon >= YEAR && ratio > 1.0)
        .then_some(Finding::LongExtrapolation { horizon, exposure, misses_seasons, is_untested })
}
