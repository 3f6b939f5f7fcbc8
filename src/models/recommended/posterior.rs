//! The posterior of the scale and the shape, by quadrature: rows of constant ξ, each a lattice of scales.

use std::sync::{Arc, OnceLock};

use super::lattice::Hump;
use super::member::{Member, Source};
use crate::extremes::fitted::Fitted;
use crate::extremes::gev_curve::GevCurve;
use crate::extremes::gev_fit::GevFit;
use crate::extremes::mixture::{Mixture, Node};
use crate::notice::{NoFit, Result};
use crate::numeric::{normal_quantile, root};
use crate::settings::ShapePrior;
use crate::time::Duration;

/// The steps of the shape and of the scale, in their standard deviations. A long horizon magnifies a change of shape.
const STEPS: [f64; 2] = [0.4, 0.9];
/// How far the logarithm of the density is followed down, on the mild side and on the severe one. The second carries
/// small chances down to about 1e-9.
const DROPS: [f64; 2] = [10.0, 21.0];
/// Laws for the intervals. This many put their ends within about a hundredth of the width.
const DRAWS: usize = 800;
/// Steps that spread the draws evenly over the scale and the rate: powers of the plastic number.
const DRAW_STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

/// Scales are placed by the logarithm of their margin over the least that reaches the largest load.
fn scale(shape: f64, place: f64) -> f64 {
    (-shape).max(0.0) + place.exp()
}

struct Row {
    shape: f64,
    /// Its share of the member's posterior.
    weight: f64,
    /// The place of each scale, and its share of the row.
    scales: Vec<[f64; 2]>,
    step: f64,
}

impl Row {
    /// With the logarithm of its likelihood, summed over the scales. `hump` is a guess, and is left at this row's.
    fn of(member: &Member, shape: f64, hump: &mut Hump) -> Option<(f64, Self)> {
        // The prior is flat in the logarithm of the scale, not in its place.
        let height = |place: f64| member.log_likelihood(shape, scale(shape, place)) + place - scale(shape, place).ln();
        *hump = hump.climb(height)?;
        let step = STEPS[1] * hump.width;
        let points = hump.cover(step, [DROPS[0], 0.75 * DROPS[1]], |place| Some((height(place), place)))?;
        let (total, shares) = normalised(points.iter().map(|(height, _)| *height));
        let scales = points.iter().zip(shares).map(|((_, place), share)| [*place, share]).collect();
        Some((total + step.ln(), Self { shape, weight: 0.0, scales, step }))
    }

    /// The scale with the share `probability` of the row below it.
    fn scale_at(&self, mut probability: f64) -> f64 {
        let centre: f64 = self.scales.iter().map(|[place, share]| place * share).sum();
        let cell = self.scales.iter().find(|[_, share]| {
            probability -= share;
            probability <= 0.0
        });
        let place = cell.map_or(centre, |[place, share]| place + self.step * (0.5 + probability / share));
        // Spreading each point over its cell adds a twelfth of the squared step to the variance.
        scale(self.shape, centre + (place - centre) / (1.0 + STEPS[1].powi(2) / 12.0).sqrt())
    }
}

/// The logarithm of the sum of the exponentials, and each one's share of it.
fn normalised(logarithms: impl Iterator<Item = f64> + Clone) -> (f64, Vec<f64>) {
    let top = logarithms.clone().fold(f64::NEG_INFINITY, f64::max);
    let total = top + logarithms.clone().map(|each| (each - top).exp()).sum::<f64>().ln();
    (total, logarithms.map(|each| (each - total).exp()).collect())
}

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
        let error = (member.values as f64).sqrt().recip();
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
        let rows = rows.into_iter().zip(weights).map(|((_, row), weight)| Row { weight, ..row }).collect();
        Some(Self { source: member.source(), values: member.values, weight: member.weight, member, rows, step })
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

    /// With the prior's density multiplied by e^(`tilt` ξ).
    fn nodes(&self, tilt: f64) -> Vec<Node> {
        let (_, weights) = normalised(self.rows.iter().map(|row| row.weight.ln() + tilt * row.shape));
        let (mut nodes, least) = (Vec::new(), (-DROPS[1] - 4.0).exp());
        for (row, weight) in self.rows.iter().zip(weights) {
            for &[place, share] in row.scales.iter().filter(|[_, share]| weight * share > least) {
                let node = |(curve, count)| Node { weight: self.weight * weight * share, curve, count };
                nodes.extend(self.member.curve(row.shape, scale(row.shape, place)).map(node));
            }
        }
        nodes
    }

    /// The curve in the middle of the posterior.
    fn typical(&self) -> Option<GevCurve> {
        let row = self.rows.iter().fold(&self.rows[0], |best, row| if row.weight > best.weight { row } else { best });
        self.member.curve(row.shape, row.scale_at(0.5)).map(|(curve, _)| curve)
    }

    /// The median maximum over `horizon` by this member alone.
    pub fn median(&self, horizon: Duration) -> Option<f64> {
        let typical = self.member.fitted(self.typical()?);
        let fitted = GevFit { predictive: Some(Arc::new(Mixture::new(self.nodes(0.0)))), ..typical };
        let fitted = Fitted::new(fitted);
        Some(fitted.median(horizon)).filter(|&median| median >= fitted.floor_over(horizon))
    }
}

pub(crate) struct Posterior {
    pub prior: ShapePrior,
    pub members: Vec<Weighed>,
    /// Without its intervals.
    pub fitted: GevFit,
    pub draws: Arc<[GevCurve]>,
    moved: OnceLock<[Fitted; 2]>,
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
        Ok(Self { prior, fitted, draws: draws(&members).ok_or(NoFit::NoPosterior)?, members, moved: OnceLock::new() })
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

    /// The models that priors one standard deviation lighter and heavier would give, without intervals.
    pub fn with_prior_moved(&self) -> &[Fitted; 2] {
        let moved = |sds: f64| {
            let nodes = self.members.iter().flat_map(|member| member.nodes(sds / self.prior.sd));
            Fitted::new(GevFit { predictive: Some(Arc::new(Mixture::new(nodes.collect()))), ..self.fitted.clone() })
        };
        self.moved.get_or_init(|| [-1.0, 1.0].map(moved))
    }
}

/// Equally likely curves, spread evenly and not at random, so that they need no seed and follow a slider smoothly.
fn draws(members: &[Weighed]) -> Option<Arc<[GevCurve]>> {
    let (mut curves, mut reached) = (Vec::with_capacity(DRAWS), 0.0);
    for Weighed { weight, member, rows, .. } in members {
        for row in rows {
            reached += weight * row.weight;
            while (curves.len() as f64 + 0.5) < reached * DRAWS as f64 {
                let [of_scale, of_rate] = DRAW_STEPS.map(|step| (0.5 + step * curves.len() as f64).fract());
                let (curve, count) = member.curve(row.shape, row.scale_at(of_scale))?;
                // Wilson and Hilferty's cube root makes a Gamma variable nearly normal.
                let root = 1.0 - 1.0 / (9.0 * count) + normal_quantile(of_rate) / (3.0 * count.sqrt());
                curves.push(curve.times(root.max(0.05).powi(3)));
            }
        }
    }
    Some(curves.into())
}
