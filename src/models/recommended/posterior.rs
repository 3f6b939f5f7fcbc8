//! The posterior of the scale and the shape, by quadrature: rows of constant ξ, each a lattice of scales.

use std::sync::{Arc, OnceLock};

use super::lattice::Hump;
use super::member::{Member, Source};
use super::row::{DROPS, Row, STEPS, normalised};
use crate::extremes::fitted::Fitted;
use crate::extremes::gev_curve::GevCurve;
use crate::extremes::gev_fit::{GevFit, Spread};
use crate::extremes::mixture::{Mixture, Node};
use crate::models::CONFIDENCE;
use crate::notice::{NoFit, Result};
use crate::numeric::{normal_quantile, root};
use crate::settings::ShapePrior;

/// The multiples of its length at which a record is asked what more of it would give.
pub(crate) const LONGER: [f64; 2] = [2.0, 10.0];
/// Curves for the intervals. This many put their ends within about a hundredth of the width.
const DRAWS: usize = 800;
/// Steps that spread the draws evenly over the scale and the rate: powers of the plastic number.
const DRAW_STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

/// A member, and the posterior that it gives.
pub(crate) struct Weighed {
    pub source: Source,
    /// The number of peaks or maxima.
    pub values: usize,
    pub weight: f64,
    member: Member,
    rows: Vec<Row>,
    /// Of ln(1 + ξ), which keeps ξ above −1, where the likelihood has no bound.
    step: f64,
}

impl Weighed {
    fn of(member: Member, prior: ShapePrior) -> Option<Self> {
        let error = member.count.sqrt().recip();
        let mut scales = Hump { centre: member.rough_scale().ln(), width: error };
        let mut row = |place: f64| {
            let shape = place.exp_m1();
            let (likelihood, row) = Row::of(&member, shape, &mut scales)?;
            Some((likelihood + place - ((shape - prior.mean) / prior.sd).powi(2) / 2.0, row))
        };
        let guess = Hump { centre: prior.mean.ln_1p(), width: prior.sd.min(error) };
        let hump = guess.climb(|place| row(place).map_or(f64::NAN, |(height, _)| height))?;
        let step = STEPS[0] * hump.width;
        let rows = hump.cover(step, DROPS, row)?;
        let (_, weights) = normalised(rows.iter().map(|(height, _)| *height));
        let rows = rows.into_iter().zip(weights).map(|((_, row), weight)| row.weighing(weight)).collect();
        let values = member.count.round() as usize;
        Some(Self { source: member.source(), values, weight: member.weight, member, rows, step })
    }

    /// The mean and the variance of ξ.
    pub fn shape_moments(&self) -> [f64; 2] {
        let mean: f64 = self.rows.iter().map(|row| row.weight * row.shape).sum();
        [mean, self.rows.iter().map(|row| row.weight * (row.shape - mean).powi(2)).sum()]
    }

    /// Where ξ falls among the rows, counted from the first.
    fn row_of(&self, shape: f64) -> f64 {
        (shape.max(-1.0).ln_1p() - self.rows[0].shape.ln_1p()) / self.step
    }

    fn shape_density(&self, shape: f64) -> f64 {
        let at = self.row_of(shape);
        let near =
            self.rows.iter().zip(0..).map(|(row, index)| row.weight * (1.0 - (at - f64::from(index)).abs()).max(0.0));
        near.sum::<f64>() / (self.step * (1.0 + shape).max(f64::EPSILON))
    }

    fn shape_cdf(&self, shape: f64) -> f64 {
        let at = self.row_of(shape);
        self.rows.iter().zip(0..).map(|(row, index)| row.weight * (at - f64::from(index) + 0.5).clamp(0.0, 1.0)).sum()
    }

    /// The rows with their weights, once the prior's density is multiplied by e^(`tilt` ξ).
    fn tilted(&self, tilt: f64) -> impl Iterator<Item = (&Row, f64)> {
        self.rows.iter().zip(normalised(self.rows.iter().map(|row| row.weight.ln() + tilt * row.shape)).1)
    }

    fn nodes(&self, tilt: f64) -> Vec<Node> {
        let (mut nodes, least) = (Vec::new(), (-DROPS[1] - 4.0).exp());
        for (row, weight) in self.tilted(tilt) {
            let node = |(share, (curve, count))| Node { weight: self.weight * weight * share, curve, count };
            nodes.extend(row.curves(&self.member, least / weight).into_iter().map(node));
        }
        nodes
    }

    /// The curve in the middle of the posterior.
    fn typical(&self) -> Option<GevCurve> {
        let row = self.rows.iter().fold(&self.rows[0], |best, row| if row.weight > best.weight { row } else { best });
        row.curve_at(&self.member, 0.5).map(|(curve, _)| curve)
    }

    /// The model that this member gives alone.
    pub fn alone(&self) -> Option<Fitted> {
        let spread = Spread::Draws { curves: draws(std::slice::from_ref(self), 0.0)?, confidence: CONFIDENCE };
        let predictive = Some(Arc::new(Mixture::new(self.nodes(0.0))));
        Some(Fitted::new(GevFit { predictive, spread, ..self.member.fitted(self.typical()?) }))
    }
}

pub(crate) struct Posterior {
    pub prior: ShapePrior,
    pub members: Vec<Weighed>,
    /// Without its intervals.
    pub fitted: GevFit,
    pub draws: Arc<[GevCurve]>,
    moved: OnceLock<[Fitted; 2]>,
    longer: OnceLock<Option<Vec<Arc<[GevCurve]>>>>,
}

