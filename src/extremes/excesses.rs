//! The amounts by which peaks exceed a threshold, in their clusters.

use serde::{Deserialize, Serialize};

use super::gpd::Gpd;
use crate::dependence::exceedances::Exceedances;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Excesses {
    /// In time order.
    pub values: Vec<f64>,
    /// Where each cluster ends in `values`.
    ends: Vec<u32>,
}

impl Excesses {
    pub fn of(exceedances: &Exceedances, threshold: f64, run: usize) -> Self {
        let mut excesses = Self::default();
        exceedances.clusters(run).for_each(|cluster| excesses.push(cluster.iter().map(|event| event.peak - threshold)));
        excesses
    }

    fn push(&mut self, cluster: impl Iterator<Item = f64>) {
        self.values.extend(cluster);
        self.ends.push(self.values.len() as u32);
    }

    pub fn cluster_count(&self) -> usize {
        self.ends.len()
    }

    pub fn cluster(&self, index: usize) -> &[f64] {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.values[start as usize..self.ends[index] as usize]
    }

    fn clusters(&self) -> impl Iterator<Item = &[f64]> {
        (0..self.cluster_count()).map(|index| self.cluster(index))
    }

    /// The largest excess of each cluster.
    pub fn cluster_peaks(&self) -> Vec<f64> {
        self.clusters().map(|cluster| cluster.iter().copied().fold(0.0, f64::max)).collect()
    }

    /// Evenly spaced clusters that hold about `most` excesses, or all of them if there are no more.
    pub fn thinned(&self, most: usize) -> Self {
        let mut kept = Self::default();
        let step = self.values.len().div_ceil(most).max(1);
        self.clusters().step_by(step).for_each(|cluster| kept.push(cluster.iter().copied()));
        kept
    }

    /// The factor by which clustering raises the variance of the fit: the variance of the score summed by cluster,
    /// over that of the single scores. It is the larger for two uncorrelated directions, and at least 1.
    pub fn design_effect(&self, gpd: Gpd) -> f64 {
        let (mut together, mut apart) = ([0.0; 2], [0.0; 2]);
        for cluster in self.clusters() {
            let mut sums = [0.0; 2];
            for [of_scale, of_shape] in cluster.iter().map(|&excess| gpd.score(excess)) {
                for (direction, score) in [of_scale, (1.0 + gpd.shape()) * of_shape - of_scale].into_iter().enumerate()
                {
                    sums[direction] += score;
                    apart[direction] += score * score;
                }
            }
            together = [0, 1].map(|direction| together[direction] + sums[direction].powi(2));
        }
        (together[0] / apart[0]).max(together[1] / apart[1]).max(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::sequence_record;
    use crate::testing::assert_close;

    #[test]
    fn repeating_each_excess_three_times_triples_the_variance() {
        let record = sequence_record((1..50).map(f64::from).flat_map(|peak| [peak, peak, peak, 0.0]).collect());
        let excesses = Excesses::of(&Exceedances::above(&record, 0.5), 0.5, 2);
        assert_eq!((excesses.cluster_count(), excesses.cluster(1)), (49, &[1.5; 3][..]));
        assert_close(excesses.design_effect(Gpd::new(20.0, 0.1).unwrap()), 3.0, 1e-12);
        assert_eq!(excesses.thinned(75).cluster_peaks()[..3], [0.5, 2.5, 4.5]);
    }
}
