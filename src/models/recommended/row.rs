//! The posterior of the scale for one shape, on a lattice.

use super::lattice::Hump;
use super::member::Member;
use crate::extremes::gev_curve::GevCurve;
use crate::models::ErrorOfYears;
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
    /// The standard deviation of the logarithm of the scale.
    spread: f64,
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
        let logs = Vec::from_iter(places.iter().map(|[place, share]| [scales.at(*place)[0].ln(), *share]));
        let moment = |power| logs.iter().map(|[log, share]| share * log.powi(power)).sum::<f64>();
        let spread = (moment(2) - moment(1).powi(2)).max(0.0).sqrt();
        Some((total + step.ln(), Self { shape, weight: 0.0, scales, places, step, spread }))
    }

    pub fn weighing(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// As [`Member::curve`], for the scale at `place`, which has the share `below` of the row below it. The error of the
    /// years rises with the scale, so that it needs no lattice of its own.
    fn curve(&self, member: &Member, place: f64, below: f64) -> Option<(GevCurve, f64)> {
        let (curve, count) = member.curve(self.shape, self.scales.at(place)[0])?;
        let error = match member.error_of_years {
            ErrorOfYears::OfScale(0.0) => return Some((curve, count)),
            // The two errors of the scale are independent, and so add in quadrature.
            ErrorOfYears::OfScale(sd) => ErrorOfYears::OfScale(self.spread.hypot(sd) - self.spread),
            of_level => of_level,
        };
        Some((error.applied(curve, normal_quantile(below.clamp(1e-12, 1.0 - 1e-12))), count))
    }

    /// The curve at each place with over the share `least` of the row, after that share.
    pub fn curves(&self, member: &Member, least: f64) -> Vec<(f64, (GevCurve, f64))> {
        let mut reached = 0.0;
        let at_place = |&[place, share]: &[f64; 2]| {
            reached += share;
            (share > least).then(|| Some((share, self.curve(member, place, reached - share / 2.0)?))).flatten()
        };
        self.places.iter().filter_map(at_place).collect()
    }

    /// The curve with the share `probability` of the row below it.
    pub fn curve_at(&self, member: &Member, probability: f64) -> Option<(GevCurve, f64)> {
        let (centre, mut left) = (self.places.iter().map(|[place, share]| place * share).sum::<f64>(), probability);
        let cell = self.places.iter().find(|[_, share]| {
            left -= share;
            left <= 0.0
        });
        let place = cell.map_or(centre, |[place, share]| place + self.step * (0.5 + left / share));
        // Spreading each point over its cell adds a twelfth of the squared step to the variance.
        self.curve(member, centre + (place - centre) / (1.0 + STEPS[1].powi(2) / 12.0).sqrt(), probability)
    }
}

/// The logarithm of the sum of the exponentials, and each one's share of it.
pub(super) fn normalised(logarithms: impl Iterator<Item = f64> + Clone) -> (f64, Vec<f64>) {
    let top = logarithms.clone().fold(f64::NEG_INFINITY, f64::max);
    let total = top + logarithms.clone().map(|each| (each - top).exp()).sum::<f64>().ln();
    (total, logarithms.map(|each| (each - total).exp()).collect())
}
