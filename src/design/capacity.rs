//! The live load that a structure can carry, and the chance that a model exceeds it.

use std::sync::{Arc, OnceLock};

use super::ageing::{Risk, Structure};
use super::term::Term;
use crate::extremes::fitted::Fitted;
use crate::numeric::evenly;
use crate::record::Tail;
use crate::settings::Variable;
use crate::time::Duration;

/// The integral runs over this many standard deviations each way.
const REACH: f64 = 10.0;

#[derive(Clone)]
pub(crate) struct Capacity {
    pub(super) structure: Structure,
    /// The distribution of R − D: oriented loads and their probabilities. Every model shares it.
    margin: Arc<OnceLock<Vec<[f64; 2]>>>,
}

impl Capacity {
    /// R and D are in the file's sign, so for a lower tail the structure fails when D + L falls below R.
    pub fn new(resistance: Variable, dead: Variable, tail: Tail) -> Self {
        let (resistance, dead) = (Term::new(resistance, tail.sign()), Term::new(dead, -tail.sign()));
        Self { structure: Structure { resistance, dead, factor: None, decay: 0.0 }, margin: Arc::default() }
    }

    /// With an oriented load added to R that does not age.
    pub fn plus(self, load: f64) -> Self {
        Self { structure: Structure { dead: self.structure.dead.plus(load), ..self.structure }, ..self }
    }

    /// With R losing `decay` of itself each year, and the live load multiplied by `factor`.
    pub fn ageing(self, decay: f64, factor: Option<Variable>) -> Self {
        Self {
            structure: Structure { decay, factor: factor.map(|factor| Term::new(factor, 1.0)), ..self.structure },
            ..self
        }
    }

    /// Whether it needs the whole of Eq. 1.
    pub fn is_costly(&self) -> bool {
        self.structure.decay > 0.0 || self.structure.factor.is_some()
    }

    /// With a live load `times` as large.
    pub(super) fn risk(&self, model: &Fitted, horizon: Duration, times: f64) -> Risk {
        if self.is_costly() {
            return self.structure.risk(model, horizon, times);
        }
        let margin = self.margin.get_or_init(|| margin(self.structure.resistance, self.structure.dead));
        let cells = Vec::from_iter(margin.iter().map(|[load, chance]| [load / times, *chance]));
        let exceeded = model.exceedances(horizon, &Vec::from_iter(cells.iter().map(|[load, _]| *load)));
        let probability = cells.iter().zip(exceeded).map(|([_, chance], exceeded)| chance * exceeded).sum::<f64>();
        Risk { probability: probability.min(1.0), cells, pulls: None }
    }
}

fn margin(mut wide: Term, mut narrow: Term) -> Vec<[f64; 2]> {
    if wide.width() < narrow.width() {
        (wide, narrow) = (narrow, wide);
    }
    if wide.width() == 0.0 {
        return vec![[wide.at(0.0) + narrow.at(0.0), 1.0]];
    }
    // Summing over the narrower variable keeps the summand smooth.
    let nodes: Vec<[f64; 2]> = evenly(-REACH, REACH, 81).map(|z| [narrow.at(z), (-z * z / 2.0).exp()]).collect();
    let total: f64 = nodes.iter().map(|[_, weight]| weight).sum();
    let cdf = |load: f64| nodes.iter().map(|[x, weight]| weight * wide.cdf(load - x)).sum::<f64>() / total;
    let angle = narrow.width().atan2(wide.width());
    let load = |z: f64| wide.at(z * angle.cos()) + narrow.at(z * angle.sin());
    let (step, mut below) = (0.02, 0.0);
    let cell = |z: f64| {
        let above = cdf(load(z + step / 2.0));
        [load(z), (above - std::mem::replace(&mut below, above)).max(0.0)]
    };
    evenly(-REACH, 7.0, 851).map(cell).collect()
}
