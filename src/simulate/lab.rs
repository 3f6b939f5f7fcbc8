//! The classroom lab's process, and the settings that shape it.

use super::{Dependence, Parent, Process};
use crate::models::paper::arrivals::CoxProcess;
use crate::models::paper::published;
use crate::numeric::stream;
use crate::record::Record;
use crate::settings::Settings;
use crate::time::{DAY, Duration};

const EVENTS_AN_HOUR: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Recipe {
    pub theta: f64,
    pub shape: f64,
    pub sigma: f64,
    pub length: Duration,
    pub draw: u64,
}

impl Recipe {
    pub fn of(settings: &Settings) -> Self {
        Self {
            theta: settings.lab_theta.unwrap_or(0.5),
            shape: settings.lab_shape.unwrap_or(0.0),
            sigma: settings.lab_sigma.unwrap_or(0.55),
            length: settings.lab_length.unwrap_or(30.0 * DAY),
            draw: settings.lab_seed.unwrap_or(1),
        }
    }

    pub fn defaults() -> Settings {
        let Self { theta, shape, sigma, length, draw } = Self::of(&Settings::default());
        Settings {
            lab_theta: Some(theta),
            lab_shape: Some(shape),
            lab_sigma: Some(sigma),
            lab_length: Some(length),
            lab_seed: Some(draw),
            ..Settings::default()
        }
    }

    pub fn process(&self) -> Process {
        let mu = EVENTS_AN_HOUR.ln() - self.sigma * self.sigma / 2.0;
        Process {
            arrivals: CoxProcess::from_lognormal(mu, self.sigma, published::CORRELATION_TIME),
            dependence: Dependence::MaxAutoregressive(self.theta),
            parent: Parent::Pareto { shape: self.shape },
            ..Process::like_the_paper()
        }
    }

    pub fn record(&self) -> Record {
        self.process().simulate(self.length, &mut stream(self.draw, "lab", 0))
    }
}
