//! The runs, blocks and intervals estimators. Each is a function of a few sums, and takes its interval from a
//! jackknife that leaves out one stretch of the record at a time.

use super::{Estimate, Sequence};
use crate::numeric::student_width;
use crate::numeric::variance;

const STRETCHES: usize = 20;
const FEWEST_BLOCKS: f64 = 5.0;

struct Jackknife<'a, const N: usize> {
    sequence: &'a Sequence<'a>,
    sums: [[f64; N]; STRETCHES],
}

impl<'a, const N: usize> Jackknife<'a, N> {
    fn new(sequence: &'a Sequence) -> Self {
        Self { sequence, sums: [[0.0; N]; STRETCHES] }
    }

    /// Adds `terms` to the stretch that holds the event `index`.
    fn add(&mut self, index: usize, terms: [f64; N]) {
        let stretch = (index as f64 / self.sequence.peaks.len() as f64 * STRETCHES as f64) as usize;
        self.sums[stretch].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }

    fn estimate(&self, confidence: f64, theta: impl Fn([f64; N]) -> f64) -> Option<Estimate> {
        let totals: [f64; N] = std::array::from_fn(|term| self.sums.iter().map(|sums| sums[term]).sum());
        let without = self.sums.map(|sums| theta(std::array::from_fn(|term| totals[term] - sums[term])).ln());
        let freedom = (STRETCHES - 1) as f64;
        let error = freedom * (variance(&without) / STRETCHES as f64).sqrt();
        // Stretches that agree exactly do not make θ certain: one more exceedance could still move it.
        let least = 1.0 / self.sequence.exceedances.len() as f64;
        let width = student_width(confidence, freedom) * if error < least { least } else { error };
        Estimate::with_log_width(theta(totals), width)
    }
}

/// θ = clusters / exceedances, where a cluster ends at an exceedance that `run` − 1 lower events follow (Eq. 13; Smith and
/// Weissman, "Estimating the extremal index").
pub(super) fn runs(sequence: &Sequence, run: usize, confidence: f64) -> Option<Estimate> {
    let mut jackknife = Jackknife::new(sequence);
    for cluster in sequence.exceedances.clusters(run) {
        jackknife.add(cluster[0].index, [1.0, cluster.len() as f64]);
    }
    jackknife.estimate(confidence, |[clusters, exceedances]| clusters / exceedances)
}

/// ln P(a block stays below) / (`size` × ln P(an event stays below)), over whole blocks
/// (Smith and Weissman, "Estimating the extremal index").
pub(super) fn blocks(sequence: &Sequence, size: usize, confidence: f64) -> Option<Estimate> {
    let mut jackknife = Jackknife::new(sequence);
    let mut rest = &sequence.exceedances.0[..];
    for segment in &sequence.segments {
        for start in (0..segment.len() / size).map(|block| segment.start + block * size) {
            rest = &rest[rest.iter().take_while(|event| event.index < start).count()..];
            let inside = rest.iter().take_while(|event| event.index < start + size).count();
            jackknife.add(start, [1.0, f64::from(inside > 0), inside as f64]);
        }
    }
    let size = size as f64;
    jackknife.estimate(confidence, |[blocks, hit, exceedances]| {
        let theta = (-hit / blocks).ln_1p() / (size * (-exceedances / (blocks * size)).ln_1p());
        if blocks >= FEWEST_BLOCKS { theta } else { f64::NAN }
    })
}

/// θ = 2 (Σ (T − 1))² / (n Σ (T − 1)(T − 2)) over the n times T between exceedances, or 2 (Σ T)² / (n Σ T²) if none exceeds 2
/// (Ferro and Segers, "Inference for clusters of extreme values").
pub(super) fn intervals(sequence: &Sequence, confidence: f64) -> Option<Estimate> {
    let mut jackknife = Jackknife::new(sequence);
    for pair in sequence.exceedances.0.windows(2).filter(|pair| pair[0].segment == pair[1].segment) {
        let time = (pair[1].index - pair[0].index) as f64;
        jackknife.add(pair[0].index, [1.0, time, time * time]);
    }
    jackknife.estimate(confidence, |[count, sum, squares]| {
        // Σ(T − 1)(T − 2), which is zero exactly when no T is above 2.
        let products = squares - 3.0 * sum + 2.0 * count;
        match count {
            ..2.0 => f64::NAN,
            _ if products > 0.0 => 2.0 * (sum - count).powi(2) / (count * products),
            _ => 2.0 * sum * sum / (count * squares),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::sequence_record;
    use crate::testing::assert_close;

    #[test]
    fn a_case_worked_by_hand() {
        let exceeds = [0, 1, 2, 3, 20, 21, 22, 40];
        let record = sequence_record((0..41).map(|index| f64::from(exceeds.contains(&index))).collect());
        let sequence = Sequence::above(&record, 0.5);
        assert_eq!(runs(&sequence, 2, 0.9).unwrap().theta, 3.0 / 8.0);
        // The last exceedance falls after the last whole block.
        assert_close(blocks(&sequence, 4, 0.9).unwrap().theta, 0.8f64.ln() / (4.0 * (33.0f64 / 40.0).ln()), 1e-12);
        let expected = 2.0 * 33.0 * 33.0 / (7.0 * (16.0 * 15.0 + 17.0 * 16.0));
        assert_close(intervals(&sequence, 0.9).unwrap().theta, expected, 1e-12);
    }
}
