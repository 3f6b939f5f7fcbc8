//! Each parameter with its interval, and whether the record supports the trend, the covariate or the season.

use serde::Serialize;

use super::parameters::{Parameters, Slot};
use crate::extremes::path::{COVARIATE, Path, SEASON, TREND};
use crate::models::Sample;
use crate::numeric::{Cholesky, chi_square_p_value, moments, percentiles};
use crate::time::YEAR;

const SIGNIFICANCE: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Trend,
    Covariate,
    Season,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Term {
    pub name: String,
    /// In the file's sign; a slope is by the year, and a rate too.
    pub estimate: f64,
    pub interval: Option<[f64; 2]>,
    /// These two are of all the terms of one cause together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub p_value: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supported: Option<bool>,
    #[serde(skip)]
    pub cause: Option<Cause>,
    /// What it acts on, and whether it is then in the unit of the loads.
    #[serde(skip)]
    pub target: (&'static str, bool),
}

fn condition(slot: Slot) -> Option<usize> {
    match slot {
        Slot::Shift(term) | Slot::Stretch(term) | Slot::Pace(term) => Some(term),
        _ => None,
    }
}

fn cause(slot: Slot) -> Option<Cause> {
    condition(slot).map(|term| match term {
        TREND => Cause::Trend,
        COVARIATE => Cause::Covariate,
        _ => Cause::Season,
    })
}

/// The estimates are those of the `likeliest` path, or else means over `points`.
pub(super) fn of(
    parameters: &Parameters,
    likeliest: Option<&Path>,
    points: &[(f64, Path)],
    draws: &[Path],
    sample: &Sample,
) -> Vec<Term> {
    let tail = sample.record.quantity.tail;
    let value = |slot: Slot, path: &Path| match slot {
        Slot::Location => tail.load(path.curve.location()).number(),
        Slot::Rate => path.curve.rate_per_second() * YEAR.seconds(),
        Slot::Scale => path.curve.scale(),
        Slot::Shape => path.curve.shape(),
        Slot::Shift(term) => tail.load(path.shift[term]).number(),
        Slot::Stretch(term) => path.log_scale[term],
        Slot::Pace(term) => path.log_rate[term],
    };
    // Wald's test, with the mean and the covariance of the survey.
    let p_value = |of: Cause| {
        let slots = Vec::from_iter(parameters.slots.iter().filter(|slot| cause(**slot) == Some(of)));
        let values = Vec::from_iter(
            points.iter().map(|(weight, path)| (*weight, slots.iter().map(|slot| value(**slot, path)).collect())),
        );
        let (mean, covariance) = moments(&values);
        Cholesky::of(slots.len(), &covariance)
            .map_or(1.0, |scatter| chi_square_p_value(scatter.distance_squared(&mean), slots.len()))
    };
    let covariate = sample.record.covariate.iter().flatten().next().map_or("", |found| &found.name);
    let word = |term: usize| match term {
        TREND => "year",
        COVARIATE => covariate,
        _ if term == SEASON[0] => "sin",
        _ => "cos",
    };
    let term = |&slot: &Slot| {
        let (name, target) = match slot {
            Slot::Location => ("location".into(), ("location", true)),
            Slot::Rate => ("rate".into(), ("clusters a year", false)),
            Slot::Scale => ("scale".into(), ("scale", true)),
            Slot::Shape => ("shape".into(), ("shape ξ", false)),
            Slot::Shift(term) => (word(term).into(), ("location", true)),
            Slot::Stretch(term) if SEASON.contains(&term) => (format!("scale_{}", word(term)), ("ln scale", false)),
            Slot::Stretch(term) => (word(term).into(), ("ln scale", false)),
            Slot::Pace(term) => (format!("rate_{}", word(term)), ("ln rate", false)),
        };
        let mean = || points.iter().map(|(weight, path)| weight * value(slot, path)).sum();
        let (estimate, p_value) = (likeliest.map_or_else(mean, |path| value(slot, path)), cause(slot).map(p_value));
        let interval = percentiles(draws.iter().map(|path| value(slot, path)).collect(), sample.confidence());
        Term {
            name,
            estimate,
            interval,
            p_value,
            supported: p_value.map(|p| p < SIGNIFICANCE),
            cause: cause(slot),
            target,
        }
    };
    // Where fits to peaks and to maxima are averaged, their locations and scales are of different periods.
    let is_shared = |slot: &&Slot| likeliest.is_some() || !matches!(slot, Slot::Location | Slot::Scale);
    parameters.slots.iter().filter(is_shared).map(term).collect()
}
