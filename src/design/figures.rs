//! Single figures of a model, each with its interval, and the rows that they make.

use serde::{Deserialize, Serialize};

use crate::extremes::fitted::Fitted;
use crate::record::{Load, Tail};
use crate::settings::PeriodBasis;
use crate::time::{Duration, YEAR};

/// A load, or else a probability or an index, with its interval once that is known.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Figure<T = Load> {
    pub value: T,
    pub interval: Option<[T; 2]>,
}

/// The figure that a question asks for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Reply {
    Load(Figure),
    Beta(Figure<f64>),
}

impl Reply {
    pub fn load(self) -> Option<Figure> {
        if let Self::Load(figure) = self { Some(figure) } else { None }
    }

    /// As they are written.
    pub fn numbers(self) -> Figure<f64> {
        match self {
            Self::Load(Figure { value, interval }) => {
                Figure { value: value.number(), interval: interval.map(|ends| ends.map(Load::number)) }
            }
            Self::Beta(figure) => figure,
        }
    }
}

/// Takes loads from a model, and gives none that is infinite or below `floor`.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub model: &'a Fitted,
    pub tail: Tail,
    pub floor: f64,
}

impl<'a> Reader<'a> {
    /// For the loads that the model was fitted to.
    pub fn new(model: &'a Fitted, tail: Tail) -> Self {
        Self { model, tail, floor: model.floor() }
    }

    /// For the maximum over `horizon`, of which some models speak below those loads too.
    pub fn over(model: &'a Fitted, horizon: Duration, tail: Tail) -> Self {
        Self { model, tail, floor: model.floor_over(horizon) }
    }

    fn can_give(self, load: f64) -> bool {
        load.is_finite() && load >= self.floor
    }

    pub fn has_median(self, horizon: Duration) -> bool {
        self.can_give(self.model.median(horizon))
    }

    fn load(self, value: f64, interval: impl FnOnce() -> Option<[f64; 2]>) -> Option<Figure> {
        let interval = || interval().map(|ends| self.tail.load_interval(ends));
        self.can_give(value).then(|| Figure { value: self.tail.load(value), interval: interval() })
    }

    /// The load that is exceeded within `horizon` with this chance.
    pub fn load_at(self, horizon: Duration, chance: f64) -> Option<Figure> {
        let (period, value) = (horizon / -(-chance).ln_1p(), self.model.load_at(horizon, chance));
        self.load(value, || self.model.load_interval(Some(horizon), value, &|curve| curve.return_level(period)))
    }

    /// Of the load that each curve of a posterior exceeds within `horizon` with this chance.
    pub fn posterior_median(self, horizon: Duration, chance: f64) -> Option<Load> {
        let (value, _) = self.model.posterior_level(Some(horizon), horizon / -(-chance).ln_1p())?;
        self.can_give(value).then(|| self.tail.load(value))
    }

    pub fn return_level(self, period: Duration) -> Option<Figure> {
        if let Some((value, interval)) = self.model.posterior_level(None, period) {
            return self.load(value, || interval);
        }
        let value = self.model.return_level(period);
        self.load(value, || self.model.load_interval(None, value, &|curve| curve.return_level(period)))
    }

    /// The chance that the oriented `load` is exceeded within `horizon`. Below the floor it is known only if the floor
    /// itself is all but sure to be exceeded.
    pub fn chance(self, horizon: Duration, load: f64) -> Option<Figure<f64>> {
        let known = load.max(self.floor);
        let value = self.model.exceedance(horizon, known);
        let interval = || self.model.interval(Some(horizon), value, &|curve| curve.exceedance(horizon, known));
        let clamped = || {
            interval()
                .filter(|_| known < self.model.physical_range()[1])
                .map(|ends| ends.map(|end| end.clamp(0.0, 1.0)))
        };
        (load >= self.floor || value > 0.999).then(|| Figure { value, interval: clamped() })
    }
}

fn parts(figure: Option<Figure>) -> (Option<Load>, Option<[Load; 2]>) {
    figure.map_or((None, None), |figure| (Some(figure.value), figure.interval))
}

/// The maximum over one horizon. A figure is `None` where it is infinite, or the model says nothing of it.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Lifetime {
    #[serde(rename = "horizon_days", serialize_with = "crate::time::in_days")]
    pub horizon: Duration,
    pub median: Option<Load>,
    /// For the median.
    pub interval: Option<[Load; 2]>,
    pub mean: Option<Load>,
    pub mean_interval: Option<[Load; 2]>,
    /// The load that one lifetime in twenty exceeds.
    pub quantile_95: Option<Load>,
    pub quantile_95_interval: Option<[Load; 2]>,
}

