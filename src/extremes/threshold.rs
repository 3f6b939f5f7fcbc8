//! The automatic threshold of the cross-checks.

use super::excesses::Excesses;
use super::goodness::{Goodness, five_per_cent_point};
use super::gpd::{Gpd, Likelihood};
use crate::dependence::exceedances::Exceedances;
use crate::record::Ranking;
use crate::record::Record;

/// The threshold is raised no further than leaves this many exceedances.
const FEWEST_AFTER_RAISING: usize = 40;
pub(crate) const FEWEST_AT_THE_TOP: usize = 30;

/// The largest A² and the largest deviance, on two degrees of freedom, that a GPD may show at a threshold.
/// One that takes in over a tenth of the peaks may well lie among ordinary loads, and must pass at 5%; a higher one is
/// given up only at about 1%.
fn limits(share: f64, shape: f64) -> [f64; 2] {
    if share > 0.1 { [five_per_cent_point(shape), 6.0] } else { [1.85, 9.2] }
}

/// How many of `events` peaks make the tail: 6√n, so that the threshold rises as a record grows, but at most a fifth
/// of them. A short record gives up to half.
pub(crate) fn tail_count(events: usize) -> usize {
    ((6.0 * (events as f64).sqrt()) as usize).min(events / 5).max((events / 2).min(50))
}

/// A threshold that leaves about `count` peaks above it. It lies halfway between two peaks, where rounding divides
/// them: on a rounded value itself, it would add half a step to every excess.
pub(crate) fn leaving(ranking: &Ranking, count: usize) -> f64 {
    let (peaks, pivot) = (ranking.ascending(), ranking.leaving(count));
    let (start, end) = (peaks.partition_point(|&peak| peak < pivot), ranking.at_or_below(pivot));
    let wanted = peaks.len().saturating_sub(count);
    let takes_ties = start > 0 && (end == peaks.len() || wanted.abs_diff(start) < end.abs_diff(wanted));
    let first_above = if takes_ties { start } else { end };
    let (below, above) = (peaks[first_above - 1], peaks.get(first_above).copied().unwrap_or(pivot));
    // Rounding clears the last-digit noise of the division, which the recorded setting would show.
    let rounded = format!("{:.13e}", below.midpoint(above)).parse().ok();
    rounded.filter(|middle| (below..above).contains(middle)).unwrap_or(below)
}

/// The threshold that leaves [`tail_count`] peaks. If a GPD clearly does not hold there, their number is halved
/// until one does.
pub(crate) fn automatic(record: &Record, ranking: &Ranking, run: usize) -> f64 {
    let mut count = tail_count(ranking.len());
    let first = leaving(ranking, count);
    let mut exceedances = Exceedances::above(record, first);
    loop {
        let threshold = leaving(ranking, count);
        exceedances.raise(threshold);
        let excesses = Excesses::of(&exceedances, threshold, run);
        let holds = |goodness: Goodness| {
            let [misfit, bend] = limits(count as f64 / ranking.len() as f64, goodness.fit.shape());
            goodness.statistic < misfit && holds_at_the_top(&excesses, threshold, ranking, bend)
        };
        if Goodness::of(excesses.cluster_peaks()).is_some_and(holds) {
            return threshold;
        }
        count /= 2;
        if count < FEWEST_AFTER_RAISING {
            return first;
        }
    }
}

/// Whether the largest third, ninth and so on of the exceedances follow the GPD fitted to them all. A², in which the
/// many small excesses weigh most, can miss a tail that bends near the top, where the extrapolation starts.
fn holds_at_the_top(excesses: &Excesses, threshold: f64, ranking: &Ranking, deviance: f64) -> bool {
    let Ok(whole) = Likelihood::new(&excesses.values).maximise(None) else { return false };
    let limit = deviance * excesses.design_effect(whole);
    let counts = std::iter::successors(Some(excesses.values.len() / 3), |count| Some(count / 3));
    counts.take_while(|&count| count >= FEWEST_AT_THE_TOP).all(|count| {
        let higher = leaving(ranking, count);
        let top: Vec<f64> =
            ranking.ascending()[ranking.at_or_below(higher)..].iter().map(|peak| peak - higher).collect();
        let Ok(implied) = Gpd::new(whole.scale() + whole.shape() * (higher - threshold), whole.shape()) else {
            return false;
        };
        let likelihood = Likelihood::new(&top);
        let gain =
            |own| likelihood.at_maximum(own) - top.iter().map(|&excess| implied.log_density(excess)).sum::<f64>();
        likelihood.maximise(None).ok().is_none_or(|own| 2.0 * gain(own) < limit)
    })
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::Exp1;

    use super::*;
    use crate::numeric::stream;
    use crate::simulate::sequence_record;

    #[test]
    fn a_threshold_lies_between_rounded_values() {
        let ranking = Ranking::of(&[1.0, 1.0, 2.0, 2.0, 2.0, 2.0, 3.0, 4.0, 4.0]);
        assert_eq!([1, 3, 4, 6, 8].map(|count| leaving(&ranking, count)), [3.5, 2.5, 2.5, 1.5, 1.5]);
    }

    #[test]
    fn the_threshold_climbs_past_a_bump() {
        let mut random = stream(1, "threshold", 0);
        let mut peaks: Vec<f64> = (0..10_000).map(|_| random.sample(Exp1)).collect();
        let chosen = |peaks: &[f64]| automatic(&sequence_record(peaks.to_vec()), &Ranking::of(peaks), 2);
        assert_eq!(Ranking::of(&peaks).above(chosen(&peaks)), 600);
        peaks.iter_mut().step_by(50).for_each(|peak| *peak = random.random_range(3.7..3.8));
        assert!(chosen(&peaks) > 3.75);
    }
}
