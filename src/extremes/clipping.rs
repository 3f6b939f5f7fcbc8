//! Peaks that pile up at the top, as they do where a sensor saturates.

use statrs::function::beta::checked_beta_reg;

use crate::record::Ranking;

/// A pile is tested against an even spread of peaks, which no real tail comes near, so chance alarms are far rarer.
const SIGNIFICANCE: f64 = 1e-4;
const FEWEST_PILED: usize = 3;
/// The pile is set against at least this many of the next peaks.
const FEWEST_BENEATH: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Clipping {
    pub peaks: usize,
    pub level: f64,
    /// The least of those peaks.
    pub from: f64,
}

impl Clipping {
    /// Looks at the peaks tied for the top, and at ever more of the largest, since noise and drift blur a limit.
    pub fn of(ranking: &Ranking) -> Option<Self> {
        let peaks = ranking.ascending();
        let tied = peaks.len() - peaks.partition_point(|&peak| peak < ranking.largest());
        let growing = std::iter::successors(Some(2 * FEWEST_PILED), |count| Some(count + count / 4));
        let blurred = growing.take_while(|&count| count <= peaks.len() / 3).filter(|&count| count > tied);
        let count =
            std::iter::once(tied).chain(blurred).find(|&count| count >= FEWEST_PILED && is_pile(peaks, count))?;
        Some(Self { peaks: count, level: ranking.largest(), from: peaks[peaks.len() - count] })
    }
}

/// Whether the largest `count` lie closer than chance or rounding can explain.
fn is_pile(ascending: &[f64], count: usize) -> bool {
    let (rest, pile) = ascending.split_at(ascending.len() - count);
    let beneath = &rest[rest.len().saturating_sub(count.max(FEWEST_BENEATH))..];
    let Some(&lowest) = beneath.first() else { return false };
    let (top, both) = (pile[count - 1], &ascending[rest.len() - beneath.len()..]);
    // Most piles fail even before rounding is allowed for, and this spares a scan of them.
    let is_rare = |share: f64| {
        checked_beta_reg((count - 1) as f64, beneath.len() as f64, share).is_ok_and(|chance| chance < SIGNIFICANCE)
    };
    let width = top - pile[0];
    if !is_rare(width / (top - lowest)) {
        return false;
    }
    let rounding = both.windows(2).map(|pair| pair[1] - pair[0]).filter(|gap| *gap > 0.0).fold(f64::INFINITY, f64::min);
    // Readings that are rounded in more ways than one make piles all the way down.
    let as_wide = |start: usize| beneath[start..].partition_point(|&peak| peak <= beneath[start] + width);
    is_rare((width + rounding) / (top - lowest + rounding))
        && (0..beneath.len()).all(|start| 2 * as_wide(start) < count)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::Exp1;

    use super::*;
    use crate::extremes::gpd::Gpd;
    use crate::numeric::{Random, stream};

    fn clipping(seed: usize, shape: f64, read: impl Fn(f64, &mut Random) -> f64) -> Option<Clipping> {
        let random = &mut stream(1, "clipping", seed);
        let peaks = (0..600).map(|_| read(Gpd::new(10.0, shape).unwrap().excess(random.sample(Exp1)), random));
        Clipping::of(&Ranking::of(&Vec::from_iter(peaks)))
    }

    #[test]
    fn a_limit_is_found_whether_sharp_or_noisy() {
        for seed in 0..20 {
            let sharp = clipping(seed, 0.0, |peak, _| (10.0 * peak.min(36.0)).round() / 10.0).unwrap();
            assert!(sharp.level == 36.0 && (5..35).contains(&sharp.peaks));
            assert!(clipping(seed, 0.0, |peak, random| peak.min(30.0) + random.random_range(0.0..0.1)).is_some());
        }
    }

    #[test]
    fn rounding_and_a_bounded_tail_are_no_limit() {
        for (seed, step) in (0..600).zip([1e-9, 1.0, 5.0].into_iter().cycle()) {
            assert_eq!(clipping(seed, -0.4, |peak, _| (peak / step).round() * step), None, "seed {seed}");
        }
    }
}
