//! The observed time of a record, gathered into cells of like conditions.

use super::Asked;
use crate::record::Record;
use crate::time::{Duration, Instant};

pub(super) const GOLDEN_SECTION: f64 = 0.618_033_988_749_895;
const SAMPLES: usize = 20_000;
/// The parts into which the record, its season and its covariate's range are cut.
pub(super) const STRETCHES: usize = 8;
pub(super) const PHASES: usize = 24;
const VALUES: usize = 12;

/// Its time, covariate and phase are means over the cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    pub length: Duration,
    pub time: Instant,
    pub covariate: f64,
    pub phase: f64,
}

/// The place of a share among so many equal parts.
pub(super) fn part(share: f64, parts: usize) -> usize {
    ((share * parts as f64) as usize).min(parts - 1)
}

pub(super) fn cells(record: &Record, asked: &Asked) -> Vec<Cell> {
    let frame = &asked.frame;
    let stretches = match (frame.has_slope(), frame.cycle) {
        (false, None) => return vec![Cell { length: record.exposure, time: frame.middle(), ..Cell::default() }],
        (false, _) => 1,
        (true, None) => 2 * STRETCHES,
        (true, _) => STRETCHES,
    };
    let phases = if stretches == 1 { 4 * PHASES } else { PHASES };
    let (step, mut cells) = (record.spanned() / SAMPLES as f64, vec![[0.0; 4]; stretches * phases * VALUES]);
    // Even steps integrate a cycle best, unless they are so long that they could keep time with it.
    let is_jittered = frame.cycle.is_some_and(|cycle| cycle < PHASES as f64 * step) || frame.covariate.is_some();
    let (mut spans, mut before) = (&record.spans[..], Duration::ZERO);
    for sample in (0..SAMPLES).map(|sample| sample as f64) {
        let observed = step * (sample + if is_jittered { (sample * GOLDEN_SECTION).fract() } else { 0.5 });
        while spans.len() > 1 && observed > before + spans[0].length() {
            (before, spans) = (before + spans[0].length(), &spans[1..]);
        }
        let time = spans[0].start + observed - before;
        let (covariate, phase) = (
            asked.covariate.as_ref().map_or(0.0, |found| found.at(time)),
            frame.cycle.map_or(0.0, |_| frame.phase(time)),
        );
        let stretch = part((time - frame.extent.start) / frame.extent.length(), stretches);
        let value = frame.covariate.map_or(0, |[mean, sd]| part(0.5 + (covariate - mean) / (8.0 * sd), VALUES));
        let sums = &mut cells[(stretch * phases + part(phase, phases)) * VALUES + value];
        sums.iter_mut().zip([1.0, time.seconds(), covariate, phase]).for_each(|(sum, term)| *sum += term);
    }
    let means = |[count, seconds, covariate, phase]: [f64; 4]| Cell {
        length: record.exposure * count / SAMPLES as f64,
        time: Instant::from_seconds(seconds / count),
        covariate: covariate / count,
        phase: phase / count,
    };
    cells.into_iter().filter(|[count, ..]| *count > 0.0).map(means).collect()
}