impl Lifetime {
    /// Without the mean, which costs more than the rest.
    pub fn of(model: &Fitted, horizon: Duration, tail: Tail) -> Self {
        let reader = Reader::over(model, horizon, tail);
        let (median, interval) = parts(reader.load_at(horizon, 0.5));
        let (quantile_95, quantile_95_interval) = parts(reader.load_at(horizon, 0.05));
        Self { horizon, median, interval, quantile_95, quantile_95_interval, ..Self::default() }
    }

    pub fn with_mean(model: &Fitted, horizon: Duration, tail: Tail) -> Self {
        let reader = Reader::over(model, horizon, tail);
        // The mean takes in the whole distribution, so nearly all of that must lie above the floor.
        let is_whole = model.range().whole_from.is_some() || model.exceedance(horizon, model.floor()) > 0.95;
        let with_interval = |mean| reader.load(mean, || model.load_interval(None, mean, &|curve| curve.mean(horizon)));
        let (mean, mean_interval) = parts(is_whole.then(|| with_interval(model.mean(horizon)?)).flatten());
        Self { mean, mean_interval, ..Self::of(model, horizon, tail) }
    }
}

/// The load of a return period. Where the loads change, it is that of the start of the service life.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ReturnLevel {
    #[serde(rename = "period_days", serialize_with = "crate::time::in_days")]
    pub period: Duration,
    pub level: Option<Load>,
    pub interval: Option<[Load; 2]>,
    /// The load that has the same annual exceedance probability once the uncertainty of the parameters is included.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub predictive_level: Option<Load>,
}

impl ReturnLevel {
    pub fn of(model: &Fitted, period: Duration, basis: PeriodBasis, tail: Tail) -> Self {
        let recurrence = basis.recurrence(period);
        let (level, interval) =
            parts(recurrence.and_then(|recurrence| Reader::new(model, tail).return_level(recurrence)));
        let predictive = level.and(recurrence).and_then(|recurrence| Self::predictive(model, recurrence, tail));
        Self { period, level, interval, predictive_level: predictive.map(|level| tail.load(level)) }
    }

    /// Periods and their predictive levels: these periods, and some between those that are far apart.
    pub fn predictive_curve(
        model: &Fitted,
        periods: impl Iterator<Item = Duration>,
        tail: Tail,
    ) -> Vec<(Duration, Load)> {
        let mut curve: Vec<(Duration, f64)> = Vec::new();
        for (period, load) in periods.filter_map(|period| Some((period, Self::predictive(model, period, tail)?))) {
            if let Some(&(before, last)) = curve.last().filter(|(before, _)| period > YEAR.max(3.0 * *before)) {
                // From a year on, the period of a load takes one sum, where the load of a period takes a search.
                let chance = |load: f64| model.at_the_start().exceedance(YEAR, load);
                let between = [0.25, 0.5, 0.75].map(|share| last + share * (load - last));
                let between = between.map(|load| (-YEAR / (-chance(load)).ln_1p(), load));
                curve.extend(between.into_iter().filter(|(own, _)| before.max(YEAR) < *own && *own < period));
            }
            curve.push((period, load));
        }
        curve.into_iter().map(|(period, level)| (period, tail.load(level))).collect()
    }

    /// Oriented.
    fn predictive(model: &Fitted, period: Duration, tail: Tail) -> Option<f64> {
        // Not by the mean rate: a curve that is carried below its threshold can have any rate at all.
        let within = period.min(YEAR);
        let load = model.is_predictive().then(|| model.at_the_start().load_at(within, -(-within / period).exp_m1()))?;
        Reader::new(model, tail).can_give(load).then_some(load)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::extremes::gev_curve::GevCurve;
    use crate::extremes::gev_fit::GevFit;
    use crate::extremes::mixture::{Mixture, Node};
    use crate::testing::assert_close;

    #[test]
    fn every_point_of_a_predictive_curve_has_the_closed_form() {
        let curve = GevCurve::new(100.0, 20.0, 0.0, 3.0 / YEAR.seconds()).unwrap();
        let predictive = Some(Arc::new(Mixture::new(vec![Node { weight: 1.0, curve, count: 4.0 }])));
        let model = Fitted::new(GevFit { predictive, ..GevFit::new(curve, 0.0) });
        let curve =
            ReturnLevel::predictive_curve(&model, [1.0, 2.0, 200.0].map(|years| years * YEAR).into_iter(), Tail::Lower);
        assert_eq!(curve.len(), 6);
        for (period, load) in curve {
            // (1 + 3 e^−y / 4)^−4 = exp(−1 / T), with T in years.
            assert_close(load.number(), -100.0 + 20.0 * ((YEAR / period / 4.0).exp_m1() * 4.0 / 3.0).ln(), 1e-4);
        }
    }
}
