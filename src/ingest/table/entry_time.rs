//! Tells the time at which a row was entered, as a form stamps it, from that of its load.

use super::cells::Cells;
use super::grid::Grid;
use super::time_plan::{Base, TimePlan};
use super::time_reader::TimeReader;
use crate::ingest::seconds::DAY;
use crate::numeric::{extent, range_of_steps, sorted};
use crate::record::Clock;
use crate::settings::Settings;

/// Words for an earlier date that is not the load's.
const ORIGINS: &str = "birth built made model manufacture manufactured registered registration installed installation \
    calibrated calibration opened since record previous last permit licence license issue issued";
const MOST_RIVALS: usize = 8;

/// The rival that the `chosen` time lags behind, by so much that the two give other rates.
pub(super) fn earlier(
    grid: &Grid,
    settings: &Settings,
    chosen: &Base,
    rivals: impl Iterator<Item = Base>,
) -> Option<Base> {
    // Groups of channels may each have a clock, as in `Time 1, A, Time 2, B`.
    let stem = |column: usize| grid.headings[column].name.replace(|letter: char| !letter.is_alphabetic(), "");
    let own = stem(chosen.first_column()?);
    let is_open = |rival: &Base| {
        rival.first_column().is_some_and(|column| stem(column) != own && !grid.headings[column].mentions(ORIGINS))
    };
    let mut rivals = rivals.filter(is_open).take(MOST_RIVALS).peekable();
    rivals.peek()?;
    let entered = dates(grid, settings, chosen);
    rivals.find(|rival| lags(&entered, &dates(grid, settings, rival)))
}

/// One for each row, unless the times are elapsed ones.
fn dates(grid: &Grid, settings: &Settings, base: &Base) -> Vec<Option<f64>> {
    let mut reader = TimeReader::new(TimePlan::of(base.clone()), grid, settings);
    let (mut ranges, is_dated) = (Vec::new(), reader.clock == Clock::Calendar);
    let lines = grid.rows.iter().filter(|_| is_dated).map(|row| grid.lines[row.index].as_bytes());
    Vec::from_iter(lines.map(|line| {
        grid.splitter.split(line, &mut ranges);
        reader.read(&Cells { line, ranges: &ranges, entries: &[] })
    }))
}

fn lags(entered: &[Option<f64>], events: &[Option<f64>]) -> bool {
    let pairs = Vec::from_iter(entered.iter().zip(events).filter_map(|(entered, event)| entered.zip(*event)));
    let mut distinct = sorted(pairs.iter().map(|(_, event)| *event).collect());
    distinct.dedup();
    if 2 * pairs.len() < entered.len() || distinct.len() < (pairs.len() / 10).max(5) {
        return false;
    }
    let [first, last] = extent(pairs.iter().map(|(entered, _)| *entered));
    let [_, longest_lag] = extent(pairs.iter().map(|(entered, event)| entered - event));
    // A column of years or of months trails its own dates by up to one step.
    let [step, _] = range_of_steps(&distinct);
    20 * pairs.iter().filter(|(entered, event)| *event > entered + DAY).count() < pairs.len()
        && longest_lag > (1.5 * step).max(2.0 * DAY)
        && distinct[distinct.len() - 1] - distinct[0] > 1.2 * (last - first)
}
