//! What each type of load leads one to expect of the tail's shape ξ, and of the difference between years.
//!
//! The constants were chosen for prediction on long records, and checked by leaving stations out.

use crate::models::{ErrorOfYears, Sample};
use crate::numeric::{mean, quantile, ramp, sorted};
use crate::record::{Kind, Tail};
use crate::settings::{LoadType, ShapePrior};
use crate::time::YEAR;

/// How far ξ differs between records of one known type.
const SD_WITHIN_TYPE: f64 = 0.07;
/// Beyond these, a few days decide the estimate of the shape of a signal's ordinary days.
const BULK_SHAPES: [f64; 2] = [-0.6, 0.8];
const FEWEST_DAYS: usize = 30;
/// The days of record over which that shape comes to count in full.
const BULK_DAYS: [f64; 2] = [125.0, 250.0];
/// Minima that end at zero or above have a Weibull tail. This takes in its shapes 1 / |ξ| from 1.7 up.
const OF_MINIMA: ShapePrior = ShapePrior { mean: -0.3, sd: 0.15 };
/// The standard deviation of the logarithm of a river's floods between one year and another.
const RIVERS_BETWEEN_YEARS: f64 = 0.64;
/// The same of its low flows.
const LOW_FLOWS_BETWEEN_YEARS: f64 = 1.5;

/// The type whose maxima the prior describes. The lowest wind or flow is no storm and no flood.
fn type_of_maxima(sample: &Sample) -> LoadType {
    match (sample.load_type(), sample.record.quantity.tail) {
        (own @ LoadType::Traffic, _) | (own, Tail::Upper) => own,
        (_, Tail::Lower) => LoadType::Other,
    }
}

pub(super) fn automatic(sample: &Sample) -> ShapePrior {
    if sample.falls_to_zero() {
        return OF_MINIMA;
    }
    let highs = &sample.record.highs;
    let bulk = sample.memory.get((), || BulkShape(highs.has_storms.then(|| bulk_shape(&highs.values)).flatten())).0;
    let (bulk, weight) = bulk.map_or((0.0, 0.0), |bulk| (bulk, ramp(sample.record.spanned().days(), BULK_DAYS)));
    let blend = |alone: [f64; 2], informed: [f64; 2]| [0, 1].map(|at| alone[at] + weight * (informed[at] - alone[at]));
    let [mean, sd] = match type_of_maxima(sample) {
        LoadType::Traffic | LoadType::Sea => [0.04, SD_WITHIN_TYPE],
        LoadType::Wind => [-0.10, SD_WITHIN_TYPE],
        LoadType::Wave => [-0.01, SD_WITHIN_TYPE],
        LoadType::Rain => [0.05, SD_WITHIN_TYPE],
        LoadType::Snow => [-0.11, SD_WITHIN_TYPE],
        // Rivers differ most, from snowmelt to flash floods, and their ordinary days hint at which they are.
        LoadType::Flow => blend([0.15, 0.10], [0.10 + 0.1 * bulk, 0.13]),
        // Alone, it is wide enough for the intervals to hold at ξ = ±0.15 from a few hundred events.
        LoadType::Other => blend([0.02, 0.13], [0.02 + 0.2 * bulk, 0.09]),
    }
    .map(|value| (1000.0 * value).round() / 1000.0 + 0.0);
    ShapePrior { mean, sd }
}

/// The peaks of one year share its wetness, so they say less of other years than their number suggests.
pub(super) fn between_years(sample: &Sample) -> f64 {
    match (sample.load_type(), sample.record.quantity.tail) {
        (LoadType::Flow, Tail::Upper) if sample.record.quantity.kind != Kind::Maxima => RIVERS_BETWEEN_YEARS,
        (LoadType::Flow, Tail::Lower) if sample.falls_to_zero() => LOW_FLOWS_BETWEEN_YEARS,
        _ => 0.0,
    }
}

/// What is left of that in the mean of the record's years.
pub(super) fn error_of_years(sample: &Sample) -> ErrorOfYears {
    let sd = sample.settings.between_years.unwrap_or_else(|| between_years(sample));
    let error = if sample.falls_to_zero() { ErrorOfYears::OfLevel(sd) } else { ErrorOfYears::OfScale(sd) };
    error.times((sample.record.exposure / YEAR).max(1.0).sqrt().recip())
}

struct BulkShape(Option<f64>);

/// ξ of a GPD with the L-moments of the excesses over the median (Hosking and Wallis, "Parameter and quantile
/// estimation for the generalized Pareto distribution").
fn bulk_shape(values: &[f64]) -> Option<f64> {
    let values = Some(sorted(values.to_vec())).filter(|values| !values.is_empty())?;
    let median = quantile(&values, 0.5);
    let excesses: Vec<f64> = values.iter().filter(|&&value| value > median).map(|value| value - median).collect();
    let last = Some(excesses.len()).filter(|&count| count >= FEWEST_DAYS)? as f64 - 1.0;
    let spread: Vec<f64> = excesses.iter().zip(0..).map(|(y, rank)| y * (2.0 * f64::from(rank) / last - 1.0)).collect();
    Some((2.0 - mean(&excesses) / mean(&spread).max(f64::MIN_POSITIVE)).clamp(BULK_SHAPES[0], BULK_SHAPES[1]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::extremes::gpd::Gpd;
    use crate::testing::assert_close;

    #[test]
    fn the_bulk_of_a_gpd_has_its_shape() {
        for shape in [-0.4, 0.0, 0.3] {
            let ideal =
                (0..20_000).map(|rank| Gpd::new(3.0, shape).unwrap().excess(-((f64::from(rank) + 0.5) / 2e4).ln()));
            assert_close(bulk_shape(&Vec::from_iter(ideal)).unwrap(), shape, 0.005);
        }
    }
}
