//! Fits with a trend, a covariate or a season, or with loads that are known only within bounds.
//!
//! A model chooses its loads. Each choice has a likelihood, whose mode is found and sampled, and the samples are
//! pooled. `docs/change.md` gives the method.

mod asked;
mod exposure;
mod future;
mod history;
mod likelihood;
mod parameters;
mod residuals;
mod terms;

#[cfg(test)]
mod recovery_tests;

use std::sync::Arc;

pub(crate) use asked::{Asked, SHORTEST_FOR_A_TREND};
pub(super) use future::life;
pub(crate) use history::{History, Period};
pub(crate) use likelihood::Form;
pub(crate) use residuals::Residuals;
pub(crate) use terms::{Cause, Term};

use self::likelihood::Likelihood;
use self::parameters::Parameters;
use super::{ErrorOfYears, Fit, Purpose, RUNAWAY_SHAPE, Sample, Selected, Shape};
use crate::extremes::gev_fit::{GevFit, Spread};
use crate::extremes::mixture::{Mixture, Node};
use crate::extremes::outlook::Paths;
use crate::extremes::path::{COVARIATE, Conditions, Frame, Path};
use crate::notice::{NoFit, Result};
use crate::numeric::{LogDensity, Mode, normal_quantile};
use crate::settings::ShapePrior;
use crate::time::Duration;

/// The points of an importance sample, with no season and with one, which makes each twelve times as costly to use.
const POINTS: [usize; 2] = [3000, 1000];
/// Equally likely paths, for the intervals.
const DRAWS: [usize; 2] = [600, 300];
/// Scales of the loads for each standard deviation of a covariate. Up to here, a life's five points for it give the rate
/// to within a tenth.
const STEEP: f64 = 2.0;
/// A node's count when its rate is one of the sampled parameters, and so has no uncertainty of its own.
const KNOWN_RATE: f64 = 1e6;

/// What a fit of this kind adds to a [`Fit`].
#[derive(Debug)]
pub(crate) struct Regression {
    pub frame: Frame,
    pub paths: Arc<Paths>,
    pub terms: Vec<Term>,
    /// Of the choice with the most loads.
    pub residuals: Residuals,
    /// The length of a block, if that choice is of maxima.
    pub block: Option<Duration>,
    /// The mean and the standard deviation of ξ.
    pub shape: [f64; 2],
    /// Zero for a fit by maximum likelihood.
    pub prior_share: f64,
}

impl Regression {
    /// Whether the covariate moves the loads so far that a few points cannot stand for its own variation.
    pub fn has_steep_covariate(&self) -> bool {
        let best = &self.paths.best;
        self.frame.covariate.is_some_and(|[_, sd]| (best.shift[COVARIATE] * sd).abs() > STEEP * best.curve.scale())
    }

    pub fn shape_interval(&self) -> Option<[f64; 2]> {
        self.terms.iter().find(|term| term.name == "shape")?.interval
    }
}

/// How a model fits its loads.
#[derive(Clone, Copy)]
pub(super) struct Method {
    /// That of its peaks, if it has any.
    pub form: Form,
    /// The parameters of peaks are those of the maximum over this time.
    pub period: Duration,
    /// With none, the fit is by maximum likelihood, and there must be one choice of loads.
    pub prior: Option<ShapePrior>,
    /// What each condition adds to the threshold. The peaks come with that taken off.
    pub tilt: Conditions,
    pub error_of_years: ErrorOfYears,
}

impl Method {
    pub fn by_likelihood(form: Form, period: Duration) -> Self {
        Self { form, period, prior: None, tilt: [0.0; 4], error_of_years: ErrorOfYears::NONE }
    }
}

struct Sampled {
    likelihood: Likelihood,
    parameters: Parameters,
    weight: f64,
    best: Path,
    points: Vec<(f64, Path)>,
}

impl Sampled {
    fn of(likelihood: Likelihood, method: Method, weight: f64, count: usize) -> Result<Self> {
        let parameters = Parameters::of(&likelihood, method)?;
        let log_density = |point: &[f64]| {
            parameters.path(point).map_or(f64::NEG_INFINITY, |path| likelihood.of(&path)) + parameters.log_prior(point)
        };
        let mode = Mode::find(LogDensity(&log_density), parameters.start()).ok_or(NoFit::NoConvergence)?;
        let best = parameters.path(&mode.point).ok_or(NoFit::NoConvergence)?;
        if best.curve.shape() >= RUNAWAY_SHAPE {
            return Err(NoFit::Runaway { model: "maximum-likelihood" }.into());
        }
        let points = mode.importance_sample(count).ok_or(NoFit::NoConvergence)?;
        let error = if likelihood.block.is_none() { method.error_of_years } else { method.error_of_years.of_blocks() };
        let widened = |((share, point), index): (&(f64, Vec<f64>), u32)| {
            let normal = normal_quantile((f64::from(index) * exposure::GOLDEN_SECTION).fract());
            let path = parameters.path(point)?;
            let shift = path.shift.map(|slope| slope * error.on_level(normal));
            Some((weight * share, Path { curve: error.applied(path.curve, normal), shift, ..path }))
        };
        let points = points.iter().zip(1..).filter_map(widened).collect();
        Ok(Self { likelihood, parameters, weight, best, points })
    }
}

