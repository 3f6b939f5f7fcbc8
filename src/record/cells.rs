//! Equal cells of time laid over the observed spans.

use std::ops::Range;

use super::Record;
use crate::time::Duration;

/// Whole cells from the start of each span. The part-cell at a span's end is left out.
pub(crate) struct Grid {
    width: Duration,
    segments: Vec<Range<usize>>,
}

impl Grid {
    pub fn over(record: &Record, width: Duration) -> Self {
        let mut next = 0;
        let segments = record.spans.iter().map(|span| {
            let end = next + (span.length() / width + 1e-9) as usize;
            std::mem::replace(&mut next, end)..end
        });
        Self { width, segments: segments.collect() }
    }

    /// Only the first cells of a long record: enough for a smooth curve that does not enter the answer.
    pub fn for_a_chart(mut self) -> Self {
        const MOST_CELLS: usize = 40_000;
        self.segments.retain(|cells| cells.start < MOST_CELLS);
        self.segments.iter_mut().for_each(|cells| cells.end = cells.end.min(MOST_CELLS));
        self
    }

    pub fn len(&self) -> usize {
        self.segments.last().map_or(0, |segment| segment.end)
    }

    /// The cells of each span.
    pub fn segments(&self) -> &[Range<usize>] {
        &self.segments
    }

    /// Calls `visitor(cell, event)` for each event that falls in a cell.
    pub fn visit(&self, record: &Record, mut visitor: impl FnMut(usize, usize)) {
        for ((span, cells), events) in record.spans.iter().zip(&self.segments).zip(record.segments()) {
            for event in events {
                let offset = ((record.times[event] - span.start) / self.width) as usize;
                if offset >= cells.len() {
                    break;
                }
                visitor(cells.start + offset, event);
            }
        }
    }

    /// The number of events above `threshold` in each cell.
    pub fn counts(&self, record: &Record, threshold: f64) -> Vec<f64> {
        let mut counts = vec![0; self.len()];
        self.visit(record, |cell, event| counts[cell] += u32::from(record.peaks[event] > threshold));
        counts.into_iter().map(f64::from).collect()
    }
}
