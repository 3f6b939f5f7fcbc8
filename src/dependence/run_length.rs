//! The run length, from Vanmarcke's scale of fluctuation (Eqs. 17-19 and 37).

use std::ops::Range;

use crate::numeric::{dot, mean, range_of};
use crate::record::Record;
use crate::record::cells::Grid;
use crate::time::Duration;

/// Sample autocorrelations over all lags sum to −1/2, so Eq. 19 cannot be taken to a large window. It is read at
/// the first window of at least `SHORTEST_WINDOW` that is `WINDOW_RATIO` times the scale itself.
const SHORTEST_WINDOW: usize = 10;
const WINDOW_RATIO: f64 = 6.0;
const LONGEST_WINDOW: usize = 400;

/// The autocorrelation of a sequence, never pairing values across an outage.
pub(crate) struct Autocorrelation<'a> {
    centred: Vec<f64>,
    segments: &'a [Range<usize>],
    sum_of_squares: f64,
}

impl<'a> Autocorrelation<'a> {
    /// `None` if the values do not vary.
    pub fn of(values: &[f64], segments: &'a [Range<usize>]) -> Option<Self> {
        let [low, high] = range_of(values);
        let centre = mean(values);
        let centred: Vec<f64> = values.iter().map(|value| value - centre).collect();
        let sum_of_squares = dot(&centred, &centred);
        (high > low && sum_of_squares > 0.0).then_some(Self { centred, segments, sum_of_squares })
    }

    pub fn at(&self, lag: usize) -> f64 {
        let long_enough = self.segments.iter().filter(|segment| segment.len() > lag);
        let products = long_enough.map(|segment| {
            dot(&self.centred[segment.start..segment.end - lag], &self.centred[segment.start + lag..segment.end])
        });
        products.sum::<f64>() / self.sum_of_squares
    }
}

/// The scale of fluctuation τ_c of a sequence, in steps of that sequence.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Fluctuation {
    pub scale: f64,
    /// The window T at which `scale` was read.
    pub window: usize,
    /// False if the scale was still growing at the longest window, as it does under a trend or a season.
    pub settled: bool,
    /// τ_c for T = 1, 2, …
    #[serde(skip)]
    pub curve: Vec<f64>,
}

impl Fluctuation {
    /// Eq. 19, with the curve carried on to `reach` times the chosen window. `None` if the values do not vary.
    pub fn of(values: &[f64], segments: &[Range<usize>], reach: usize) -> Option<Self> {
        let correlation = Autocorrelation::of(values, segments)?;
        let longest = (values.len() / 4).clamp(SHORTEST_WINDOW, LONGEST_WINDOW);
        let (mut sum, mut moment) = (0.0, 0.0);
        let (mut curve, mut chosen) = (vec![1.0], None);
        while curve.len() < chosen.map_or(longest, |window| longest.min(window * reach)) {
            let lag = curve.len();
            let rho = correlation.at(lag);
            sum += rho;
            moment += lag as f64 * rho;
            let window = lag + 1;
            let scale = 1.0 + 2.0 * (sum - moment / window as f64);
            curve.push(scale);
            if chosen.is_none() && window >= SHORTEST_WINDOW && window as f64 >= WINDOW_RATIO * scale {
                chosen = Some(window);
            }
        }
        let window = chosen.unwrap_or(longest);
        Some(Self { scale: curve[window - 1], window, settled: chosen.is_some(), curve })
    }

    /// The nearest whole r ≥ 2, but short enough for `events` to hold many clusters.
    pub fn run_length(&self, events: usize) -> usize {
        (self.scale.round() as usize).min(events / 40).max(2)
    }
}

/// The scale of fluctuation of the maxima of blocks `length` long (Eq. 37).
/// A block with no event takes the smallest peak, as the load stayed below the trigger.
pub(crate) fn of_block_maxima(
    record: &Record,
    length: Duration,
    smallest_peak: f64,
    reach: usize,
) -> Option<Fluctuation> {
    let grid = Grid::over(record, length).for_a_chart();
    let mut maxima = vec![smallest_peak; grid.len()];
    grid.visit(record, |cell, event| maxima[cell] = maxima[cell].max(record.peaks[event]));
    Fluctuation::of(&maxima, grid.segments(), reach)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::StandardNormal;

    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn an_autoregression_gives_its_closed_form() {
        let (rho, mut value) = (0.6f64, 0.0);
        let mut random = crate::numeric::stream(1, "test", 0);
        let step = |_| {
            value = rho * value + random.sample::<f64, _>(StandardNormal);
            value
        };
        let values: Vec<f64> = (0..100_001).map(step).collect();
        let found = Fluctuation::of(&values, std::slice::from_ref(&(0..values.len())), 1).unwrap();
        let window = found.window as f64;
        let exact = (1.0 + rho) / (1.0 - rho) - 2.0 * rho * (1.0 - rho.powf(window)) / (window * (1.0 - rho).powi(2));
        assert_close(found.scale, exact, 0.1);
        assert!(found.settled && window >= 6.0 * found.scale);
        assert_eq!(found.run_length(values.len()), 4);
    }

    #[test]
    fn a_trend_never_settles() {
        let values: Vec<f64> = (0..400).map(f64::from).collect();
        assert!(!Fluctuation::of(&values, std::slice::from_ref(&(0..400)), 1).unwrap().settled);
    }

    #[test]
    fn no_pair_spans_an_outage() {
        assert_eq!(Autocorrelation::of(&[1.0, 1.0, -1.0, -1.0], &[0..2, 2..4]).unwrap().at(1), 0.5);
    }
}