/// `choices` have weights that sum to 1. Those of peaks come first, with the lowest threshold last among them.
pub(super) fn fit(sample: &Sample, asked: &Asked, choices: &[(f64, Selected)], method: Method) -> Result<Fit> {
    choices.iter().try_for_each(|(_, loads)| likelihood::check_size(loads))?;
    let seasonal = usize::from(asked.frame.cycle.is_some());
    let sampled = |(weight, loads): &(f64, Selected)| {
        let count = POINTS[seasonal] as f64 * weight / if sample.purpose == Purpose::Refit { 2.0 } else { 1.0 };
        Sampled::of(Likelihood::new(sample.record, asked, loads, method)?, method, *weight, (count as usize).max(200))
    };
    let members: Vec<Sampled> = choices.iter().map(sampled).collect::<Result<_>>()?;
    let lowest = choices.iter().rposition(|(_, loads)| matches!(loads, Selected::Peaks { .. })).unwrap_or(0);
    let (main, loads) = (&members[lowest], &choices[lowest].1);
    let mut points = Vec::from_iter(members.iter().flat_map(|member| &member.points).copied());
    let others = draws(&points, DRAWS[seasonal]);
    let tail = sample.record.quantity.tail;
    let is_likeliest = method.prior.is_none();
    let centred = centred(&members);
    let terms = terms::of(
        &main.parameters,
        is_likeliest.then_some(&main.best),
        &centred,
        &draws(&centred, 4 * DRAWS[0]),
        sample,
    );

    let [mean, sd] = shape_moments(&points);
    let shape = match method.prior {
        Some(prior) => {
            let conflict = |member: &Sampled| member.weight * prior.conflict(shape_moments(&member.points));
            Shape::Posterior { conflict: members.iter().map(conflict).sum() }
        }
        None => {
            let interval = terms.iter().find(|term| term.name == "shape").and_then(|term| term.interval);
            let (z, values) = (main.best.curve.shape() / sd, main.likelihood.observations.len());
            Shape::Estimated { interval: interval.ok_or(NoFit::NoConvergence)?, z, values, at_the_top: None }
        }
    };
    points.sort_by(|one, other| other.0.total_cmp(&one.0));
    let node = |&(weight, path): &(f64, Path)| (Node { weight, curve: path.curve, count: KNOWN_RATE }, path);
    let nodes = Vec::from_iter(points.iter().filter(|_| !is_likeliest).map(node));
    let fitted = GevFit {
        predictive: (!is_likeliest).then(|| Arc::new(Mixture::new(nodes.iter().map(|(node, _)| *node).collect()))),
        spread: Spread::Draws {
            curves: others.iter().map(|path| path.curve).collect(),
            confidence: sample.confidence(),
        },
        floor: main.likelihood.lowest(),
        ..loads.fitted(main.best.curve)
    };
    let paths = Arc::new(Paths { best: main.best, nodes, others });
    let fitted = GevFit { paths: Some(Arc::clone(&paths)), ..fitted };
    let frame = main.likelihood.frame;
    let parameters = serde_json::json!({
        "log_likelihood": is_likeliest.then(|| main.likelihood.as_published(&main.best)),
        "terms": terms,
        "threshold": loads.threshold().filter(|_| is_likeliest).map(|threshold| tail.load(threshold)),
        "trend_origin": frame.has_trend.then(|| crate::format::written_moment(frame.middle(), frame.clock)),
    });
    // Of each member alone, since the scatter between them is no uncertainty that the prior left.
    let share = |member: &Sampled| Some(member.weight * method.prior?.share(shape_moments(&member.points)[1].powi(2)));
    let regression = Regression {
        frame,
        residuals: Residuals::of(&main.likelihood, &main.best),
        paths,
        terms,
        block: main.likelihood.block,
        shape: [mean, sd],
        prior_share: members.iter().filter_map(share).sum(),
    };
    Ok(Fit { regression: Some(Arc::new(regression)), ..Fit::new(fitted, shape, || parameters) })
}

/// All points, with the terms of each member moved to the common mean. The members share their loads, so the scatter
/// between them is chance that each already counts, and would widen a term's interval twice.
fn centred(members: &[Sampled]) -> Vec<(f64, Path)> {
    let mut each = Vec::from_iter(members.iter().map(|member| member.points.clone()));
    for slot in 0..8 {
        let term: fn(&mut Path, usize) -> &mut f64 =
            |path, slot| if slot < 4 { &mut path.shift[slot] } else { &mut path.log_scale[slot - 4] };
        let sums = Vec::from_iter(
            each.iter_mut()
                .map(|points| points.iter_mut().map(|(weight, path)| *weight * *term(path, slot)).sum::<f64>()),
        );
        for ((points, member), own) in each.iter_mut().zip(members).zip(&sums) {
            points.iter_mut().for_each(|(_, path)| *term(path, slot) += sums.iter().sum::<f64>() - own / member.weight);
        }
    }
    each.concat()
}

fn shape_moments(points: &[(f64, Path)]) -> [f64; 2] {
    let sum = |power: i32| points.iter().map(|(weight, path)| weight * path.curve.shape().powi(power)).sum::<f64>();
    let mean = sum(1) / sum(0);
    [mean, (sum(2) / sum(0) - mean * mean).sqrt()]
}

/// `count` equally likely paths, taken at even steps of the total weight.
fn draws(points: &[(f64, Path)], count: usize) -> Vec<Path> {
    let (mut paths, mut reached) = (Vec::new(), 0.0);
    for (weight, path) in points {
        reached += weight;
        while paths.len() as f64 + 0.5 < reached * count as f64 {
            paths.push(*path);
        }
    }
    paths
}
