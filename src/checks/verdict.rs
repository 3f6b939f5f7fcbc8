//! The warnings that go with the answer. Each needs evidence beyond chance and an effect that matters, since in a
//! long record every departure from a model is significant.

use super::assumptions::change::Change;
use super::assumptions::cycles::Cycle;
use super::back_test::BackTest;
use super::law::{Fitted, Law, Model};
use super::tail::blocks::{Calendar, MONTH};
use crate::format;
use crate::model::ranking::Ranking;
use crate::notice::Severity::{Caution, Note, Serious};
use crate::notice::Warning;
use crate::record::{Clock, DAY, Kind, Record, Tail, YEAR};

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
/// Horizons, in record lengths, that call for caution and that no check can support.
const EXTRAPOLATIONS: [f64; 2] = [4.0, 1000.0];

/// The model beside the answer, whose tail is free to be heavier or lighter.
pub(crate) struct CrossCheck<'a> {
    pub model: Model,
    pub fitted: &'a Fitted,
    pub shape_z: f64,
    /// The number of values fitted.
    pub sample: usize,
    /// ξ for the largest of them alone.
    pub shape_at_the_top: Option<f64>,
}

pub(crate) struct Evidence<'a> {
    pub record: &'a Record,
    pub ranking: &'a Ranking,
    pub answer: Law,
    /// The longest, in seconds.
    pub horizon: f64,
    pub cross_check: Option<CrossCheck<'a>>,
    /// The cross-check gave no estimate because its tail is too heavy.
    pub cross_check_ran_away: bool,
    pub change_in_peaks: Option<&'a Change>,
    pub change_in_rate: Option<&'a Change>,
    pub cycles: &'a [Cycle],
    pub without_largest: Option<Law>,
    pub back_test: Option<&'a BackTest>,
}

