//! The points of the charts by which a threshold and a fit are judged. Loads are oriented.

use crate::extremes::blocks::BlockMaxima;
use crate::extremes::fitted::Fitted;
use crate::extremes::gpd::Likelihood;
use crate::extremes::threshold::{leaving, tail_count};
use crate::models::gpd::{FEWEST_EXCEEDANCES, ThresholdFit};
use crate::numeric::{evenly, mean, normal_width, sorted, thinned, variance};
use crate::record::Ranking;
use crate::time::Duration;

const THRESHOLDS: usize = 30;
/// In a long record, fits to fewer exceedances are wild enough to flatten the rest of a chart.
const FEWEST_CHARTED: usize = 40;

/// An estimate between the two ends of its interval.
pub(crate) type Banded = [f64; 3];

/// What a GPD would be at one threshold. Above a good threshold, the mean excess is a straight line and the others
/// are level.
#[derive(Clone, Debug)]
pub(crate) struct Stability {
    pub threshold: f64,
    pub mean_excess: Banded,
    /// `None` where the fit fails, or ξ < −0.5 and its standard error does not hold.
    pub shape: Option<Banded>,
    /// The scale, carried back to the threshold in use: σ − ξ (this threshold − that one).
    pub scale: Option<Banded>,
}

/// Normal intervals, widened by the `design_effect` found at the threshold `chosen`.
pub(crate) fn stability(ranking: &Ranking, chosen: f64, design_effect: f64, confidence: f64) -> Vec<Stability> {
    let usual = tail_count(ranking.len());
    let most = (4 * usual).max(ranking.above(chosen).min(20 * usual)).min(ranking.len() - 1);
    let ends =
        [most, (most / 8).clamp(FEWEST_EXCEEDANCES, FEWEST_CHARTED).min(ranking.above(chosen).max(FEWEST_EXCEEDANCES))]
            .map(|count| (count as f64).ln());
    let mut thresholds: Vec<f64> =
        evenly(ends[0], ends[1], THRESHOLDS).map(|log| leaving(ranking, log.exp().round() as usize)).collect();
    thresholds.dedup();
    let row = |threshold: f64| {
        let above = &ranking.ascending()[ranking.at_or_below(threshold)..];
        let excesses: Vec<f64> = above.iter().map(|peak| peak - threshold).collect();
        let width = normal_width(confidence) * (design_effect / excesses.len() as f64).sqrt();
        let banded = |value: f64, variance: f64| [-width, 0.0, width].map(|side| value + side * variance.sqrt());
        let fit = Likelihood::new(&excesses).maximise(None).ok().filter(|fit| fit.shape() > -0.5);
        let rise = threshold - chosen;
        let scale = fit.map(|fit| {
            let spread = 2.0 * fit.scale() * (fit.scale() + rise) + (1.0 + fit.shape()) * rise * rise;
            banded(fit.scale() - fit.shape() * rise, (1.0 + fit.shape()) * spread)
        });
        let shape = fit.map(|fit| banded(fit.shape(), (1.0 + fit.shape()).powi(2)));
        let mean_excess = banded(mean(&excesses), variance(&excesses));
        (excesses.len() >= FEWEST_EXCEEDANCES).then_some(Stability { threshold, mean_excess, shape, scale })
    };
    thresholds.into_iter().filter_map(row).collect()
}

/// One observation beside the model: a point of the Q-Q chart and of the P-P chart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Comparison {
    pub load: f64,
    /// The model's load at the observation's plotting position.
    pub model_load: f64,
    /// The plotting position, i / (n + 1).
    pub probability: f64,
    /// The model's probability of staying below `load`.
    pub model_probability: f64,
}

/// `below` more values lie under those in `ascending`.
fn compare(
    ascending: &[f64],
    below: usize,
    quantile: impl Fn(f64) -> f64,
    cdf: impl Fn(f64) -> f64,
) -> Vec<Comparison> {
    let point = |rank: usize| {
        let (load, probability) = (ascending[rank], (below + rank + 1) as f64 / (below + ascending.len() + 1) as f64);
        Comparison { load, model_load: quantile(probability), probability, model_probability: cdf(load) }
    };
    thinned(ascending.len()).into_iter().map(point).collect()
}

/// Maxima of blocks against a model's best estimates.
pub(crate) fn compare_maxima(maxima: &BlockMaxima, model: &Fitted) -> Vec<Comparison> {
    let block = maxima.exposure;
    let quantile = |probability: f64| model.return_level(block / -probability.ln());
    compare(&maxima.ascending, maxima.calm, quantile, |load| (-block.seconds() * model.rate_in_record(load)).exp())
}

/// The exceedances against their GPD.
#[derive(Clone, Debug)]
pub(crate) struct ExcessCharts {
    pub comparisons: Vec<Comparison>,
    /// The start, the end and the density of each bar.
    pub histogram: Vec<[f64; 3]>,
    pub density: Vec<[f64; 2]>,
}

impl ExcessCharts {
    pub fn of(fit: &ThresholdFit) -> Self {
        let (gpd, threshold) = (fit.gpd, fit.model.floor);
        let loads = sorted(fit.excesses.values.iter().map(|excess| threshold + excess).collect());
        let quantile = |probability: f64| threshold + gpd.excess(-(-probability).ln_1p());
        let comparisons = compare(&loads, 0, quantile, |load| -(-gpd.hazard(load - threshold)).exp_m1());

        let reach = loads[loads.len() - 1] - threshold;
        // Bars a whole number of rounding steps wide hold equal numbers of possible values.
        let step = loads.windows(2).map(|pair| pair[1] - pair[0]).filter(|gap| *gap > 0.0).fold(reach, f64::min);
        let ideal = reach / (loads.len() as f64).sqrt().clamp(5.0, 30.0);
        let width = if ideal < 100.0 * step { (ideal / step).ceil() * step } else { ideal };
        let bar = |index: usize| {
            let [start, end] = [index, index + 1].map(|edge| threshold + edge as f64 * width);
            let [before, through] = [start, end].map(|edge| loads.partition_point(|&load| load <= edge + width * 1e-6));
            [start, end, (through - before) as f64 / (loads.len() as f64 * width)]
        };
        let histogram = (0..(reach / width - 1e-6).ceil() as usize).map(bar).collect();
        let density =
            evenly(0.0, reach, 100).map(|excess| [threshold + excess, gpd.log_density(excess).exp()]).collect();
        Self { comparisons, histogram, density }
    }
}

/// The largest of independent peaks, each with the mean time between peaks as large.
/// `peaks` are those of clusters seen in `exposure`.
pub(crate) fn observed_levels(peaks: Vec<f64>, exposure: Duration) -> Vec<(Duration, f64)> {
    let peaks = sorted(peaks);
    // The rank less 0.3 is close to the median number of such peaks that the exposure would be expected to hold.
    thinned(peaks.len()).into_iter().map(|at| (exposure / ((peaks.len() - at) as f64 - 0.3), peaks[at])).collect()
}

/// [`observed_levels`] for the maxima of blocks.
pub(crate) fn observed_block_levels(maxima: &BlockMaxima) -> Vec<(Duration, f64)> {
    let (ascending, block) = (&maxima.ascending, maxima.exposure);
    let probability = |rank: usize| ((maxima.calm + rank) as f64 + 0.7) / (maxima.count() + 0.4);
    thinned(ascending.len()).into_iter().map(|rank| (block / -probability(rank).ln(), ascending[rank])).collect()
}
