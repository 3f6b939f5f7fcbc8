//! The amounts that a running total is made of.

use super::cleaner::{Fate, kept_rows};
use crate::ingest::score::share;
use crate::ingest::series::quantile;
use crate::ingest::skips::Skip;
use crate::units::rounded;

/// The time of the last reading, and the total that it had reached.
#[derive(Default)]
pub(super) struct Differences(Option<(f64, f64)>);

impl Differences {
    /// A fall to under half is a reset. A smaller one is evaporation or noise, and counts as nothing.
    /// Among regular readings, a rise across a gap is the amount of no single step.
    pub fn take(&mut self, times: &[f64], totals: &[f64], fates: &mut [Fate]) -> Vec<f64> {
        let mut rows = Vec::from_iter(kept_rows(totals, fates).map(|(row, _)| row));
        rows.sort_by(|one, other| times[*one].total_cmp(&times[*other]));
        for row in dropouts(&rows, totals) {
            fates[row] = Fate::Skipped(Skip::NoDifference);
        }
        rows.retain(|row| fates[*row] == Fate::Kept);
        let mut steps = Vec::from_iter(rows.windows(2).map(|pair| times[pair[1]] - times[pair[0]]));
        let usual = quantile(&mut steps, 0.5).unwrap_or(0.0);
        let is_regular = share(steps.iter().map(|step| (step - usual).abs() < 0.15 * usual)) > 0.7;
        let mut amounts = vec![f64::NAN; totals.len()];
        for row in rows {
            match self
                .0
                .replace((times[row], totals[row]))
                .filter(|(time, _)| !is_regular || times[row] - time < 1.5 * usual)
            {
                Some((_, before)) if totals[row] < before / 2.0 => amounts[row] = totals[row].max(0.0),
                Some((_, before)) => amounts[row] = rounded((totals[row] - before).max(0.0), 9),
                None => fates[row] = Fate::Skipped(Skip::NoDifference),
            }
        }
        amounts
    }
}

/// The rows of each fall that is twenty times the usual rise, and is undone within three readings.
fn dropouts(rows: &[usize], totals: &[f64]) -> Vec<usize> {
    let mut rises =
        Vec::from_iter(rows.windows(2).map(|pair| totals[pair[1]] - totals[pair[0]]).filter(|rise| *rise > 0.0));
    let far = 20.0 * quantile(&mut rises, 0.5).unwrap_or(f64::INFINITY);
    let after = |place: usize| {
        let (before, next) = (totals[rows[place]], &rows[place + 1..rows.len().min(place + 5)]);
        let low = next.iter().take_while(|row| totals[**row] < before - far).count();
        next[..low].iter().copied().filter(move |_| next.get(low).is_some_and(|row| totals[*row] >= before))
    };
    (0..rows.len()).flat_map(after).collect()
}
