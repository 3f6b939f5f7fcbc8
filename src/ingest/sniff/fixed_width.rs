//! Columns of fixed width that touch, which spaces cannot part.

use std::ops::Range;

use super::grid::Grid;
use crate::ingest::refusal::Refusal;
use crate::notice::Result;
use crate::settings::Delimiter;

/// Refuses a table in which a run of figures covers what other rows have as two cells, unless the `wanted` column
/// comes before any such run.
pub(super) fn check(grid: &Grid, wanted: Option<usize>) -> Result<()> {
    if grid.splitter.delimiter != Delimiter::Space || grid.head.is_sheet {
        return Ok(());
    }
    let split = |index: usize| {
        let mut cells = Vec::new();
        grid.splitter.split(grid.head.lines[index].as_bytes(), &mut cells);
        (grid.head.lines[index], cells)
    };
    let rows: Vec<(&str, Vec<Range<usize>>)> = grid.rows.iter().map(|row| split(row.index)).collect();
    let Some((fullest, cells)) = rows.iter().max_by_key(|(_, cells)| cells.len()) else { return Ok(()) };
    let length = fullest.trim_end().len();
    if 10 * rows.iter().filter(|(line, _)| line.trim_end().len() == length).count() < 9 * rows.len() {
        return Ok(());
    }
    let touches = |(line, own): &&(&str, Vec<Range<usize>>)| {
        let covers_two = |cell: &Range<usize>| {
            let first = cells.partition_point(|other| other.end <= cell.start);
            cells.get(first + 1).is_some_and(|second| second.end <= cell.end)
                && line[cell.clone()].bytes().all(|byte| b"0123456789.-+".contains(&byte))
        };
        own.len() < cells.len()
            && line.trim_end().len() == length
            && own.iter().take(wanted.map_or(usize::MAX, |column| column + 1)).any(covers_two)
    };
    let Some((example, _)) = rows.iter().find(touches) else { return Ok(()) };
    let starts = [0].into_iter().chain(cells.iter().map(|cell| cell.end));
    let widths = cells.iter().zip(starts).map(|(cell, start)| fullest[start..cell.end].chars().count()).collect();
    Err(Refusal::TouchingColumns { example: (*example).into(), widths }.into())
}
