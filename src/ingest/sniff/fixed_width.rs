//! Columns of fixed width that touch, which spaces cannot part.

use std::collections::BTreeSet;
use std::ops::Range;

use super::grid::Grid;
use crate::ingest::audit::Contest;
use crate::ingest::doubt::Topic;
use crate::ingest::refusal::Refusal;
use crate::ingest::score::share;
use crate::notice::{Remedy, Result};
use crate::settings::{Delimiter, Value};

type Parted<'a> = (&'a str, Vec<Range<usize>>);

/// The rows of a table parted by spaces, and the fullest of them, if nearly all are as long as that.
fn aligned<'a>(grid: &Grid<'a>) -> Option<(Vec<Parted<'a>>, Parted<'a>)> {
    let split = |index: usize| {
        let mut cells = Vec::new();
        grid.splitter.split(grid.head.lines[index].as_bytes(), &mut cells);
        (grid.head.lines[index].trim_end(), cells)
    };
    let is_spaced = grid.splitter.delimiter == Delimiter::Space && !grid.head.is_sheet;
    let rows = Vec::from_iter(grid.rows.iter().filter(|_| is_spaced).map(|row| split(row.index)));
    let fullest = rows.iter().max_by_key(|(_, cells)| cells.len())?.clone();
    (share(rows.iter().map(|(line, _)| line.len() == fullest.0.len())) >= 0.9).then_some((rows, fullest))
}

/// The widths of the columns that end at these places in a line.
fn widths(line: &str, ends: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut start = 0;
    ends.map(|end| line.get(std::mem::replace(&mut start, end)..end).map_or(1, |cell| cell.chars().count())).collect()
}

/// Offers to part a column that may be two which always touch, as `631018` is 63 and 1018.
pub(super) fn contest(grid: &Grid, times: &[usize]) -> Option<Contest> {
    let (_, (line, cells)) = aligned(grid)?;
    let seam = |column: usize| {
        let cell = cells.get(column).filter(|_| !times.contains(&column))?;
        let point = cell.start + line.get(cell.clone())?.find('.').unwrap_or(cell.len());
        Some(point.checked_sub(last_digits(grid.numbers(column))?)?).filter(|seam| *seam > cell.start)
    };
    let ends = Vec::from_iter((0..cells.len()).flat_map(|column| seam(column).into_iter().chain([cells[column].end])));
    let widths = Vec::from_iter(widths(line, ends.iter().copied()).iter().map(usize::to_string)).join(",");
    (ends.len() > cells.len()).then(|| Contest {
        topic: Topic::Delimiter,
        chosen: Remedy::set("Columns parted by spaces", "delimiter", &Delimiter::Space.write()),
        rivals: vec![Remedy::set(format!("Columns that touch, of widths {widths}"), "widths", &widths)],
    })
}

/// How many last digits are a number of their own. Such a one never starts with a zero, whereas an inner digit is zero
/// in a tenth of the values, once those before it vary. A rounded number has too few different ends.
fn last_digits(numbers: Vec<f64>) -> Option<usize> {
    let different = |part: &dyn Fn(u64) -> u64| BTreeSet::from_iter(numbers.iter().map(|n| part(n.abs() as u64)));
    let is_seam = |digits: &u32| {
        let unit = 10u64.pow(*digits);
        let (heads, tails) = (different(&|number| number / unit), different(&|number| number % unit));
        heads.len() >= 10 && tails.len() >= 5 && tails.first() >= Some(&(unit / 10))
    };
    (2..=6).filter(|_| different(&|number| number).len() >= 80).find(is_seam).map(|digits| digits as usize)
}

/// Refuses a table in which a run of figures covers what other rows have as two cells, unless the `wanted` column
/// comes before any such run.
pub(super) fn check(grid: &Grid, wanted: Option<usize>) -> Result<()> {
    let Some((rows, (fullest, cells))) = aligned(grid) else { return Ok(()) };
    let touches = |(line, own): &&Parted| {
        let covers_two = |cell: &Range<usize>| {
            let first = cells.partition_point(|other| other.end <= cell.start);
            cells.get(first + 1).is_some_and(|second| second.end <= cell.end)
                && line[cell.clone()].bytes().all(|byte| b"0123456789.-+".contains(&byte))
        };
        own.len() < cells.len()
            && line.len() == fullest.len()
            && own.iter().take(wanted.map_or(usize::MAX, |column| column + 1)).any(covers_two)
    };
    let Some((example, _)) = rows.iter().find(touches) else { return Ok(()) };
    let widths = widths(fullest, cells.iter().map(|cell| cell.end));
    Err(Refusal::TouchingColumns { example: (*example).into(), widths }.into())
}
