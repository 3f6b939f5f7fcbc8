//! A model of loads that change, carried through a service life.

use std::sync::{Arc, Mutex};

use super::blend::Blend;
use super::distribution::Curve;
use super::gev_curve::GevCurve;
use super::gev_fit::{GevFit, Spread};
use super::life::Life;
use super::mixture::{Mixture, Node};
use super::path::Path;
use crate::time::Duration;

/// A path for each curve of a [`GevFit`].
#[derive(Debug)]
pub(crate) struct Paths {
    pub best: Path,
    /// Those of the predictive mixture, the heaviest first.
    pub nodes: Vec<(Node, Path)>,
    /// Those of the spread.
    pub others: Vec<Path>,
}

impl Paths {
    pub fn stationary(model: &GevFit) -> Self {
        let nodes = model.predictive.iter().flat_map(|mixture| mixture.nodes());
        Self {
            best: Path::stationary(model.curve),
            nodes: nodes.map(|node| (*node, Path::stationary(node.curve))).collect(),
            others: model.spread.curves().iter().copied().map(Path::stationary).collect(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Outlook {
    pub paths: Arc<Paths>,
    pub life: Life,
    /// Many questions in a row are about one horizon.
    last: Mutex<Option<(Option<Duration>, Arc<GevFit>)>>,
}

impl Outlook {
    pub fn new(paths: Arc<Paths>, life: Life) -> Arc<Self> {
        Arc::new(Self { paths, life, last: Mutex::default() })
    }

    /// The same with fewer nodes, if a season and a slope together give each of them very many turns. Each stands for
    /// those of like severity over `horizon`. The groups shrink towards the severe end, where failures come from.
    pub fn thinned(&self, horizon: Duration) -> Arc<Self> {
        const MOST_LAWS: usize = 20_000;
        const FEWEST_NODES: usize = 80;
        let (Paths { best, nodes, others }, turns) = (&*self.paths, self.life.turns(Some(horizon)));
        let groups = (MOST_LAWS / turns.len()).max(FEWEST_NODES);
        if 2 * groups > nodes.len() || self.life.frame.cycle.is_none() {
            return Self::new(Arc::clone(&self.paths), self.life);
        }
        let shares = Vec::from_iter(turns.iter().map(|turn| turn.share));
        let severity = |path: &Path| {
            let curves = Vec::from_iter(turns.iter().map(|turn| turn.curve(path)));
            Blend { curves: &curves, shares: &shares }.return_level(30.0 * horizon)
        };
        let mut ranked = Vec::from_iter(nodes.iter().map(|node| (severity(&node.1), node)));
        ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
        let mut reached = 0.0;
        for (group, (node, _)) in &mut ranked {
            reached += node.weight;
            *group = (groups as f64 * f64::sqrt(reached - node.weight / 2.0)).floor();
        }
        let stand_in = |group: &[(f64, &(Node, Path))]| {
            let (weight, &(middle, path)) =
                (group.iter().map(|(_, (node, _))| node.weight).sum(), group[group.len() / 2].1);
            (Node { weight, ..middle }, path)
        };
        let mut nodes = Vec::from_iter(ranked.chunk_by(|one, other| one.0 == other.0).map(stand_in));
        nodes.sort_by(|one, other| other.0.weight.total_cmp(&one.0.weight));
        Self::new(
            Arc::new(Paths { best: *best, nodes, others: others.iter().step_by(2).copied().collect() }),
            self.life,
        )
    }

    /// The stationary model whose curves take turns as those of `model` do within `horizon`, or at the start of the life.
    pub(super) fn during(&self, model: &GevFit, horizon: Option<Duration>) -> Arc<GevFit> {
        let mut last = self.last.lock().expect("nothing panics while it is held");
        let kept = last.take().filter(|(own, _)| *own == horizon);
        Arc::clone(&last.insert(kept.unwrap_or_else(|| (horizon, Arc::new(self.blended(model, horizon))))).1)
    }

    fn blended(&self, model: &GevFit, horizon: Option<Duration>) -> GevFit {
        let (turns, Paths { best, nodes, others }) = (self.life.turns(horizon), &*self.paths);
        let curves = |paths: &mut dyn Iterator<Item = &Path>| -> Vec<GevCurve> {
            paths.flat_map(|path| turns.iter().map(move |turn| turn.curve(path))).collect()
        };
        let shares = Vec::from_iter(turns.iter().map(|turn| turn.share));
        let mixture = |_| {
            let (each, curves) =
                (nodes.iter().map(|(node, _)| *node).collect(), curves(&mut nodes.iter().map(|(_, path)| path)));
            Arc::new(Mixture::taking_turns(each, curves, shares.clone()))
        };
        GevFit {
            predictive: model.predictive.as_ref().map(mixture),
            spread: match model.spread {
                Spread::Unknown => Spread::Unknown,
                Spread::Region { rate_error, .. } => Spread::Region { edge: curves(&mut others.iter()), rate_error },
                Spread::Draws { confidence, .. } => {
                    Spread::Draws { curves: curves(&mut others.iter()).into(), confidence }
                }
            },
            turns: Some((curves(&mut [best].into_iter()), shares)),
            outlook: None,
            ..model.clone()
        }
    }
}
