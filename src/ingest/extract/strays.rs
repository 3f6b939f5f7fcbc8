//! Rows whose times lie far from those of the rows around them, as when a logger's clock is reset.

use super::cleaner::Fate;
use crate::ingest::dataset::Dataset;
use crate::ingest::skips::Skip;
use crate::numeric::extent;

/// In a file that is otherwise in order, they are under a hundredth of the rows, and further from the others than these span.
pub(super) fn mark(dataset: &Dataset, fates: &mut [Fate]) {
    let times = &dataset.times;
    if dataset.is_one_run() || times.len() < 200 {
        return;
    }
    let mut sample = Vec::from_iter(times.iter().copied().step_by(times.len().div_ceil(10_000)));
    sample.sort_by(f64::total_cmp);
    let [first, last] = [sample[sample.len() / 100], sample[sample.len() - 1 - sample.len() / 100]];
    let is_stray = |time: &f64| *time < first - 1.1 * (last - first) || *time > last + 1.1 * (last - first);
    let others = Vec::from_iter(times.iter().copied().filter(|time| !is_stray(time)));
    let rises = others.windows(2).filter(|pair| pair[1] > pair[0]).count();
    let falls = others.windows(2).filter(|pair| pair[1] < pair[0]).count();
    if 100 * rises.min(falls).max(1) >= rises.max(falls) {
        return;
    }
    // Floods from long ago stand at the start of a file, where they are in order.
    let (Some(start), Some(end)) =
        (times.iter().position(|time| !is_stray(time)), times.iter().rposition(|time| !is_stray(time)))
    else {
        return;
    };
    let [earliest, _] = extent(others.iter().copied());
    let is_in_order =
        |row: usize| (row < start || row > end) && ((times[row] < earliest) == (row < start)) == (rises > falls);
    for row in (0..times.len()).filter(|row| is_stray(&times[*row]) && !is_in_order(*row)) {
        if fates[row] == Fate::Kept {
            fates[row] = Fate::Skipped(Skip::StrayTime);
        }
    }
}
