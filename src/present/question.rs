//! The question that the headline answers: its controls, and each model's figure for it.

use super::checks::reliability::{ageing_in_words, capacity_controls, index_name};
use super::context::Context;
use super::document::{Control, Fact, Input, fact};
use super::recommended::load_type_control;
use super::table::Cell;
use crate::analysis::Analysis;
use crate::analysis::outcomes::Answered;
use crate::design::codes::Characteristic;
use crate::design::figures::Reply;
use crate::design::questions::Questions;
use crate::format;
use crate::models::Model;
use crate::record::{Load, Tail};
use crate::settings::{Ask, LoadType, PeriodBasis, Statistic, Value};
use crate::time::{Duration, YEAR};

pub(super) struct Question<'a> {
    context: &'a Context<'a>,
    pub ask: Ask,
    horizon: Duration,
    terms: Questions,
}

impl<'a> Question<'a> {
    pub fn new(context: &'a Context, ask: Ask) -> Option<Self> {
        Some(Self { context, ask, horizon: context.horizon()?, terms: context.analysis.results.outcomes.questions? })
    }

    pub fn figure(&self, answered: &Answered) -> Option<Reply> {
        answered.design.figure(self.ask)
    }

    pub fn number(&self, figure: Reply) -> String {
        match figure {
            Reply::Load(load) => self.context.digits(load.value, 0),
            Reply::Beta(beta) => format::index(beta.value),
        }
    }

    /// `None` if it has no interval.
    pub fn range(&self, figure: Reply) -> Option<String> {
        match figure {
            Reply::Load(load) => load.interval.map(|ends| self.context.loads.range(ends)),
            Reply::Beta(beta) => beta.interval.map(|ends| ends.map(format::index).join(" to ")),
        }
    }

    pub fn with_unit(&self, text: String) -> String {
        if self.ask == Ask::Beta { text } else { self.context.with_unit(text) }
    }

    /// "577 µε (480 to 610)".
    pub fn in_short(&self, answered: &Answered) -> String {
        self.figure(answered).map_or("No estimate".into(), |figure| {
            let range = self.range(figure).filter(|_| figure.numbers().interval.is_some_and(|[low, high]| low != high));
            self.with_unit(self.number(figure)) + &range.map_or(String::new(), |range| format!(" ({range})"))
        })
    }

    /// [`Self::in_short`], with its numbers.
    pub fn cell(&self, answered: &Answered) -> Cell {
        let figure = self.figure(answered).map(Reply::numbers);
        let cell = Cell { value: figure.map(|figure| figure.value), ..Cell::text(self.in_short(answered)) };
        cell.with_interval(figure.and_then(|figure| figure.interval))
    }

    fn chance(&self) -> String {
        format::short(100.0 * self.terms.probability, 4) + "%"
    }

    /// " (7Q10)", where the figure is one.
    fn low_flow(&self) -> Option<String> {
        let settings = &self.context.analysis.settings;
        let is_one = settings.load_type == Some(LoadType::Flow) && self.context.analysis.quantity.tail == Tail::Lower;
        let moving = settings.moving.as_ref().filter(|moving| is_one && moving.statistic == Statistic::Mean)?;
        let [days, years] =
            [moving.window()?.days(), self.terms.return_period.years()].map(|count| format::short(count, 4));
        (self.terms.basis == PeriodBasis::Annual && self.context.analysis.study.is_none())
            .then(|| format!(" ({days}Q{years})"))
    }

    pub fn heading(&self) -> String {
        let (context, life) = (self.context, format::duration(self.horizon));
        match self.ask {
            Ask::Lifetime => {
                format!("Median {} {}", format::adjective(self.horizon), context.side("maximum", "minimum"))
            }
            Ask::Level => {
                format!("{} return level", format::adjective(self.terms.return_period))
                    + &self.low_flow().unwrap_or_default()
            }
            Ask::Characteristic => format!("Characteristic value, {} in {life}", self.chance()),
            Ask::Beta => format!("Reliability index β over {life}"),
        }
    }

    /// Of the return level.
    pub fn how_often(&self) -> String {
        let (exceeded, period) = (self.context.exceeded(), self.terms.return_period);
        match self.terms.basis {
            PeriodBasis::Recurrence => format!("{exceeded} on average once in {}", format::duration(period)),
            PeriodBasis::Annual => {
                format!("{exceeded} in {}% of years", format::short(100.0 * (YEAR / period), 3))
            }
        }
    }

