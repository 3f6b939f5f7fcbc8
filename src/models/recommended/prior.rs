//! What each type of load leads one to expect of the tail's shape ξ.
//!
//! The constants were chosen for prediction on 81 long records, and checked by leaving stations out.

use crate::models::Sample;
use crate::numeric::{mean, quantile, sorted};
use crate::settings::{LoadType, ShapePrior};

/// How far ξ differs between records of one known type.
const SD_WITHIN_TYPE: f64 = 0.07;
/// The share of the shape of a signal's ordinary days that carries over to its extremes.
const BULK_SLOPE: f64 = 0.2;
/// Beyond these, a few days decide the estimate of that shape.
const BULK_SHAPES: [f64; 2] = [-0.6, 0.8];
const FEWEST_DAYS: usize = 30;

pub(super) fn automatic(sample: &Sample) -> ShapePrior {
    let highs = &sample.record.highs;
    let bulk = sample.memory.get((), || BulkShape(highs.daily.then(|| bulk_shape(&highs.values)).flatten())).0;
    let (mean, sd) = match (sample.load_type(), bulk) {
        (LoadType::Traffic | LoadType::Sea, _) => (0.04, SD_WITHIN_TYPE),
        (LoadType::Wind, _) => (-0.10, SD_WITHIN_TYPE),
        (LoadType::Wave, _) => (-0.01, SD_WITHIN_TYPE),
        (LoadType::Rain, _) => (0.05, SD_WITHIN_TYPE),
        (LoadType::Snow, _) => (-0.11, SD_WITHIN_TYPE),
        // Rivers differ most, from snowmelt to flash floods, and their ordinary days show which they are.
        (LoadType::Flow, Some(bulk)) => (0.075 + BULK_SLOPE * bulk, SD_WITHIN_TYPE),
        (LoadType::Flow, None) => (0.15, 0.10),
        (LoadType::Other, Some(bulk)) => (0.02 + BULK_SLOPE * bulk, 0.09),
        // Wide enough for the intervals to hold at ξ = ±0.15 from a few hundred events.
        (LoadType::Other, None) => (0.02, 0.13),
    };
    ShapePrior { mean: (100.0 * mean).round() / 100.0 + 0.0, sd }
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
