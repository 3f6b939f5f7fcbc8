//! The chance of a load, the load for a chance, and the effect of more events.

use serde::Serialize;

use super::figures::{Figure, Reader};
use crate::extremes::fitted::Fitted;
use crate::extremes::life::Life;
use crate::record::{Load, Tail};
use crate::settings::{ModelName, PeriodBasis};
use crate::time::Duration;

/// The questions.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Questions {
    pub load: Load,
    pub probability: f64,
    #[serde(rename = "return_period_days", serialize_with = "crate::time::in_days")]
    pub return_period: Duration,
    #[serde(skip)]
    pub basis: PeriodBasis,
    pub traffic: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct HorizonAnswers {
    #[serde(rename = "horizon_days", serialize_with = "crate::time::in_days")]
    pub horizon: Duration,
    /// Of exceeding `load`.
    pub chance_of_load: Option<Figure<f64>>,
    /// Passed with `probability`.
    pub load_at_probability: Option<Figure>,
    /// With events `traffic` times as frequent, and no larger.
    pub median_with_traffic: Option<Figure>,
}

/// One model's answers.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Answers {
    pub model: ModelName,
    /// That of the return period.
    pub return_level: Option<Figure>,
    pub horizons: Vec<HorizonAnswers>,
}

impl Questions {
    /// The mean time between exceedances of the return level.
    pub fn recurrence(&self) -> Option<Duration> {
        self.basis.recurrence(self.return_period)
    }

    pub fn put_to(&self, model: ModelName, fitted: &Fitted, horizons: &[Duration], tail: Tail) -> Answers {
        let reader = Reader::new(fitted, tail);
        // More events are a longer horizon only while the loads are stationary.
        let busier = fitted.living(|life| Life { traffic: self.traffic, ..life });
        let stretch = if fitted.life().is_some() { 1.0 } else { self.traffic };
        let over = |&horizon: &Duration| HorizonAnswers {
            horizon,
            chance_of_load: reader.chance(horizon, tail.orient(self.load)),
            load_at_probability: reader.load_at(horizon, self.probability),
            median_with_traffic: Reader::new(&busier, tail).load_at(stretch * horizon, 0.5),
        };
        let return_level = self.recurrence().and_then(|recurrence| reader.return_level(recurrence));
        Answers { model, return_level, horizons: horizons.iter().map(over).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::extremes::gev_curve::GevCurve;
    use crate::testing::assert_close;
    use crate::time::DAY;

    #[test]
    fn a_gumbel_answers_as_by_hand_in_the_files_sign() {
        let model = Fitted::of(GevCurve::new(100.0, 10.0, 0.0, 1.0 / DAY.seconds()).unwrap(), 100.0);
        let questions = Questions {
            load: Load::new(-150.0),
            probability: 0.1,
            return_period: 1000.0 * DAY,
            basis: PeriodBasis::Recurrence,
            traffic: 3.0,
        };
        let answers = questions.put_to(ModelName::Gpd, &model, &[50.0 * DAY, 0.01 * DAY], Tail::Lower);
        let [long, short] = &answers.horizons[..] else { panic!("two horizons") };
        assert_close(answers.return_level.unwrap().value.number(), -100.0 - 10.0 * 1000f64.ln(), 1e-9);
        assert_close(long.chance_of_load.unwrap().value, 1.0 - (-50.0 * (-5f64).exp()).exp(), 1e-12);
        assert_close(
            long.load_at_probability.unwrap().value.number(),
            -100.0 - 10.0 * (50.0 / -0.9f64.ln()).ln(),
            1e-9,
        );
        assert_close(long.median_with_traffic.unwrap().value.number(), -100.0 - 10.0 * (150.0 / 2f64.ln()).ln(), 1e-9);
        assert_eq!(short.load_at_probability, None);
    }
}