impl Evidence<'_> {
    /// Within each severity, the most serious comes first.
    pub fn warnings(&self) -> Vec<Warning> {
        let change = self.change();
        // A record that changes fails its back-test for that very reason.
        let back_test = change.is_none().then(|| self.back_test()).flatten();
        let extrapolation = extrapolation(self.horizon, self.record.exposure, self.misses_seasons());
        [change, self.tail(), self.one_peak(), back_test, extrapolation, self.few_events(), self.cycles()]
            .into_iter()
            .flatten()
            .collect()
    }

    /// A load in the file's sign, rounded to about a tenth of the tail's scale, or more coarsely far from the record.
    fn signed_load(&self, load: f64) -> String {
        let distance = (self.record.quantity.tail.orient(load) - self.answer.location).abs();
        let number = format::to_place(load, (self.answer.scale / 6.5).max(distance / 500.0).log10().floor() as i32);
        let unit = &self.record.quantity.unit;
        if unit.is_empty() { number } else { format!("{number}\u{A0}{unit}") }
    }

    fn load(&self, oriented: f64) -> String {
        self.signed_load(self.record.quantity.tail.orient(oriented))
    }

    /// How far the oriented `load` lies above the answer, as a share of the answer's height above the median peak.
    fn effect(&self, load: f64) -> f64 {
        let median = self.answer.median(self.horizon);
        (load - median) / (median - self.ranking.quantile(0.5)).max(5.0 * self.answer.scale)
    }

    fn change(&self) -> Option<Warning> {
        let Record { quantity, spans, .. } = self.record;
        let course = |subject: &str, change: &Change, write: &dyn Fn(f64) -> String| {
            let [before, after] = change.levels;
            let verb = if after > before { "rises" } else { "falls" };
            let when = match change.is_step {
                true => format!("around {}", rough_moment(change.moment, self.record)),
                false => "over the record".into(),
            };
            format!("{subject} {verb} from {} to {} {when}", write(before), write(after))
        };
        let level = if quantity.tail == Tail::Upper {
            "the level of the largest peaks"
        } else {
            "the level of the lowest peaks"
        };
        let peaks = self.change_in_peaks.filter(|change| change.matters);
        let (unit, name) = format::time_unit(10.0 / self.record.rate());
        let per_unit = |rate: f64| format::short(rate * unit, 2);
        let rate = self.change_in_rate.filter(|change| change.matters);
        let (severity, finding) = match (peaks, rate) {
            (Some(change), _) => (Serious, course(level, change, &|load| self.signed_load(load))),
            (None, Some(change)) => (Caution, course(&format!("the number of events per {name}"), change, &per_unit)),
            (None, None) => return None,
        };
        let advice = match spans[spans.len() - 1].end - spans[0].start {
            length if (30.0 * DAY..2.0 * YEAR).contains(&length) => "If that is the seasons, use whole years.",
            _ => "Analyse only the part that represents the future.",
        };
        Some(Warning::new(severity, "nonstationary", format!("The record is not steady: {finding}. {advice}")))
    }

    fn tail(&self) -> Option<Warning> {
        if self.cross_check_ran_away {
            let message = "The tail is far heavier than Gumbel’s: a few peaks dwarf the rest, and may be of another kind. \
                           The cross-check can put no limit on the load.";
            return Some(Warning::new(Serious, "heavy_tail", message));
        }
        let CrossCheck { model, fitted, shape_z, sample, shape_at_the_top } = self.cross_check.as_ref()?;
        let (shape, other) = (fitted.law.shape, fitted.law.median(self.horizon));
        let (effect, name) = (self.effect(other), model.name());
        if other < fitted.floor {
            return None;
        }
        let figure = format!("the {name} cross-check gives {}", self.load(other));
        let written = format::fixed(shape, 2);
        let [low, high] = fitted.interval(|law| law.median(self.horizon))?;
        let is_outside = !(low..=high).contains(&self.answer.median(self.horizon));
        let is_heavy = *shape_z > if *sample < SMALL_SAMPLE { SMALL_SAMPLE_Z } else { HEAVY_Z } && shape > SHAPE_EFFECT;
        // A Fréchet answer already allows for a heavy tail, unless the cross-check goes higher still.
        if is_heavy && (effect > 0.0 || !is_outside && self.answer.shape == 0.0) {
            let (severity, evidence) = match effect > 0.0 {
                true if *sample >= SMALL_SAMPLE && shape_at_the_top.is_some_and(|top| top < SHAPE_EFFECT / 2.0) => {
                    (Caution, format!("{figure}. The evidence fades at higher thresholds"))
                }
                true => (Serious, figure),
                false => (Caution, format!("the interval of the {name} cross-check reaches {}", self.load(high))),
            };
            let message = format!(
                "The tail is heavier than Gumbel’s (ξ = {written}), so this figure may be on the unsafe side: {evidence}."
            );
            return Some(Warning::new(severity, "heavy_tail", message));
        }
        if *shape_z < -LIGHT_Z && effect < -LOAD_EFFECT {
            let message = format!(
                "The tail is lighter than Gumbel’s (ξ = {written}), so this figure is probably on the safe side: {figure}."
            );
            return Some(Warning::new(if is_outside { Caution } else { Note }, "light_tail", message));
        }
        let (severity, outcome) = match is_outside {
            true => (if effect > 0.0 { Serious } else { Caution }, "its interval does not reach this figure"),
            false => (Caution, "the record is too short to tell which is right"),
        };
        let message = format!("The models disagree: {figure}, and {outcome}.");
        let least = if is_outside { LOAD_EFFECT } else { 3.0 * LOAD_EFFECT };
        (effect.abs() > least).then(|| Warning::new(severity, "models_disagree", message))
    }

    fn one_peak(&self) -> Option<Warning> {
        let largest = self.load(self.ranking.largest());
        if self.answer.exceedance(self.record.exposure, self.ranking.largest()) < 0.01 {
            let message = format!(
                "The record holds a peak of {largest}, to which this model gives less than one chance in a hundred. \
                 If that peak is real, the figure is on the unsafe side; if it is a fault, exclude it."
            );
            return Some(Warning::new(Serious, "unexplained_peak", message));
        }
        let (rest, second) = (self.without_largest?, self.ranking.leaving(1));
        let stands_apart = rest.rate_above(second) > UNUSUAL_GAP.exp() * rest.rate_above(self.ranking.largest());
        let without = rest.median(self.horizon);
        // Any short record leans on its largest peak, so a modest effect counts only if that peak is unusual.
        (self.effect(without).abs() > if stands_apart { LOAD_EFFECT } else { 2.0 * LOAD_EFFECT }).then(|| {
            let message = format!(
                "One peak drives the result: without that of {largest}, it would be {}. Check that the peak is real.",
                self.load(without)
            );
            Warning::new(Caution, "one_peak", message)
        })
    }

    fn back_test(&self) -> Option<Warning> {
        let test = self.back_test?;
        let missed = test.predictions.iter().find(|each| matches!(each.model, Model::Paper | Model::Gumbel))?.above_95;
        (missed >= 4 && 4 * missed >= test.blocks).then(|| {
            let message = format!(
                "Fitted to the early part of the record, the method falls short on the rest: {missed} of {} maxima \
                 pass a load that one in twenty should.",
                format::count(test.blocks),
            );
            Warning::new(Caution, "back_test", message)
        })
    }

    fn misses_seasons(&self) -> bool {
        if self.record.quantity.clock != Clock::Calendar || !(0.9 * YEAR..100.0 * YEAR).contains(&self.record.spanned())
        {
            return self.record.spanned() < 0.9 * YEAR;
        }
        let mut seen = [false; 12];
        for (month, seconds) in Calendar::new(self.record, MONTH).coverage(self.record) {
            seen[month.rem_euclid(12) as usize] |= seconds > DAY;
        }
        seen.iter().filter(|&&seen| seen).count() < 11
    }

    fn few_events(&self) -> Option<Warning> {
        let events = self.record.len();
        let message = match self.record.quantity.kind {
            Kind::Maxima if events < 25 => format!("With only {events} maxima, the checks can detect very little."),
            Kind::Events | Kind::Series if events < 100 => format!(
                "With only {events} events, the fit rests on about {} peaks, and the checks can detect very little.",
                (events * 9).div_ceil(50),
            ),
            _ => return None,
        };
        Some(Warning::new(Caution, "few_events", message))
    }

    fn cycles(&self) -> Option<Warning> {
        let periods: Vec<&str> = self.cycles.iter().filter(|cycle| cycle.matters()).map(|cycle| cycle.period).collect();
        let message = format!(
            "The loads follow the {}. Long horizons average this out, but a short one depends on when it starts.",
            periods.join(" and the "),
        );
        (!periods.is_empty()).then(|| Warning::new(Note, "cycle", message))
    }
}