impl Posterior {
    /// There must be a member. Those of peaks come first, with the lowest threshold last among them.
    pub(super) fn of(members: Vec<Member>, prior: ShapePrior) -> Result<Self> {
        let members: Option<Vec<Weighed>> = members.into_iter().map(|member| Weighed::of(member, prior)).collect();
        let members = members.ok_or(NoFit::NoPosterior)?;
        let lowest = members.iter().rfind(|each| matches!(each.source, Source::Peaks { .. })).unwrap_or(&members[0]);
        let typical = lowest.typical().ok_or(NoFit::NoPosterior)?;
        let predictive = Some(Arc::new(Mixture::new(members.iter().flat_map(|member| member.nodes(0.0)).collect())));
        let fitted = GevFit { predictive, ..lowest.member.fitted(typical) };
        let draws = draws(&members, 0.0).ok_or(NoFit::NoPosterior)?;
        Ok(Self { prior, fitted, draws, members, moved: OnceLock::new(), longer: OnceLock::new() })
    }

    fn average(&self, figure: impl Fn(&Weighed) -> f64) -> f64 {
        self.members.iter().map(|member| member.weight * figure(member)).sum()
    }

    /// The mean and the standard deviation of ξ.
    pub fn shape_moments(&self) -> [f64; 2] {
        let mean = self.average(|member| member.shape_moments()[0]);
        let square = |member: &Weighed| {
            let [own_mean, variance] = member.shape_moments();
            variance + (own_mean - mean).powi(2)
        };
        [mean, self.average(square).sqrt()]
    }

    pub fn shape_density(&self, shape: f64) -> f64 {
        self.average(|member| member.shape_density(shape))
    }

    pub fn shape_interval(&self, confidence: f64) -> Option<[f64; 2]> {
        let [mean, sd] = self.shape_moments();
        let end = |share: f64| {
            root(mean - 20.0 * sd, mean + 20.0 * sd, |shape| self.average(|member| member.shape_cdf(shape)) - share)
        };
        Some([end(0.5 - confidence / 2.0)?, end(0.5 + confidence / 2.0)?])
    }

    /// The prior's share of what is known of ξ. The mean of ξ moves by this share of any change in the prior's.
    pub fn prior_share(&self) -> f64 {
        self.average(|member| self.prior.share(member.shape_moments()[1]))
    }

    pub fn conflict(&self) -> f64 {
        self.average(|member| {
            let [mean, variance] = member.shape_moments();
            self.prior.conflict([mean, variance.sqrt()])
        })
    }

    /// The models that priors one standard deviation lighter and heavier would give.
    pub fn with_prior_moved(&self) -> &[Fitted; 2] {
        let moved = |sds: f64| {
            let tilt = sds / self.prior.sd;
            let nodes = self.members.iter().flat_map(|member| member.nodes(tilt));
            let curves = draws(&self.members, tilt).unwrap_or_else(|| Arc::clone(&self.draws));
            let (predictive, spread) =
                (Some(Arc::new(Mixture::new(nodes.collect()))), Spread::Draws { curves, confidence: CONFIDENCE });
            Fitted::new(GevFit { predictive, spread, ..self.fitted.clone() })
        };
        self.moved.get_or_init(|| [-1.0, 1.0].map(moved))
    }

    /// The typical curve, with the intervals that ideal records of it would give: one of this length, and the [`LONGER`].
    pub fn if_longer(&self, confidence: f64) -> Option<Vec<Fitted>> {
        let ideal = |times: f64| {
            let member = |own: &Weighed| Weighed::of(own.member.if_longer(self.fitted.curve, times), self.prior);
            draws(&self.members.iter().map(member).collect::<Option<Vec<_>>>()?, 0.0)
        };
        let fitted = |curves: &Arc<[GevCurve]>| {
            let spread = Spread::Draws { curves: Arc::clone(curves), confidence };
            Fitted::new(GevFit { predictive: None, spread, ..self.fitted.clone() })
        };
        let draws = self.longer.get_or_init(|| [1.0].into_iter().chain(LONGER).map(ideal).collect());
        Some(draws.as_ref()?.iter().map(fitted).collect())
    }
}

/// Equally likely curves, spread evenly and not at random, so that they need no seed and follow a slider smoothly.
fn draws(members: &[Weighed], tilt: f64) -> Option<Arc<[GevCurve]>> {
    let (mut curves, mut reached) = (Vec::with_capacity(DRAWS), 0.0);
    let total: f64 = members.iter().map(|member| member.weight).sum();
    for weighed @ Weighed { weight, member, .. } in members {
        for (row, share) in weighed.tilted(tilt) {
            reached += weight / total * share;
            while (curves.len() as f64 + 0.5) < reached * DRAWS as f64 {
                let [of_scale, of_rate] = DRAW_STEPS.map(|step| (0.5 + step * curves.len() as f64).fract());
                let (curve, count) = row.curve_at(member, of_scale)?;
                // Wilson and Hilferty's cube root makes a Gamma variable nearly normal.
                let root = 1.0 - 1.0 / (9.0 * count) + normal_quantile(of_rate) / (3.0 * count.sqrt());
                curves.push(curve.times(root.max(0.05).powi(3)));
            }
        }
    }
    Some(curves.into())
}
