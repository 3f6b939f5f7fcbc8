//! The peaks in order of size.

#[derive(Clone, Debug)]
pub(crate) struct Ranking {
    ascending: Vec<f64>,
}

impl Ranking {
    /// `peaks` must not be empty.
    pub fn of(peaks: &[f64]) -> Self {
        Self { ascending: crate::numeric::sorted(peaks.to_vec()) }
    }

    /// The rank of each of `values`, less the mean rank. Ties share theirs.
    pub fn centred(values: &[f64]) -> Vec<f64> {
        let ranking = Self::of(values);
        values
            .iter()
            .map(|value| (ranking.at_or_below(value.next_down()) as f64 - ranking.above(*value) as f64) / 2.0)
            .collect()
    }

    /// Without the peaks above `limit`. One must be left.
    pub fn up_to(&self, limit: f64) -> Self {
        Self { ascending: self.ascending[..self.at_or_below(limit)].to_vec() }
    }

    pub fn ascending(&self) -> &[f64] {
        &self.ascending
    }

    pub fn len(&self) -> usize {
        self.ascending.len()
    }

    pub fn smallest(&self) -> f64 {
        self.ascending[0]
    }

    pub fn largest(&self) -> f64 {
        self.ascending[self.len() - 1]
    }

    /// The highest peak that leaves `count` above it, or fewer where there are ties.
    pub fn leaving(&self, count: usize) -> f64 {
        self.ascending[self.len().saturating_sub(count + 1)]
    }

    /// The peak with the share `probability` of all peaks at or below it.
    pub fn quantile(&self, probability: f64) -> f64 {
        self.leaving(((1.0 - probability) * self.len() as f64).round() as usize)
    }

    pub fn at_or_below(&self, level: f64) -> usize {
        self.ascending.partition_point(|&peak| peak <= level)
    }

    pub fn above(&self, level: f64) -> usize {
        self.len() - self.at_or_below(level)
    }
}
