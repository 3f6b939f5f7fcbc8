//! The events above a threshold, and the runs estimator (Eq. 13).

use crate::numeric::each_above;
use crate::record::Record;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Exceedance {
    /// Its place in the record.
    pub index: usize,
    /// Which of the record's spans it lies in.
    pub segment: usize,
    pub peak: f64,
}

impl Exceedance {
    fn runs_into(&self, next: &Self, run: usize) -> bool {
        (next.segment == self.segment) & (next.index - self.index < run)
    }
}

/// The events strictly above a threshold, in time order.
#[derive(Clone, Debug)]
pub(crate) struct Exceedances(pub Vec<Exceedance>);

impl Exceedances {
    pub fn above(record: &Record, threshold: f64) -> Self {
        let mut found = Vec::new();
        for (segment, range) in record.segments().into_iter().enumerate() {
            let (start, peaks) = (range.start, &record.peaks[range]);
            each_above(peaks, threshold, |at| found.push(Exceedance { index: start + at, segment, peak: peaks[at] }));
        }
        Self(found)
    }

    /// Keeps those above a higher threshold.
    pub fn raise(&mut self, threshold: f64) {
        // Without a branch, which would often be mispredicted.
        let mut kept = 0;
        for place in 0..self.len() {
            let event = self.0[place];
            self.0[kept] = event;
            kept += usize::from(event.peak > threshold);
        }
        self.0.truncate(kept);
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// A cluster ends when the next `run` − 1 values do not exceed, at an outage, and at the last exceedance.
    pub fn clusters(&self, run: usize) -> impl Iterator<Item = &[Exceedance]> {
        self.0.chunk_by(move |this, next| this.runs_into(next, run))
    }

    /// Clusters per exceedance (Eq. 13), or `None` if nothing exceeds.
    pub fn runs_estimate(&self, run: usize) -> Option<f64> {
        let joined: usize = self.0.windows(2).map(|pair| usize::from(pair[0].runs_into(&pair[1], run))).sum();
        (self.len() > 0).then(|| (self.len() - joined) as f64 / self.len() as f64)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::record::Span;
    use crate::simulate::sequence_record;
    use crate::testing::{assert_close, shared_data};

    #[test]
    fn a_case_worked_by_hand() {
        let mut record = sequence_record(vec![5.0, 6.0, 1.0, 7.0, 4.0, 1.0, 9.0, 8.0]);
        assert_eq!(Exceedances::above(&record, 4.0).runs_estimate(2), Some(3.0 / 5.0));
        assert_eq!(Exceedances::above(&record, 4.0).runs_estimate(3), Some(2.0 / 5.0));
        assert_eq!(Exceedances::above(&record, 9.0).runs_estimate(2), None);
        let times = &record.times;
        record.spans = vec![Span { start: times[0], end: times[6] }, Span { start: times[7], end: times[7] }];
        assert_eq!(Exceedances::above(&record, 4.0).runs_estimate(2), Some(4.0 / 5.0));
    }

    #[test]
    fn agrees_with_the_equation_read_literally() {
        let mut random = crate::numeric::stream(1, "test", 0);
        let peaks: Vec<f64> = (0..400).map(|_| f64::from(random.random_range(0..20))).collect();
        let exceedances = Exceedances::above(&sequence_record(peaks.clone()), 14.0);
        for run in 2..9 {
            let above = || (0..peaks.len()).filter(|&i| peaks[i] > 14.0);
            let ends = above().filter(|&i| peaks.iter().skip(i + 1).take(run - 1).all(|&next| next <= 14.0));
            assert_eq!(exceedances.runs_estimate(run), Some(ends.count() as f64 / above().count() as f64));
        }
    }

    #[test]
    fn newlyn_surges_agree_with_the_evd_package() {
        let Some(bytes) = shared_data("newlyn.csv") else { return };
        let text = String::from_utf8(bytes).unwrap();
        let surges = text.lines().skip(1).map(|line| line.split_once(',').unwrap().1.parse().unwrap());
        let exceedances = Exceedances::above(&sequence_record(surges.collect()), 0.247);
        assert_eq!(exceedances.len(), 289);
        assert_close(exceedances.runs_estimate(2).unwrap(), 0.363_321_8, 1e-6);
        assert_close(exceedances.runs_estimate(3).unwrap(), 0.290_657_4, 1e-6);
    }
}
