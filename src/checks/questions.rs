//! What an engineer asks of a model. Every load here is in the file's sign.

use serde::Serialize;

use super::law::{Fitted, Law, Model};
use crate::record::{DAY, Tail};

/// A load or a probability, with its interval once that is known.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Figure {
    pub value: f64,
    pub interval: Option<[f64; 2]>,
}

impl Figure {
    /// `None` for a load that is infinite, or below the model's floor.
    pub fn load(model: &Fitted, tail: Tail, load: impl Fn(&Law) -> f64) -> Option<Self> {
        let value = Some(load(&model.law)).filter(|value| value.is_finite() && *value >= model.floor)?;
        Some(Self { value: tail.orient(value), interval: model.interval(load).map(|ends| tail.orient_interval(ends)) })
    }

    /// The chance that the oriented `load` is passed within `horizon`. Below the model's floor it is known only if
    /// the floor itself is all but sure to be passed.
    fn chance(model: &Fitted, horizon: f64, load: f64) -> Option<Self> {
        let chance = |law: &Law| law.exceedance(horizon, load.max(model.floor));
        let interval = || model.interval(chance).map(|ends| ends.map(|end| end.clamp(0.0, 1.0)));
        let value = chance(&model.law);
        (load >= model.floor || value > 0.999).then(|| Self { value, interval: interval() })
    }
}

/// The questions.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Questions {
    pub load: f64,
    pub probability: f64,
    pub return_period_days: f64,
    pub traffic: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct HorizonAnswers {
    pub horizon_days: f64,
    /// Of passing `load`.
    pub chance_of_load: Option<Figure>,
    /// Passed with `probability`.
    pub load_at_probability: Option<Figure>,
    /// With events `traffic` times as frequent, and no larger.
    pub median_with_traffic: Option<Figure>,
}

/// One model's answers.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Answers {
    pub model: Model,
    /// The load passed on average once in the return period.
    pub return_level: Option<Figure>,
    pub horizons: Vec<HorizonAnswers>,
}

impl Questions {
    pub fn put_to(&self, model: Model, fitted: &Fitted, horizons: &[f64], tail: Tail) -> Answers {
        let over = |&horizon: &f64| HorizonAnswers {
            horizon_days: horizon / DAY,
            chance_of_load: Figure::chance(fitted, horizon, tail.orient(self.load)),
            load_at_probability: Figure::load(fitted, tail, |law| {
                law.return_level(horizon / -(-self.probability).ln_1p())
            }),
            median_with_traffic: Figure::load(fitted, tail, |law| law.times(self.traffic).median(horizon)),
        };
        let return_level = Figure::load(fitted, tail, |law| law.return_level(self.return_period_days * DAY));
        Answers { model, return_level, horizons: horizons.iter().map(over).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_gumbel_answers_as_by_hand_in_the_files_sign() {
        let model =
            Fitted { floor: 100.0, ..Fitted::bare(Law { location: 100.0, scale: 10.0, shape: 0.0, rate: 1.0 / DAY }) };
        let questions = Questions { load: -150.0, probability: 0.1, return_period_days: 1000.0, traffic: 3.0 };
        let answers = questions.put_to(Model::Gpd, &model, &[50.0 * DAY, 0.01 * DAY], Tail::Lower);
        let [long, short] = &answers.horizons[..] else { panic!("two horizons") };
        assert_close(answers.return_level.unwrap().value, -100.0 - 10.0 * 1000f64.ln(), 1e-9);
        assert_close(long.chance_of_load.unwrap().value, 1.0 - (-50.0 * (-5f64).exp()).exp(), 1e-12);
        assert_close(long.load_at_probability.unwrap().value, -100.0 - 10.0 * (50.0 / -0.9f64.ln()).ln(), 1e-9);
        assert_close(long.median_with_traffic.unwrap().value, -100.0 - 10.0 * (150.0 / 2f64.ln()).ln(), 1e-9);
        assert_eq!(short.load_at_probability, None);
    }
}
