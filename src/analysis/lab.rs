//! The classroom lab: a simulated record, the truth behind it, and what earlier draws gave.

use super::source::Prepared;
use crate::ingest::{ColumnSummary, Preparation};
use crate::model::arrivals::CoxProcess;
use crate::model::paper;
use crate::model::pipeline::Estimate;
use crate::numeric::{extent, stream};
use crate::record::{DAY, Record};
use crate::settings::{Duration, Scope, Settings};
use crate::simulate::{Dependence, Parent, Process};

/// The scatter shows at most this many draws, and fewer of a long record.
const MOST_DRAWS: u64 = 20;
const MOST_EVENTS_REDRAWN: usize = 400_000;
const EVENTS_AN_HOUR: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Recipe {
    pub theta: f64,
    pub shape: f64,
    pub sigma: f64,
    /// In seconds.
    pub length: f64,
    pub draw: u64,
}

impl Recipe {
    fn of(settings: &Settings) -> Self {
        Self {
            theta: settings.lab_theta.unwrap_or(0.5),
            shape: settings.lab_shape.unwrap_or(0.0),
            sigma: settings.lab_sigma.unwrap_or(0.55),
            length: settings.lab_length.map_or(30.0 * DAY, |length| length.0),
            draw: settings.lab_seed.unwrap_or(1),
        }
    }

    pub(super) fn defaults() -> Settings {
        let Self { theta, shape, sigma, length, draw } = Self::of(&Settings::default());
        Settings {
            lab_theta: Some(theta),
            lab_shape: Some(shape),
            lab_sigma: Some(sigma),
            lab_length: Some(Duration(length)),
            lab_seed: Some(draw),
            ..Settings::default()
        }
    }

    pub fn process(&self) -> Process {
        let mu = EVENTS_AN_HOUR.ln() - self.sigma * self.sigma / 2.0;
        Process {
            arrivals: CoxProcess::from_lognormal(mu, self.sigma, paper::CORRELATION_TIME),
            dependence: Dependence::MaxAutoregressive(self.theta),
            parent: Parent::Pareto { shape: self.shape },
            ..Process::like_the_paper()
        }
    }

    fn record(&self) -> Record {
        self.process().simulate(self.length, &mut stream(self.draw, "lab", 0))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Lab {
    pub recipe: Recipe,
    /// The paper's method on the draws before this one, by draw number.
    pub earlier: Vec<(u64, Estimate)>,
}

/// Keeps the estimates of earlier draws, so that drawing again costs one record.
#[derive(Default)]
pub(super) struct LabCache {
    settings: Settings,
    estimates: Vec<(u64, Option<Estimate>)>,
}

impl LabCache {
    pub fn lab(&mut self, settings: &Settings, events: usize) -> Lab {
        let recipe = Recipe::of(settings);
        let &Settings { run, theta, period, family, .. } = settings;
        let levels = settings.levels.clone();
        let key = Settings { lab_seed: None, run, theta, period, family, levels, ..settings.within(&[Scope::Input]) };
        let shown = MOST_DRAWS.min((MOST_EVENTS_REDRAWN / events.max(1)) as u64);
        let draws = recipe.draw.saturating_sub(shown).max(1)..recipe.draw;
        self.estimates.retain(|(draw, _)| self.settings == key && draws.contains(draw));
        for draw in draws {
            if !self.estimates.iter().any(|(known, _)| *known == draw) {
                self.estimates.push((draw, Estimate::of(&Recipe { draw, ..recipe }.record(), &key).ok()));
            }
        }
        self.estimates.sort_by_key(|(draw, _)| *draw);
        self.settings = key;
        Lab { recipe, earlier: self.estimates.iter().filter_map(|&(draw, fit)| Some((draw, fit?))).collect() }
    }
}

pub(super) fn prepare(settings: &Settings) -> Prepared {
    let record = Recipe::of(settings).record();
    let [min, max] = extent(record.peaks.iter().copied());
    let time_of_max = record.peaks.iter().position(|&peak| peak == max).map_or(0.0, |index| record.times[index]);
    let summary = ColumnSummary { values: record.len(), min, max, time_of_max };
    let preparation = Preparation { quantity: record.quantity.clone(), summary, ..Preparation::default() };
    Prepared { preparation, record: Ok(record) }
}
