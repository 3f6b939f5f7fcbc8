//! Do arrivals become Poisson as the threshold rises? (Section 3 of the paper.)

use crate::numeric::chi_square_p_value;

use crate::dependence::exceedances::Exceedances;
use crate::numeric::mean;
use crate::record::Record;
use crate::time::Duration;

/// Four classes of five.
const FEWEST_GAPS: usize = 20;

/// The seconds between successive exceedances, leaving out those that span an outage.
pub(crate) fn interarrival_times(record: &Record, exceedances: &Exceedances) -> Vec<f64> {
    let neighbours = exceedances.0.windows(2).filter(|pair| pair[0].segment == pair[1].segment);
    neighbours.map(|pair| record.times[pair[1].index] - record.times[pair[0].index]).map(Duration::seconds).collect()
}

/// Pearson's χ² test that gaps are exponential.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct ExponentialTest {
    pub gaps: usize,
    pub chi_squared: f64,
    pub degrees_of_freedom: usize,
    pub p_value: f64,
}

impl ExponentialTest {
    /// Uses up to 20 equally likely classes of at least five, and loses one degree of freedom to the fitted mean.
    pub fn of(gaps: &[f64]) -> Option<Self> {
        let mean_gap = mean(gaps);
        if gaps.len() < FEWEST_GAPS || mean_gap <= 0.0 {
            return None;
        }
        let classes = (gaps.len() / 5).min(20);
        let edges: Vec<f64> = (1..classes).map(|k| -mean_gap * (1.0 - k as f64 / classes as f64).ln()).collect();
        let mut observed = vec![0.0f64; classes];
        for gap in gaps {
            observed[edges.partition_point(|edge| edge <= gap)] += 1.0;
        }
        let expected = gaps.len() as f64 / classes as f64;
        let chi_squared = observed.iter().map(|count| (count - expected).powi(2) / expected).sum();
        let degrees_of_freedom = classes - 2;
        let p_value = chi_square_p_value(chi_squared, degrees_of_freedom);
        Some(Self { gaps: gaps.len(), chi_squared, degrees_of_freedom, p_value })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_case_worked_by_hand() {
        // The mean is 1, so the class edges are 0.288, 0.693 and 1.386, and the classes hold 8, 4, 4 and 4.
        let gaps = [vec![0.125; 8], vec![0.5; 4], vec![1.0; 4], vec![3.25; 4]].concat();
        let test = ExponentialTest::of(&gaps).unwrap();
        assert_close(test.chi_squared, 12.0 / 5.0, 1e-12);
        assert_close(test.p_value, (-1.2f64).exp(), 1e-9);
    }
}
