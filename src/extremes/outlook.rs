//! A model of loads that change, carried through a service life.

use std::sync::{Arc, Mutex};

use super::fitted::{Fitted, Spread};
use super::law::Law;
use super::life::Life;
use super::mixture::{Mixture, Node};
use super::path::Path;
use crate::record::YEAR;

/// A path for each law of a [`Fitted`].
#[derive(Debug)]
pub(crate) struct Paths {
    pub best: Path,
    /// Those of the predictive mixture, the heaviest first.
    pub nodes: Vec<(Node, Path)>,
    /// Those of the spread.
    pub others: Vec<Path>,
}

impl Paths {
    pub fn steady(model: &Fitted) -> Self {
        let nodes = model.predictive.iter().flat_map(|mixture| mixture.nodes());
        Self {
            best: Path::steady(model.law),
            nodes: nodes.map(|node| (*node, Path::steady(node.law))).collect(),
            others: model.spread.laws().iter().copied().map(Path::steady).collect(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Outlook {
    pub paths: Arc<Paths>,
    pub life: Life,
    /// Many questions in a row are about one horizon.
    last: Mutex<Option<(Option<f64>, Arc<Fitted>)>>,
}

impl Outlook {
    pub fn new(paths: Arc<Paths>, life: Life) -> Arc<Self> {
        Arc::new(Self { paths, life, last: Mutex::default() })
    }

    /// The same with fewer nodes, if a season and a slope together give each of them very many turns.
    pub fn thinned(&self) -> Arc<Self> {
        const MOST_LAWS: usize = 30_000;
        const FEWEST_NODES: usize = 200;
        let Paths { best, nodes, others } = &*self.paths;
        let step = (nodes.len() * self.life.turns(Some(YEAR)).len() / MOST_LAWS).min(nodes.len() / FEWEST_NODES);
        if step < 2 || self.life.frame.cycle.is_none() {
            return Self::new(Arc::clone(&self.paths), self.life);
        }
        let mut nodes = Vec::from_iter(nodes.iter().skip(step / 2).step_by(step).copied());
        let total: f64 = nodes.iter().map(|(node, _)| node.weight).sum();
        nodes.iter_mut().for_each(|(node, _)| node.weight /= total);
        Self::new(
            Arc::new(Paths { best: *best, nodes, others: others.iter().step_by(2).copied().collect() }),
            self.life,
        )
    }

    /// The steady model whose laws take turns as those of `model` do within `horizon`, or at the start of the life.
    pub(super) fn during(&self, model: &Fitted, horizon: Option<f64>) -> Arc<Fitted> {
        let mut last = self.last.lock().expect("nothing panics while it is held");
        let kept = last.take().filter(|(own, _)| *own == horizon);
        Arc::clone(&last.insert(kept.unwrap_or_else(|| (horizon, Arc::new(self.blended(model, horizon))))).1)
    }

    fn blended(&self, model: &Fitted, horizon: Option<f64>) -> Fitted {
        let (turns, Paths { best, nodes, others }) = (self.life.turns(horizon), &*self.paths);
        let laws = |paths: &mut dyn Iterator<Item = &Path>| -> Vec<Law> {
            paths.flat_map(|path| turns.iter().map(move |turn| turn.law(path))).collect()
        };
        let shares = Vec::from_iter(turns.iter().map(|turn| turn.share));
        let mixture = |_| {
            let (each, laws) =
                (nodes.iter().map(|(node, _)| *node).collect(), laws(&mut nodes.iter().map(|(_, path)| path)));
            Arc::new(Mixture::taking_turns(each, laws, shares.clone()))
        };
        Fitted {
            predictive: model.predictive.as_ref().map(mixture),
            spread: match model.spread {
                Spread::Unknown => Spread::Unknown,
                Spread::Region { rate_error, .. } => Spread::Region { edge: laws(&mut others.iter()), rate_error },
                Spread::Draws { confidence, .. } => Spread::Draws { laws: laws(&mut others.iter()).into(), confidence },
            },
            turns: Some((laws(&mut [best].into_iter()), shares)),
            outlook: None,
            ..model.clone()
        }
    }
}