/// A moment, to no finer a unit than a fortieth of the record can support.
pub(crate) fn rough_moment(moment: f64, record: &Record) -> String {
    let (start, end) = (record.spans[0].start, record.spans[record.spans.len() - 1].end);
    let Some(iso) =
        format::civil(moment).filter(|_| record.quantity.clock == Clock::Calendar).map(|_| format::iso_time(moment))
    else {
        return format!("{} from its start", format::duration(moment - start));
    };
    let dropped =
        [(20.0 * YEAR, 15), (2.0 * YEAR, 12), (10.0 * DAY, 9)].into_iter().find(|(length, _)| end - start > *length);
    iso[..iso.len() - dropped.map_or(0, |(_, characters)| characters)].replace('T', " ")
}

/// The warning for a `horizon` far beyond an `exposure`, both in seconds.
pub(crate) fn extrapolation(horizon: f64, exposure: f64, misses_seasons: bool) -> Option<Warning> {
    let ratio = horizon / exposure;
    let seasons = if misses_seasons && horizon >= YEAR { ", which has not seen every season" } else { "" };
    let step = 10f64.powf(ratio.log10().floor() - 1.0);
    let message = format!(
        "The horizon of {} is {} times the record{seasons}. The figure assumes that nothing changes and that no new \
         kind of load appears.",
        format::duration(horizon),
        format::short((ratio / step).round() * step, 2),
    );
    let severity = if ratio > EXTRAPOLATIONS[1] { Serious } else { Caution };
    (ratio > EXTRAPOLATIONS[0] || !seasons.is_empty() && ratio > 1.0)
        .then(|| Warning::new(severity, "long_extrapolation", message))
}

/// The verdict on all of an answer's warnings, in one sentence.
pub(crate) fn in_a_sentence(warnings: &[Warning]) -> &'static str {
    let worst = |of_extrapolation: bool| {
        let chosen = warnings.iter().filter(|warning| (warning.code == "long_extrapolation") == of_extrapolation);
        chosen.map(|warning| warning.severity).min().unwrap_or(Note)
    };
    match (worst(false), worst(true)) {
        (Serious, _) => "Do not design to this figure as it stands.",
        (_, Serious) => "A rough guide only: the record is far too short to confirm it.",
        (Caution, _) => "Use this figure with care.",
        (Note, Caution) => "The checks find nothing against this figure, but it reaches well beyond the record.",
        (Note, Note) => "The checks find nothing against this figure.",
    }
}
