//! Rows that the file holds more than once.

use super::Fate;
use crate::ingest::dataset::Dataset;
use crate::ingest::skips::Skip;

/// Marks each later copy of a row. Where different rows share a time often, or ten times as often as equal rows do, the
/// equal ones are events that coincide, unless the whole file is there twice.
pub(super) fn mark(dataset: &Dataset, column: usize, fates: &mut [Fate]) {
    let (times, values) = (&dataset.times, &dataset.channels[column].values);
    if dataset.is_one_run() {
        return;
    }
    let is_read = |row: &usize| matches!(fates[*row], Fate::Kept | Fate::Below | Fate::Above);
    let key = |row: usize| [times[row].to_bits(), values[row].to_bits(), row as u64];
    let mut rows: Vec<[u64; 3]> = match times.is_sorted() {
        // Only neighbours can share a time, and few do.
        true => {
            let shares =
                |row: &usize| times.get(row + 1) == Some(&times[*row]) || *row > 0 && times[row - 1] == times[*row];
            (0..times.len()).filter(shares).filter(is_read).map(key).collect()
        }
        false => (0..times.len()).filter(is_read).map(key).collect(),
    };
    rows.sort_unstable();
    let all = (0..times.len()).filter(is_read).count();
    let alike = || rows.chunk_by(|one, next| one[..2] == next[..2]);
    let copies = rows.len() - alike().count();
    let crowded = alike().count() - rows.chunk_by(|one, next| one[0] == next[0]).count();
    let is_doubled = rows.len() == all && alike().all(|group| group.len() % 2 == 0);
    let is_crowded = 20 * crowded > all - copies;
    if (is_crowded || crowded >= 10 * copies) && !is_doubled {
        return;
    }
    let is_same = |one: u64, other: u64| {
        let mut held = dataset.channels.iter().map(|channel| &channel.values).filter(|values| !values.is_empty());
        held.all(|values| values[one as usize].to_bits() == values[other as usize].to_bits())
    };
    for group in alike() {
        // With so many copies, a column that tells them apart is only a row number.
        let is_copy = |row: &&[u64; 3]| 5 * copies >= all && !is_crowded || is_doubled || is_same(group[0][2], row[2]);
        for row in group[if is_crowded { group.len() / 2 } else { 1 }..].iter().filter(is_copy) {
            fates[row[2] as usize] = Fate::Skipped(Skip::Repeat);
        }
    }
}
