//! What every section needs: the unit and the digits of loads, axes, and controls.

use super::document::{Control, Input};
use super::table::Cell;
use crate::analysis::Analysis;
use crate::analysis::outcomes::{Answered, released_pair};
use crate::analysis::studies::WHOLE;
use crate::charts::Axis;
use crate::format::{self, Loads};
use crate::models::lp3::Flood;
use crate::record::{Clock, Load, Tail};
use crate::settings::{Key, LoadType, ModelName, PeriodBasis, Trait, Value};
use crate::time::{Duration, Instant, SECOND};

pub(super) struct Context<'a> {
    pub analysis: &'a Analysis,
    pub loads: Loads,
}

impl<'a> Context<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Self { analysis, loads: analysis.loads() }
    }

    /// A model's name, with what it leaves out of the selected fit.
    pub fn model_title(&self, model: ModelName) -> String {
        let left_out = match self.analysis.headline().zip(self.analysis.results.outcomes.get(model)) {
            Some((front, own)) if front.fit.fitted.life().is_some() && own.fit.fitted.life().is_none() => {
                ", stationary"
            }
            Some((front, own)) if self.has_unmeasured_loads(front) && !own.fit.looks_past_the_readings() => {
                ", as measured"
            }
            _ => "",
        };
        model.title().to_owned() + left_out
    }

    fn has_unmeasured_loads(&self, Answered { fit, .. }: &Answered) -> bool {
        let is_unusual = |flood: &Flood| flood.is_historical || flood.lower != flood.upper;
        fit.regression.is_some() || fit.floods().is_some_and(|floods| floods.all.iter().any(is_unusual))
    }

    pub fn period_basis(&self) -> PeriodBasis {
        self.analysis.given.period_basis()
    }

    /// What a return period means, after "exceeded".
    pub fn once_in_each_period(&self) -> &'static str {
        match self.period_basis() {
            PeriodBasis::Recurrence => "on average once in each period",
            PeriodBasis::Annual => "with an annual probability of 1/T, for a return period of T years",
        }
    }

    /// The models that a reader compares: the headline first, then the paper's method and its cross-check, and for flow and
    /// rain the agencies' own.
    pub fn compared(&self) -> Vec<&'a Answered> {
        let outcomes = &self.analysis.results.outcomes;
        let of_agencies: &[ModelName] = match self.analysis.settings.load_type {
            Some(LoadType::Flow) => &[ModelName::Lp3, ModelName::LMoments],
            Some(LoadType::Rain) => &[ModelName::LMoments],
            _ => &[],
        };
        let others = [ModelName::Recommended]
            .into_iter()
            .chain(released_pair(self.analysis.quantity.kind))
            .chain(of_agencies.iter().copied());
        let names = outcomes.headline.into_iter().chain(others.filter(|&other| Some(other) != outcomes.headline));
        // A trend that compounds soon leaves all sense behind.
        let compounds = |answered: &&Answered| {
            let life = answered.fit.fitted.life();
            answered.method().has_compound_trend()
                && life.is_some_and(|life| life.frame.has_trend && life.trend_goes_on)
        };
        let answered = names.filter_map(|name| outcomes.get(name));
        answered.filter(|each| Some(each.model) == outcomes.headline || !compounds(each)).collect()
    }

    /// The longest horizon, if the headline has an answer.
    pub fn horizon(&self) -> Option<Duration> {
        self.analysis.headline().map(Answered::horizon)
    }

    pub fn signed(&self, oriented: f64) -> Load {
        self.analysis.quantity.tail.load(oriented)
    }

    /// The place of an oriented value on an axis of loads.
    pub fn plotted(&self, oriented: f64) -> f64 {
        self.signed(oriented).number()
    }

    /// The word for the upper tail or the one for the lower.
    pub fn side(&self, upper: &'static str, lower: &'static str) -> &'static str {
        if self.analysis.quantity.tail == Tail::Upper { upper } else { lower }
    }

    /// What happens to a level in an extreme.
    pub fn exceeded(&self) -> &'static str {
        self.side(
            "exceeded",
            if self.analysis.results.outcomes.are_negative { "exceeded in size" } else { "not reached" },
        )
    }

    /// To the digits that mean something and `extra` more.
    pub fn digits(&self, load: Load, extra: i32) -> String {
        self.loads.digits(load, extra)
    }

    /// With its unit.
    pub fn load(&self, load: Load) -> String {
        self.loads.load(load)
    }

    pub fn with_unit(&self, number: String) -> String {
        self.loads.with_unit(number)
    }

    pub fn load_cell(&self, load: impl Into<Option<Load>>) -> Cell {
        Cell::of_load(load, |load| self.in_a_table(load))
    }

    /// A table of annual floods spans small and large ones, and an agency wants three digits of each.
    pub fn in_a_table(&self, load: Load) -> String {
        match self.period_basis() {
            PeriodBasis::Annual => self.loads.at_least(load, 3),
            PeriodBasis::Recurrence => self.digits(load, 0),
        }
    }

    /// `title`, followed by the unit of the loads.
    pub fn titled(&self, title: &str) -> String {
        format::titled(title, &self.analysis.quantity.unit)
    }

    /// The name of the load. One that is only a number, as the USGS's are, comes with what the file says it means.
    pub fn load_name(&self) -> String {
        let name = &self.analysis.quantity.name;
        let meaning = self.analysis.import.as_ref().and_then(|import| Some(import.files.first()?.meaning.trim()));
        let is_needed = |meaning: &&str| !meaning.is_empty() && !name.contains(char::is_alphabetic);
        meaning.filter(is_needed).map_or_else(|| name.clone(), |meaning| format!("{meaning}, {name}"))
    }

    /// An axis of the recorded quantity.
    pub fn load_axis(&self) -> Axis {
        Axis::linear(self.titled(&self.load_name()))
    }

    /// An axis for record times from `start` to `end`, and its unit.
    pub fn time_axis(&self, start: Instant, end: Instant) -> (Axis, Duration) {
        match (self.analysis.quantity.clock, format::civil(start), format::civil(end)) {
            (Clock::Calendar, Some(first), Some(last)) if first.date() == last.date() => {
                (Axis::date(format!("Time on {}", &format::iso_time(start)[..10])), SECOND)
            }
            (Clock::Calendar, Some(first), Some(last)) if first.year() == last.year() => {
                (Axis::date(format!("Date in {}", first.year())), SECOND)
            }
            (Clock::Calendar, ..) => (Axis::date("Date"), SECOND),
            _ => duration_axis("Elapsed time", end - start),
        }
    }

    /// A text box. `example` is the hint where there is no automatic value.
    pub fn field(&self, key: &str, label: &str, example: &str) -> Control {
        let Analysis { automatic, given, .. } = self.analysis;
        // Where a stage reports the user's own value as its choice, the automatic one is not known.
        let automatic = automatic.get(key).filter(|text| given.get(key).as_ref() != Some(text)).unwrap_or_default();
        let hint = match (automatic.parse(), Duration::read(&automatic)) {
            _ if automatic.is_empty() => example.into(),
            (Ok(number), _) if automatic.len() > 6 => format::short(number, 4),
            (_, Some(duration)) if automatic.len() > 6 => format::duration(duration),
            _ => automatic.clone(),
        };
        let is_own = self
            .analysis
            .study
            .as_ref()
            .zip(Key::named(key))
            .is_some_and(|(study, key)| key.is_own() && (!study.kind.is_derived() || key.is(Trait::InLoads)));
        let is_whole =
            self.analysis.column == WHOLE && self.analysis.study.iter().any(|study| study.kind.has_a_whole());
        let case = if is_whole { "the whole record" } else { &self.analysis.column };
        let label = if is_own { format!("{label}, for {case} only") } else { label.into() };
        let start = given.lesson.and_then(|lesson| lesson.start_of(key)).unwrap_or_default().into();
        Control { key: key.into(), label, automatic, hint, start, input: Input::Text }
    }

    pub fn control(&self, key: &str, label: &str, input: Input) -> Control {
        Control { input, ..self.field(key, label, "") }
    }

    /// Whether a stage made a choice for `key`, or the user did; so that its control does something.
    pub fn uses(&self, key: &str) -> bool {
        self.analysis.settings.get(key).is_some()
    }

    pub fn choice(&self, key: &str, label: &str, options: &[(&str, &str)]) -> Control {
        let options = options.iter().map(|&(value, label)| (value.into(), label.into())).collect();
        Control { input: Input::Choice(options), ..self.field(key, label, "") }
    }

    pub fn slider(&self, key: &str, label: &str, [min, max]: [f64; 2], step: f64) -> Control {
        Control { input: Input::Slider { min, max, step, suffix: String::new() }, ..self.field(key, label, "none") }
    }

    /// A slider of about a hundred round steps between two loads.
    pub fn load_slider(&self, key: &str, label: &str, ends: [Load; 2]) -> Control {
        let [one, other] = ends.map(Load::number);
        let step = 10f64.powf(((one - other).abs() / 50.0).log10().floor());
        if !step.is_normal() {
            return self.field(key, &self.titled(label), "");
        }
        let ends = [(one.min(other) / step).floor() * step, (one.max(other) / step).ceil() * step];
        self.slider(key, &self.titled(label), ends, step)
    }
}

/// An axis for durations up to `longest`, and its unit.
pub(super) fn duration_axis(title: &str, longest: Duration) -> (Axis, Duration) {
    let (unit, name) = format::time_unit(longest / 3.0);
    (Axis::linear(format!("{title} ({name}s)")), unit)
}
