//! The numbers that a fit is free to move, scaled so that 1 is a large change, and their prior.

use std::f64::consts::EULER_GAMMA;

use super::Method;
use super::likelihood::{Form, Likelihood};
use crate::extremes::gev_curve::GevCurve;
use crate::extremes::path::{COVARIATE, Conditions, Frame, Path, SEASON, TREND, effect};
use crate::notice::{NoFit, Result};
use crate::numeric::{Line, mean, variance};
use crate::settings::ShapePrior;
use crate::time::{Duration, YEAR};

/// The standard deviations of the prior on a season's swing: of the location, in scales, and of the logarithm of the
/// scale. They matter only where a part of the year has no large loads, and the swing would run off.
const SWINGS: [f64; 2] = [10.0, 1.0];

/// The last three hold the condition that they multiply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    Location,
    Rate,
    Scale,
    Shape,
    Shift(usize),
    Stretch(usize),
    Pace(usize),
}

pub(super) struct Parameters {
    pub slots: Vec<Slot>,
    pub frame: Frame,
    /// The Gumbel by moments, where every parameter is zero.
    origin: GevCurve,
    /// What the conditions add to its location, by least squares.
    slopes: Conditions,
    prior: Option<ShapePrior>,
    of_peaks: bool,
}

impl Parameters {
    pub fn of(likelihood: &Likelihood, method: Method) -> Result<Self> {
        let recorded = likelihood.observations.iter().filter(|each| each.time.is_some());
        let mut slopes = likelihood.tilt;
        let mut loads =
            Vec::from_iter(recorded.clone().map(|each| each.between[0] - effect(&slopes, &each.conditions)));
        // Under a steep trend the scale is far smaller than the spread of the maxima, and a climb from that is lost.
        for term in likelihood.frame.terms().into_iter().filter(|_| likelihood.block.is_some()) {
            slopes[term] =
                Line::fit(recorded.clone().zip(&loads).map(|(each, load)| [each.conditions[term], *load, 1.0])).slope;
            loads
                .iter_mut()
                .zip(recorded.clone())
                .for_each(|(load, each)| *load -= slopes[term] * each.conditions[term]);
        }
        let origin = match likelihood.block {
            Some(block) => {
                let scale = (6.0 * variance(&loads)).sqrt() / std::f64::consts::PI;
                GevCurve::new(mean(&loads) - EULER_GAMMA * scale, scale, 0.0, 1.0 / block.seconds())
                    .map(|curve| curve.with_calm(likelihood.calm))
            }
            None => {
                let watched: Duration =
                    likelihood.watches.iter().filter(|watch| watch.place.is_some()).map(|watch| watch.length).sum();
                let curve = GevCurve::new(
                    likelihood.floor,
                    mean(&loads) - likelihood.floor,
                    0.0,
                    loads.len() as f64 / watched.seconds(),
                );
                curve.map(|curve| if likelihood.form == Form::Gev { curve.over(method.period) } else { curve })
            }
        };
        // Loads that are all equal leave no scale to start from.
        let origin = origin.map_err(|_| NoFit::NoConvergence)?;
        let (frame, terms) = (likelihood.frame, likelihood.frame.terms().into_iter());
        let slots = match likelihood.form {
            Form::Gev => {
                let swings = terms.clone().filter(|term| SEASON.contains(term)).map(Slot::Stretch);
                [Slot::Location, Slot::Scale, Slot::Shape]
                    .into_iter()
                    .chain(terms.map(Slot::Shift))
                    .chain(swings)
                    .collect()
            }
            Form::Excesses => {
                let first = [Slot::Scale, Slot::Shape, Slot::Rate].into_iter();
                first.chain(terms.clone().map(Slot::Stretch)).chain(terms.map(Slot::Pace)).collect()
            }
        };
        Ok(Self { slots, frame, origin, slopes, prior: method.prior, of_peaks: likelihood.block.is_none() })
    }

    pub fn start(&self) -> Vec<f64> {
        vec![0.0; self.slots.len()]
    }

    /// `None` for a point so far out that it describes no curve.
    pub fn path(&self, point: &[f64]) -> Option<Path> {
        let mut spreads: Conditions = [1.0; 4];
        spreads[TREND] = self.frame.extent.length() / YEAR / 3.0;
        spreads[COVARIATE] = self.frame.covariate.map_or(1.0, |[_, sd]| sd);
        let (mut path, unit) = (Path::stationary(self.origin), self.origin.scale());
        let (mut location, mut scale, mut shape, mut rate) =
            (self.origin.location(), unit, self.origin.shape(), self.origin.rate_per_second());
        for (slot, value) in self.slots.iter().zip(point) {
            match *slot {
                Slot::Location => location += unit * value,
                Slot::Rate => rate *= value.exp(),
                Slot::Scale => scale *= value.exp(),
                Slot::Shape => shape = *value,
                Slot::Shift(term) => path.shift[term] = self.slopes[term] + unit * value / spreads[term],
                Slot::Stretch(term) => path.log_scale[term] = value / spreads[term],
                Slot::Pace(term) => path.log_rate[term] = value / spreads[term],
            }
        }
        path.curve = GevCurve::new(location, scale, shape, rate).ok()?.with_calm(self.origin.calm());
        Some(path)
    }

    /// That of the stationary recommended model, and flat in a slope. Zero for a fit by maximum likelihood.
    pub fn log_prior(&self, point: &[f64]) -> f64 {
        let Some(ShapePrior { mean, sd }) = self.prior else { return 0.0 };
        let term = |(slot, value): (&Slot, &f64)| match *slot {
            Slot::Shape => -((value - mean) / sd).powi(2) / 2.0,
            // Flat in the logarithm of the rate, which the location stands for.
            Slot::Scale if self.of_peaks => -value,
            Slot::Shift(term) if SEASON.contains(&term) => -(value / SWINGS[0]).powi(2) / 2.0,
            Slot::Stretch(_) => -(value / SWINGS[1]).powi(2) / 2.0,
            _ => 0.0,
        };
        self.slots.iter().zip(point).map(term).sum()
    }
}
