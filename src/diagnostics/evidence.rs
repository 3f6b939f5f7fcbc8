//! From the tests' results to findings. Each needs evidence beyond chance and an effect that matters, since in a long
//! record every departure from a model is significant.

use super::Assumptions;
use super::back_test::BackTest;
use super::change::Change;
use super::influence::Influence;
use super::stretch::Stretch;
use crate::calendar::months_seen;
use crate::design::asked::AskedFigure;
use crate::extremes::blocks::FEWEST_BLOCKS;
use crate::extremes::fitted::Fitted;
use crate::extremes::threshold::tail_count;
use crate::finding::{ApartStretch, Course, Finding, Outliers, Quote, Rival};
use crate::format;
use crate::models::recommended::LONGER;
use crate::models::regression::SHORTEST_FOR_A_TREND;
use crate::models::{Annual, Fit, Shape};
use crate::notice::{Cause, Error};
use crate::numeric::extent;
use crate::record::FEWEST_EVENTS;
use crate::record::{Clock, Kind, Load, Ranking, Record};
use crate::settings::{Ask, ModelName};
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
/// The same for β. A half moves the probability of failure about fivefold.
pub(super) const BETA_EFFECT: f64 = 0.5;
/// A stretch that stands apart is most likely a fault, so a smaller difference counts.
const STRETCH_EFFECT: f64 = 0.05;
/// A cross-check has run away if it lies this far beyond the answer, whatever its interval.
const RUNAWAY_EFFECT: f64 = 2.0;
/// The numbers of different values among the largest peaks that give no shape at all, and a poor one.
const COARSE: [usize; 2] = [3, 4];
/// A peak beyond the answer is named if the model gives it less than this chance in a record of the same length.
const RARE: f64 = 0.15;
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
#[derive(Clone, Copy)]
pub(crate) struct Evidence<'a> {
    pub record: &'a Record,
    pub ranking: &'a Ranking,
    pub answer: &'a Fit,
    pub asked: &'a AskedFigure,
    /// The answer's figure, as [`AskedFigure::severity`] gives it.
    severity: f64,
}

impl<'a> Evidence<'a> {
    /// `None` if `answer` has no such figure.
    pub fn new(record: &'a Record, ranking: &'a Ranking, answer: &'a Fit, asked: &'a AskedFigure) -> Option<Self> {
        Some(Self { record, ranking, answer, asked, severity: asked.severity(&answer.fitted)? })
    }

    pub(super) fn signed(&self, load: f64) -> Load {
        self.record.quantity.tail.load(load)
    }

    /// How far a `severity` lies beyond the answer's. For a load, it is a share of the answer's height above the median peak.
    fn effect(&self, severity: f64) -> f64 {
        let height = (self.severity - self.ranking.quantile(0.5)).max(5.0 * self.answer.fitted.outline().scale);
        (severity - self.severity) / if self.asked.ask == Ask::Beta { BETA_EFFECT / LOAD_EFFECT } else { height }
    }

    /// Such minima have no tail left to judge.
    pub fn has_reached_zero(&self) -> bool {
        self.answer.fitted.physical_range()[1] == 0.0 && self.ranking.largest() == 0.0
    }

    /// For a figure that is the user's `upper_bound` itself.
    pub fn at_the_bound(&self, bound: Option<f64>) -> Option<Finding> {
        bound
            .filter(|bound| self.asked.ask != Ask::Beta && self.severity >= *bound)
            .map(|bound| Finding::AtTheBound(self.signed(bound)))
    }

