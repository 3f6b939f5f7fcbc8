//! Where the table begins. Each run of rows is a candidate, with the header above it.

use super::grid::{Content, Grid, Row};
use super::header::{self, are_numbered};
use crate::ingest::number;
use crate::ingest::score::{Ranked, rank, share, weight};

const MOST_RUNS: usize = 12;

/// The indices of the line of names, and of the first row.
pub(super) struct Start {
    pub header: Option<usize>,
    pub row: usize,
}

/// The user may have given either.
pub(super) fn choose(grid: &Grid, header: Option<Option<usize>>, first_row: Option<usize>) -> Ranked<Start> {
    // Rows may lie between the header and a first row that the user gives.
    let top = grid.sure.first().copied().filter(|top| first_row > Some(*top));
    let names = |row: usize| {
        if header.is_none() { header::names(grid, row).or_else(|| header::names(grid, top?)) } else { None }
    };
    let start = |row: usize, names: Option<usize>| Start { header: header.unwrap_or(names), row };
    let runs = first_row.map_or_else(|| runs(grid), |row| vec![row]);
    let runs = Vec::from_iter(
        runs.into_iter().take(if header.is_some() { 1 } else { MOST_RUNS }).map(|row| (row, names(row))),
    );
    let meaning =
        |names: &Option<(usize, Vec<String>)>| names.as_ref().map_or(-1, |(_, cells)| header::meaning(grid, cells));

    let mut candidates = Vec::new();
    for (place, (row, own)) in runs.iter().enumerate() {
        let lost = grid.rows.iter().take_while(|other| other.index < *row);
        let kept = lost.map(|row| if row.fit.is_certain && !row.fit.has_clash { 0.9 } else { 0.995 }).product::<f64>();
        // A remark among the rows fills few columns, and names nothing better.
        let is_new_header = |(_, other): &(usize, Option<(usize, Vec<String>)>)| {
            other.as_ref().is_some_and(|(_, cells)| {
                let is_full = grid.width() > 1
                    && cells.iter().filter(|cell| Content::of(cell) == Content::Words).count() >= grid.usual_width();
                Some(cells) != own.as_ref().map(|(_, own)| own) && (is_full || meaning(other) > meaning(own).max(0))
            })
        };
        let is_note = runs.get(place + 1).is_some_and(|(next, names)| {
            names.is_none() && *next <= row + 4 && grid.head.lines[next - 1].trim().is_empty()
        });
        let evidence = [(runs[place + 1..].iter().any(is_new_header), 0.85), (is_note && meaning(own) < 1, 0.8)];
        let score = kept * 0.85f64.powi(2 - meaning(own)) * weight(evidence);
        let header = own.as_ref().map(|(header, _)| *header);
        candidates.push((
            score,
            start(header.filter(|_| first_row.is_none()).map_or(*row, |header| spoilt(grid, header, *row)), header),
        ));
    }
    // Columns may be named by numbers.
    if let ([first, rest @ ..], [(score, Start { header: None, row }), ..], None, None) =
        (&grid.rows[..], &candidates[..], header, first_row)
        && *row == first.index
        && are_numbered(&first.cells)
        && rest.len() >= 20
        && (0..first.cells.len())
            .all(|column| share(grid.numbers(column).iter().map(|number| number.fract() != 0.0)) > 0.5)
    {
        candidates.insert(0, (*score, Start { header: Some(first.index), row: first.index + 1 }));
    }
    rank(candidates).unwrap_or(Ranked { score: 0.0, best: start(grid.head.lines.len(), None), rivals: Vec::new() })
}

/// The first line of each stretch of rows that has a sure one, with the rows of missing readings that lead up to it.
fn runs(grid: &Grid) -> Vec<usize> {
    // "mm" and "m" are units as well as marks of a missing reading.
    let is_gap = |cell: &str| number::is_missing(cell.as_bytes()) && !cell.starts_with(['m', 'M', '-']);
    let is_void = |row: &Row| {
        row.cells.len() >= grid.usual_width()
            && row.cells.iter().zip(&grid.contents).all(|(cell, content)| !content.is_figures() || is_gap(cell))
    };
    let mut lines = Vec::from_iter(grid.rows.iter().chain(&grid.others));
    lines.sort_by_key(|row| row.index);
    let is_any_sure = grid.rows.iter().any(|row| row.fit.is_certain);
    let is_sure = |row: &&Row| row.fit.is_certain || !is_any_sure && row.fit.is_plausible;
    let stretches = lines.split(|row| !row.fit.is_plausible && !is_void(row)).flat_map(|rows| {
        // A row or two that a blank line parts from a long table may be a note.
        let gap = rows.windows(2).take(2).position(|pair| grid.head.lines[pair[0].index + 1].trim().is_empty());
        let is_long = |gap: &usize| rows.get(gap + 20).is_some_and(|row| row.index == rows[gap + 1].index + 19);
        let (note, table) = rows.split_at(gap.filter(is_long).map_or(0, |gap| gap + 1));
        [note, table]
    });
    stretches.filter(|rows| rows.iter().any(is_sure)).map(|rows| rows[0].index).collect()
}

/// The first of the lines with figures that lead up to a `row`. They are rows with spoilt times, and must be counted.
fn spoilt(grid: &Grid, header: usize, row: usize) -> usize {
    let between = grid.others.iter().rev().filter(|other| header < other.index && other.index < row);
    between.take_while(|other| other.fit.has_figures).last().map_or(row, |first| first.index)
}
