//! The classroom lab: a simulated record, the truth behind it, and what earlier draws gave.

use crate::models::paper::{Estimate, Inputs};
use crate::models::{Part, Purpose};
use crate::settings::{Scope, Settings};
use crate::simulate::Recipe;

/// The scatter shows at most this many draws, and fewer of a long record.
const MOST_DRAWS: u64 = 20;
const MOST_EVENTS_REDRAWN: usize = 400_000;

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
        let key = Settings { lab_seed: None, ..settings.within(&[Scope::Input, Scope::Fit]) };
        let shown = MOST_DRAWS.min((MOST_EVENTS_REDRAWN / events.max(1)) as u64);
        let draws = recipe.draw.saturating_sub(shown).max(1)..recipe.draw;
        self.estimates.retain(|(draw, _)| self.settings == key && draws.contains(draw));
        for draw in draws {
            if !self.estimates.iter().any(|(known, _)| *known == draw) {
                let part = Part::new(Recipe { draw, ..recipe }.record());
                let sample = part.sample(&key, Purpose::Answer);
                self.estimates.push((draw, Inputs::of(&sample).and_then(|inputs| inputs.estimate(sample.memory)).ok()));
            }
        }
        self.estimates.sort_by_key(|(draw, _)| *draw);
        self.settings = key;
        Lab { recipe, earlier: self.estimates.iter().filter_map(|&(draw, fit)| Some((draw, fit?))).collect() }
    }
}