    fn course<T: Copy>(&self, change: &Option<Change<T>>) -> Option<Course<T>> {
        change.as_ref().filter(|change| change.matters).map(|change| Course {
            levels: change.levels,
            step: change.is_step.then(|| format::rough_moment(change.moment, self.record)),
            may_be_seasonal: (30.0 * DAY..2.0 * YEAR).contains(&self.record.extent().length()),
            allows_trend: self.record.extent().length() >= SHORTEST_FOR_A_TREND
                && !self.frame().is_some_and(|frame| frame.has_trend),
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
        (z.abs() > CONFLICT_Z[0] && !self.has_reached_zero())
            .then_some(Finding::PriorConflict { z, is_severe: z > CONFLICT_Z[1] })
    }

    /// Fits with other terms answer other questions.
    pub(super) fn is_comparable(&self, other: &Fit) -> bool {
        let terms = |fit: &Fit| (fit.regression.as_ref().map(|found| found.frame.terms()), fit.fitted.life().is_some());
        // Bulletin 17C takes in censored and historical data with no regression.
        let is_like_floods =
            |one: &Fit, other: &Fit| one.floods().is_some() && terms(other) == (Some(Vec::new()), false);
        terms(other) == terms(self.answer) || is_like_floods(other, self.answer) || is_like_floods(self.answer, other)
    }

    /// What the fit of another `model` says of the answer.
    pub fn against(&self, model: ModelName, other: Result<&Fit, &Error>) -> Option<Finding> {
        let Fit { fitted, shape, .. } = match other {
            Ok(fit) if !self.is_comparable(fit) => return None,
            Ok(fit) => fit,
            // Under a prior, a few peaks may run away by chance. With more, the prior would hide a real fault.
            Err(error) => {
                let is_severe = matches!(self.answer.shape, Shape::Assumed) || self.record.len() >= SMALL_SAMPLE;
                return error.is(Cause::RunawayFit).then_some(Finding::RunawayTail { is_severe });
            }
        };
        let severity = self.asked.severity(fitted)?;
        let [low, high] = self.asked.interval(fitted, severity)?;
        let (effect, excludes_answer) = (self.effect(severity), !(low..=high).contains(&self.severity));
        let rival = Rival {
            model,
            shape: fitted.outline().shape,
            figure: self.asked.quote(fitted)?,
            reach: self.asked.written(high),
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
            // β is held against every model at once.
            _ if self.asked.ask == Ask::Beta => f64::INFINITY,
            // No model can go lower.
            _ if self.has_reached_zero() && self.severity == 0.0 => f64::INFINITY,
            _ if excludes_answer => LOAD_EFFECT,
            // That a free shape scatters widely is the very reason for the prior.
            Shape::Posterior { .. } => RUNAWAY_EFFECT,
            _ => 3.0 * LOAD_EFFECT,
        };
        (effect.abs() > least).then_some(Finding::ModelsDisagree(rival))
    }

    /// `is_kept` tells whether the user has vouched for the peak at a time.
    pub fn largest_peaks(&self, influence: &Influence, is_kept: impl Fn(Instant) -> bool) -> Option<Finding> {
        let Influence { peaks, next, stands_apart, without } = influence;
        let least = peaks.iter().map(|(_, peak)| *peak).reduce(f64::min)?;
        // A dry day is no fault; and under a steep covariate, a large peak is only that of an extreme condition.
        let is_steep = self.answer.regression.as_ref().is_some_and(|found| found.has_steep_covariate());
        (!self.has_reached_zero() && (*stands_apart || !is_steep)).then_some(())?;
        let outliers = Outliers {
            largest: self.signed(self.ranking.largest()),
            next: self.signed(*next),
            times: peaks.iter().map(|(time, _)| format::written_moment(*time, self.record.quantity.clock)).collect(),
            kept: peaks.iter().all(|(time, _)| is_kept(*time)),
        };
        let effect = self.effect_of(without.as_ref()).unwrap_or(0.0);
        let figure_without = || self.asked.quote(without.as_ref()?);
        let is_foreign =
            without.as_ref().is_none_or(|rest| rest.exceedance_in_record(self.record.exposure, least) < UNEXPLAINED);
        if is_foreign && (*stands_apart || effect < 1.0 / MULTIPLIED - 1.0) {
            return Some(Finding::Glitch { outliers, without: figure_without() });
        }
        let chance = self.answer.fitted.exceedance_in_record(self.record.exposure, self.ranking.largest());
        if chance < UNEXPLAINED {
            return Some(Finding::UnexplainedPeak(outliers));
        }
        let is_unusual = |rest: &Fitted| rest.rate_in_record(*next) > UNUSUAL_GAP.exp() * rest.rate_in_record(least);
        // Any short record leans on its largest peak, so a modest effect counts only if that peak is unusual.
        let matters =
            effect.abs() > if without.as_ref().is_some_and(is_unusual) { LOAD_EFFECT } else { 2.0 * LOAD_EFFECT };
        if matters {
            return Some(Finding::OnePeak { outliers, without: figure_without()? });
        }
        let is_beyond = self.asked.ask != Ask::Beta && self.effect(self.ranking.largest()) > 2.0 * LOAD_EFFECT;
        let is_rare = is_beyond && chance < RARE && self.answer.fitted.life().is_none();
        let period = is_rare.then(|| self.answer.fitted.return_period(self.ranking.largest())).flatten()?;
        Some(Finding::RarePeak { outliers, period })
    }

    fn effect_of(&self, refit: Option<&Fitted>) -> Option<f64> {
        Some(self.effect(self.asked.severity(refit?)?))
    }

    /// `without` is the model of the rest of the record. A stretch at either end may be a change that is fitted, or a
    /// step that the test for one says better.
    pub fn stretch(
        &self,
        assumptions: &Assumptions,
        without: Option<&Fitted>,
        is_kept: impl Fn(Instant) -> bool,
    ) -> Option<Finding> {
        let Stretch { from, to, mean, mean_elsewhere, span } = assumptions.stretch.clone()?;
        let [is_first, is_last] = [self.record.times.first(), self.record.times.last()]
            .map(|time| time.is_some_and(|time| span.contains(*time)));
        let is_at_an_end = is_first || is_last;
        if self.explains_all_change().is_some_and(|frame| is_at_an_end || frame.covariate.is_some()) {
            return None;
        }
        let finding = Finding::Stretch(ApartStretch {
            ends: [from, to],
            span,
            means: [mean, mean_elsewhere],
            is_last,
            without: without.and_then(|rest| self.asked.quote(rest)),
            matters: without.and_then(|rest| self.asked.severity(rest)).is_none_or(|other| {
                // A low flow may be halved by a change that is small beside the ordinary flows.
                self.effect(other).abs() > STRETCH_EFFECT || (other / self.severity - 1.0).abs() > LOAD_EFFECT
            }),
            kept: is_kept(span.start.midpoint(span.end)),
        });
        let is_long = span.length() > self.record.extent().length() / 4.0;
        let is_a_step =
            is_at_an_end && is_long && self.course(&assumptions.change_in_peaks).is_some() && self.frame().is_none();
        Some(if is_a_step { finding.repeated() } else { finding })
    }

    /// Readings so coarse that the largest peaks take only a few values. A pile at a limit has its own finding.
    pub fn rounding(&self) -> Option<Finding> {
        let peaks = Some(tail_count(self.ranking.len())).filter(|peaks| *peaks >= FEWEST_EVENTS)?;
        let mut values = self.ranking.ascending()[self.ranking.len() - peaks..].to_vec();
        values.dedup();
        (values.len() <= COARSE[1] && !self.has_reached_zero()).then_some(())?;
        let below = self.record.peaks.iter().chain(&self.record.highs.values).filter(|load| **load < values[0]);
        let all = [&[extent(below.copied())[1]][..], &values].concat();
        let step = extent(all.windows(2).map(|pair| pair[1] - pair[0]))[0];
        let (values, step) = (values.len(), Load::new(step));
        step.number().is_finite().then_some(Finding::Rounded { peaks, values, step, is_severe: values <= COARSE[0] })
    }

    /// `ideal` is as [`Posterior::if_longer`](crate::models::recommended::Posterior::if_longer) gives it. Each side of
    /// the answer's interval narrows as theirs do.
    pub fn if_longer(&self, ideal: &[Fitted]) -> Option<Vec<(Duration, [Quote; 2])>> {
        let sides = |fitted: &Fitted| {
            let centre = self.asked.severity(fitted)?;
            Some(self.asked.interval(fitted, centre)?.map(|end| end - centre))
        };
        let (now, ideal_now) = (sides(&self.answer.fitted)?, sides(ideal.first()?)?);
        let longer = |(times, fitted): (f64, &Fitted)| {
            let own = sides(fitted)?;
            let share = |side: usize| Some(own[side] / ideal_now[side]).filter(|share| *share < 1.0).unwrap_or(1.0);
            Some((
                times * self.record.exposure,
                [0, 1].map(|side| self.asked.written(self.severity + share(side) * now[side])),
            ))
        };
        LONGER.into_iter().zip(&ideal[1..]).map(longer).collect()
    }

    pub fn back_test(&self, test: &BackTest, model: ModelName) -> Option<Finding> {
        let (missed, blocks) = (test.prediction(model)?.above_95, test.blocks);
        (missed >= 4 && 4 * missed >= blocks).then_some(Finding::BackTest { missed, blocks })
    }

    pub fn extrapolation(&self) -> Option<Finding> {
        extrapolation(self.asked.reach(), self.record.exposure, self.misses_seasons(), self.answer.shape)
    }

    fn misses_seasons(&self) -> bool {
        if self.record.quantity.clock != Clock::Calendar || !(0.9 * YEAR..100.0 * YEAR).contains(&self.record.spanned())
        {
            return self.record.spanned() < 0.9 * YEAR;
        }
        months_seen(self.record).iter().filter(|&&seen| seen).count() < 11
    }

    pub fn few_events(&self) -> Option<Finding> {
        let (count, of_maxima) = match &self.answer.annual {
            Some(Annual::Floods(years, ..) | Annual::LowFlows(years, _) | Annual::LMoments(years, _)) => {
                (years.all.len(), true)
            }
            None => (self.record.len(), self.record.quantity.kind == Kind::Maxima),
        };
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
        let averages_out = cycles().all(|cycle| cycle.is_seen_whole() && self.asked.reach() >= 0.99 * cycle.length);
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
        .then_some(Finding::LongExtrapolation { horizon, exposure, misses_seasons, is_untested, if_longer: Vec::new() })
}
