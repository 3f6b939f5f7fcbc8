//! Plotting positions for floods that were recorded above different thresholds.
//!
//! Hirsch and Stedinger, "Plotting positions for historical floods and their precision".

use super::NoAnnualFit;
use super::years::{Flood, Period, Year, tally, years};
use crate::numeric::sorted;

/// A year as it is ranked.
struct Point {
    /// The logarithm of the flood, or `None` if it was below `threshold`.
    log: Option<f64>,
    threshold: f64,
    flood: Option<usize>,
}

impl Point {
    /// An interval is ranked by its geometric mean, and "greater than" by its lower end.
    fn of(&Year { lower, upper, threshold, flood, .. }: &Year) -> Self {
        if lower == f64::NEG_INFINITY {
            return Self { log: (lower == upper).then_some(lower), threshold: upper, flood };
        }
        let middle = if upper.is_finite() { lower.midpoint(upper) } else { lower };
        Self { log: Some(middle.max(threshold)), threshold, flood }
    }
}

/// The empirical annual exceedance probability of each of `floods`, or `None` for one of which nothing is known.
///
/// From the highest threshold down, each is exceeded with the probability p = p′ + (1 − p′) A / (A + B). Here p′
/// belongs to the threshold above, A floods lie between the two, and B years are known to be lower. The i-th largest of
/// those A is at the share (i − a) / (A + 1 − 2a) of the way from p′ to p. Years below a threshold are spread likewise
/// from p to 1.
///
/// So a plain record gets (i − a) / (n + 1 − 2a). The `offset` a is below 1: 0 for Weibull's positions, which PeakFQ
/// uses, 0.4 for Cunnane's and 0.44 for Gringorten's.
pub(crate) fn plotting_positions(
    floods: &[Flood],
    periods: &[Period],
    offset: f64,
) -> Result<Vec<Option<f64>>, NoAnnualFit> {
    let mut points = Vec::from_iter(years(floods, periods)?.iter().map(Point::of));
    let height = |point: &Point| point.log.unwrap_or(f64::NEG_INFINITY);
    points.sort_by(|one, other| height(other).total_cmp(&height(one)));
    let thresholds = sorted(tally(points.iter().map(|point| point.threshold)).iter().map(|(log, _)| *log).collect());

    let mut positions = vec![None; floods.len()];
    let mut spread = |group: &[&Point], from: f64, to: f64| {
        for (rank, point) in (1..).zip(group) {
            let share = (f64::from(rank) - offset) / (group.len() as f64 + 1.0 - 2.0 * offset);
            if let Some(flood) = point.flood {
                positions[flood] = Some(from + (to - from) * share);
            }
        }
    };
    let (mut ceiling, mut above) = (f64::INFINITY, 0.0);
    for &threshold in thresholds.iter().rev() {
        let is_between = |point: &&Point| point.log.is_some_and(|log| threshold <= log && log < ceiling);
        let is_lower = |point: &&Point| point.log.map_or(point.threshold <= threshold, |log| log < threshold);
        let is_censored = |point: &&Point| point.log.is_none() && point.threshold == threshold;
        let between = Vec::from_iter(points.iter().filter(is_between));
        let known = between.len() + points.iter().filter(is_lower).count();
        let exceedance = above + (1.0 - above) * between.len() as f64 / known.max(1) as f64;
        spread(&between, above, exceedance);
        spread(&Vec::from_iter(points.iter().filter(is_censored)), exceedance, 1.0);
        (ceiling, above) = (threshold, exceedance);
    }
    Ok(positions)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    fn assert_positions(floods: &[Flood], periods: &[Period], offset: f64, expected: &[f64]) {
        let found = plotting_positions(floods, periods, offset).unwrap();
        assert_eq!(found.len(), expected.len());
        found.iter().zip(expected).for_each(|(found, expected)| assert_close(found.unwrap(), *expected, 1e-12));
    }

    fn gauged(flows: &[f64]) -> Vec<Flood> {
        (2000..).zip(flows).map(|(year, flow)| Flood::gauged(year, *flow)).collect()
    }

    #[test]
    fn a_plain_record_gets_the_usual_positions() {
        for offset in [0.0, 0.44] {
            let expected = [2.0, 4.0, 1.0, 3.0].map(|rank| (rank - offset) / (5.0 - 2.0 * offset));
            assert_positions(&gauged(&[5.0, 0.0, 9.0, 5.0]), &[], offset, &expected);
        }
    }

    #[test]
    fn floods_above_a_historical_threshold_are_ranked_in_the_whole_period() {
        let mut floods = gauged(&[10.0, 150.0, 30.0, 20.0]);
        floods.push(Flood { year: 1990, lower: 120.0, upper: 300.0, is_historical: true });
        // Two of twenty years exceed the threshold.
        let periods = [Period { first: 1984, last: 1999, threshold: 100.0 }];
        assert_positions(&floods, &periods, 0.0, &[0.775, 0.2 / 3.0, 0.325, 0.55, 0.1 / 3.0]);
    }

    #[test]
    fn a_censored_flood_lies_beyond_its_threshold() {
        let mut floods = gauged(&[10.0, 20.0, 30.0, 5.0]);
        floods[3].lower = 0.0;
        assert_positions(&floods, &[], 0.0, &[0.5625, 0.375, 0.1875, 0.875]);
        floods[3].upper = f64::INFINITY;
        assert_eq!(plotting_positions(&floods, &[], 0.0), Ok(vec![Some(0.75), Some(0.5), Some(0.25), None]));
    }
}