    pub fn sentence(&self, answered: &Answered) -> String {
        let (context, model, life) = (self.context, answered.model.noun(), format::duration(self.horizon));
        let Some(figure) = self.figure(answered) else {
            return match self.ask {
                Ask::Beta if context.analysis.given.resistance.is_none() => {
                    "Give the resistance, and any dead load, to get β.".into()
                }
                Ask::Beta => format!(
                    "The resistance may be less extreme than the loads that the {model} was fitted to, so it gives \
                     no β."
                ),
                Ask::Level if self.terms.recurrence().is_none() => {
                    "On the annual basis, a return period must be longer than a year. Ask about a longer one, or use the recurrence basis.".into()
                }
                _ => {
                    format!("That value is less extreme than those that the {model} was fitted to. Ask about a \
                        longer period.")
                }
            };
        };
        let load = self.with_unit(self.number(figure));
        let is_at_the_end =
            |load: Load| context.analysis.quantity.tail.orient(load) >= answered.fit.fitted.physical_range()[1];
        if figure.load().is_some_and(|figure| is_at_the_end(figure.value)) {
            return format!("The {model} reaches {load}, which is the most extreme value that is possible.");
        }
        match self.ask {
            Ask::Lifetime => format!(
                "By the {model}, the {} value over {life} has a 50% chance to {} {load}{}.",
                context.side("largest", "lowest"),
                context.side("exceed", "fall below"),
                answered.longest().quantile_95.filter(|high| !is_at_the_end(*high)).map_or(
                    String::new(),
                    |high| format!(
                        "; there is a 5% chance that it {} {}",
                        context.side("exceeds", "falls below"),
                        context.load(high)
                    )
                ),
            ),
            Ask::Level => {
                let when = if answered.fit.fitted.life().is_some() {
                    ", under the conditions at the start of the service life"
                } else {
                    ""
                };
                format!("By the {model}, {load} is {}{when}.", self.how_often())
            }
            Ask::Characteristic => {
                format!(
                    "By the {model}, there is a {} chance that {load} is {} within {life}.",
                    self.chance(),
                    context.exceeded()
                )
            }
            Ask::Beta => {
                let (target, beta) =
                    (answered.design.target(), answered.design.index_for_target().unwrap_or(figure.numbers().value));
                let outcome = if beta >= target.beta { "meets" } else { "does not meet" };
                let subject = target.period.map_or("β".into(), |_| {
                    format!("{} is {} at its lowest, which", index_name(target.period), format::index(beta))
                });
                let target = format::short(target.beta, 3);
                format!("By the {model}, {subject} {outcome} the target of {target}. {}", ageing_in_words(context))
            }
        }
    }

    /// The posterior median beside a predictive figure, or the other way round.
    pub fn other_value(&self, answered: &Answered) -> Option<Fact> {
        let [median, predictive] = answered.design.asked(Some(self.ask)).both(&answered.fit.fitted)?;
        let (name, load) =
            if self.ask == Ask::Level { ("Predictive level", predictive) } else { ("Posterior median", median) };
        Some(fact(name, self.context.load(load)))
    }

    /// Which of the two this figure is, and which a code means.
    pub fn two_values(&self, answered: &Answered) -> Vec<String> {
        let (context, asked) = (self.context, answered.design.asked(Some(self.ask)));
        let code = context.analysis.settings.load_type.map(Characteristic::of).filter(|code| {
            self.ask == Ask::Characteristic && (code.probability, code.period) == (self.terms.probability, self.horizon)
        });
        let source = code.map(|code| format!("That is the definition in {}.", code.source));
        let both = asked.both(&answered.fit.fitted).map(|both| {
            let [median, predictive] = both.map(|load| context.load(load));
            format!(
                "The posterior median, {median}, is the best estimate, and is what a code means by a characteristic \
                 value or a return level. The predictive level, {predictive}, also includes the uncertainty of the \
                 fitted parameters, which a code leaves to its partial factors. The large figure is the {}.",
                if self.ask == Ask::Level { "posterior median" } else { "predictive level" },
            )
        });
        source.into_iter().chain(both).collect()
    }

    pub fn controls(&self, model: &dyn Model) -> Vec<Control> {
        let context = self.context;
        let asks = [
            (Ask::Lifetime, context.side("Lifetime maximum", "Lifetime minimum")),
            (Ask::Level, "Return level"),
            (Ask::Characteristic, "Characteristic value"),
            (Ask::Beta, "Reliability β"),
        ];
        let options = asks.map(|(ask, label)| (ask.write(), label.into())).into();
        let mut controls = vec![
            Control { automatic: Ask::Lifetime.write(), ..context.control("ask", "Question", Input::Buttons(options)) },
            match self.ask {
                Ask::Level => context.control("return_period", "Return period", Input::Duration),
                _ => Control {
                    automatic: self.horizon.write(),
                    ..context.control("life", "Service life", Input::Duration)
                },
            },
        ];
        controls.extend(
            (self.ask == Ask::Characteristic).then(|| context.control("probability", "Chance", Input::Percent)),
        );
        controls.extend((self.ask == Ask::Beta).then(|| capacity_controls(context)).into_iter().flatten());
        controls.extend((model.has_prior() && context.analysis.prepared.is_some()).then(|| load_type_control(context)));
        controls
    }
}

/// The heading of the figure that is printed.
pub(crate) fn question_asked(analysis: &Analysis) -> String {
    let context = Context::new(analysis);
    Question::new(&context, analysis.given.ask.unwrap_or(Ask::Lifetime))
        .map(|question| question.heading())
        .unwrap_or_default()
}
