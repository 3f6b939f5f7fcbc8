//! The figure that the user asked for, as any fit gives it. The checks judge that figure, and no other.

use std::sync::Arc;

use super::figures::{Reader, ReturnLevel};
use super::reliability::Assessment;
use super::{Brief, Design};
use crate::extremes::fitted::Fitted;
use crate::finding::Quote;
use crate::record::Load;
use crate::settings::{Ask, PeriodBasis};
use crate::time::Duration;

#[derive(Clone)]
pub(crate) struct AskedFigure {
    brief: Arc<Brief>,
    pub ask: Ask,
    /// The longest.
    pub horizon: Duration,
}

impl Design {
    /// The lifetime maximum stands in where this model has no reply to `ask`.
    pub fn asked(&self, ask: Option<Ask>) -> AskedFigure {
        let ask = ask.filter(|ask| self.figure(*ask).is_some()).unwrap_or(Ask::Lifetime);
        AskedFigure { brief: Arc::clone(&self.brief), ask, horizon: self.horizon() }
    }
}

impl AskedFigure {
    /// The mean time between exceedances of a return level or a characteristic value.
    pub fn return_period(&self) -> Option<Duration> {
        let questions = self.brief.questions;
        match self.ask {
            Ask::Level => questions.recurrence(),
            Ask::Characteristic => Some(self.horizon / -(-questions.probability).ln_1p()),
            Ask::Lifetime | Ask::Beta => None,
        }
    }

    /// How far the record is extrapolated.
    pub fn reach(&self) -> Duration {
        match self.ask {
            Ask::Level => self.brief.questions.return_period,
            _ => self.return_period().unwrap_or(self.horizon),
        }
    }

    /// The period of the return level that stands for the question. A characteristic value of stationary loads has the
    /// definition of a return level, and so must get its verdict.
    fn judged_period(&self, fitted: &Fitted) -> Option<Duration> {
        self.return_period().filter(|_| self.ask == Ask::Level || fitted.life().is_none())
    }

    fn chance(&self) -> f64 {
        if self.ask == Ask::Characteristic { self.brief.questions.probability } else { 0.5 }
    }

    fn assessment(&self, fitted: &Fitted) -> Option<Assessment> {
        Some(Assessment::new(self.brief.capacity.as_ref()?, &fitted.thinned(self.horizon)))
    }

    /// The number by which fits are compared, of which the larger is worse: an oriented load, or −β. `None` if the
    /// model says nothing of it.
    pub fn severity(&self, fitted: &Fitted) -> Option<f64> {
        let (load, floor) = match (self.ask, self.judged_period(fitted)) {
            (Ask::Beta, _) => return Some(-self.assessment(fitted)?.reliability(self.horizon)?.clamped_beta()),
            (_, Some(period)) => (fitted.return_level(period), fitted.floor()),
            (_, None) => (fitted.load_at(self.horizon, self.chance()), fitted.floor_over(self.horizon)),
        };
        (load.is_finite() && load >= floor).then_some(load)
    }

    /// Of the `severity` that `fitted` gives.
    pub fn interval(&self, fitted: &Fitted, severity: f64) -> Option<[f64; 2]> {
        let (horizon, period) = match (self.ask, self.judged_period(fitted)) {
            (Ask::Beta, _) => {
                let assessment = self.assessment(fitted)?;
                return assessment
                    .index_interval(&assessment.reliability(self.horizon)?)
                    .map(|[low, high]| [-high, -low]);
            }
            (_, Some(period)) => (None, period),
            (_, None) => (Some(self.horizon), self.horizon / -(-self.chance()).ln_1p()),
        };
        fitted.load_interval(horizon, severity, &|curve| curve.return_level(period))
    }

    /// A severity as the user reads it.
    pub fn written(&self, severity: f64) -> Quote {
        if self.ask == Ask::Beta { Quote::Beta(-severity) } else { Quote::Load(self.brief.tail.load(severity)) }
    }

    /// The figure that would be printed for `fitted`.
    pub fn quote(&self, fitted: &Fitted) -> Option<Quote> {
        let own = (self.ask == Ask::Characteristic).then(|| fitted.load_at(self.horizon, self.chance()));
        let severity = self.severity(fitted)?;
        Some(self.written(own.filter(|load| load.is_finite()).unwrap_or(severity)))
    }

    /// The posterior median and the predictive value of a return level or a characteristic value, if the model has both.
    pub fn both(&self, fitted: &Fitted) -> Option<[Load; 2]> {
        let (period, tail) = (self.return_period()?, self.brief.tail);
        if self.ask == Ask::Level {
            let level = ReturnLevel::of(fitted, period, PeriodBasis::Recurrence, tail);
            return Some([level.level?, level.predictive_level?]);
        }
        let reader = Reader::new(fitted, tail);
        Some([
            reader.posterior_median(self.horizon, self.chance())?,
            reader.load_at(self.horizon, self.chance())?.value,
        ])
    }
}
