//! The posterior of the scale for one shape, on a lattice.

use super::lattice::Hump;
use super::member::Member;
use crate::numeric::normal_quantile;

/// The steps of the shape and of the scale, in their standard deviations. A long horizon magnifies a change of shape.
pub(super) const STEPS: [f64; 2] = [0.4, 0.9];
/// How far the logarithm of the density is followed down, on the mild side and on the severe one. The second carries
/// small chances down to about 1e-9.
pub(super) const DROPS: [f64; 2] = [10.0, 21.0];

/// The scales that one shape allows, each at a place on the whole line: from the least that reaches the largest load, to
/// the greatest that stops at the member's reach.
#[derive(Clone, Copy, Default)]
struct Scales {
    least: f64,
    room: f64,
}

impl Scales {
    fn of(member: &Member, shape: f64) -> Self {
        let least = (-shape).max(0.0);
        Self { least, room: if member.reach.is_finite() { least * (member.reach - 1.0) } else { f64::INFINITY } }
    }

    /// With the logarithm of the density that a prior flat in the logarithm of the scale has there.
    fn at(self, place: f64) -> [f64; 2] {
        let crowding = place.exp() / self.room;
        let scale = self.least + place.exp() / (1.0 + crowding);
        [scale, place - 2.0 * crowding.ln_1p() - scale.ln()]
    }
}

#[derive(Default)]
pub(super) struct Row {
    pub shape: f64,
    /// Its share of the member's posterior.
    pub weight: f64,
    scales: Scales,
    /// The place of each scale, and its share of the row.
    places: Vec<[f64; 2]>,
    step: f64,
    /// What the error of the years adds to the standard deviation of the logarithm of the scale.
    widening: f64,
}

impl Row {
    /// With the logarithm of its likelihood, summed over the scales. `hump` is a guess, and is left at this row's.
    pub fn of(member: &Member, shape: f64, hump: &mut Hump) -> Option<(f64, Self)> {
        let scales = Scales::of(member, shape);
        if scales.room == 0.0 {
            return Some((f64::NEG_INFINITY, Self::default()));
        }
        let height = |place: f64| {
            let [scale, prior] = scales.at(place);
            member.log_likelihood(shape, scale) + prior
        };
        *hump = hump.climb(height)?;
        let step = STEPS[1] * hump.width;
        let points = hump.cover(step, [DROPS[0], 0.75 * DROPS[1]], |place| Some((height(place), place)))?;
        let (total, shares) = normalised(points.iter().map(|(height, _)| *height));
        let places = Vec::from_iter(points.iter().zip(shares).map(|((_, place), share)| [*place, share]));
        let moment = |power| places.iter().map(|[at, share]| share * scales.at(*at)[0].ln().powi(power)).sum::<f64>();
        let own = if member.error_of_years > 0.0 { (moment(2) - moment(1).powi(2)).max(0.0).sqrt() } else { 0.0 };
        let widening = own.hypot(member.error_of_years) - own;
        Some((total + step.ln(), Self { shape, weight: 0.0, scales, places, step, widening }))
    }

    pub fn weighing(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// The scale at `place`, which has the share `below` of the row below it.
    fn scale(&self, place: f64, below: f64) -> f64 {
        let normal = if self.widening > 0.0 { normal_quantile(below.clamp(1e-12, 1.0 - 1e-12)) } else { 0.0 };
        self.scales.at(place)[0] * (self.widening * normal).exp()
    }

    /// Each scale with its share of the row.
    pub fn lattice(&self) -> impl Iterator<Item = [f64; 2]> {
        self.places.iter().scan(0.0, |reached, &[place, share]| {
            *reached += share;
            Some([self.scale(place, *reached - share / 2.0), share])
        })
    }

    /// The scale with the share `probability` of the row below it.
    pub fn scale_at(&self, probability: f64) -> f64 {
        let (centre, mut left) = (self.places.iter().map(|[place, share]| place * share).sum::<f64>(), probability);
        let cell = self.places.iter().find(|[_, share]| {
            left -= share;
            left <= 0.0
        });
        let place = cell.map_or(centre, |[place, share]| place + self.step * (0.5 + left / share));
        // Spreading each point over its cell adds a twelfth of the squared step to the variance.
        self.scale(centre + (place - centre) / (1.0 + STEPS[1].powi(2) / 12.0).sqrt(), probability)
    }
}

/// The logarithm of the sum of the exponentials, and each one's share of it.
pub(super) fn normalised(logarithms: impl Iterator<Item = f64> + Clone) -> (f64, Vec<f64>) {
    let top = logarithms.clone().fold(f64::NEG_INFINITY, f64::max);
    let total = top + logarithms.clone().map(|each| (each - top).exp()).sum::<f64>().ln();
    (total, logarithms.map(|each| (each - total).exp()).collect())
}
