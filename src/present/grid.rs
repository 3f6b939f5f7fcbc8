//! The first lines of a file as a grid, in which a click sets the header, the first row, the time and the load.

use super::context::Context;
use super::table::{Cell, Table, Toggle, Toggles};
use crate::analysis::studies::Kind;
use crate::ingest::{FileImport, PreviewRow, Role, in_list};
use crate::settings::{Action, Line};

/// A wide file shows this many columns, and the chosen ones besides.
const MOST_COLUMNS: usize = 16;

/// The settings hold for all files, so only the first one's grid has buttons.
pub(super) fn table(context: &Context, index: usize, file: &FileImport) -> Table {
    let lines = || file.above.iter().chain(&file.preview);
    let width =
        lines().map(|row| row.cells.len()).max().filter(|_| file.columns.is_empty()).unwrap_or(file.columns.len());
    let role = |column: usize| file.columns.get(column).map_or(Role::Unused, |column| column.role);
    let shown = Vec::from_iter((0..width).filter(|column| *column < MOST_COLUMNS || role(*column) != Role::Unused));
    let name = |&column: &usize| {
        let name = file.columns.get(column).map_or(format!("Column {}", column + 1), |column| column.name.clone());
        match role(column) {
            Role::Value => format!("{name} [value]"),
            Role::Time => format!("{name} [time]"),
            Role::Unused => name,
        }
    };
    let row = |row: &PreviewRow| {
        let cells = shown.iter().map(|&column| Cell::text(row.cells.get(column).cloned().unwrap_or_default()));
        std::iter::once(Cell::count(row.line)).chain(cells).collect()
    };
    let rows = if file.offered_series.is_empty() { "The first rows" } else { "The first rows of this series" };
    let part = if width > shown.len() { format!(", in {} of the {width} columns", shown.len()) } else { String::new() };
    let header = std::iter::once("Line".into()).chain(shown.iter().map(name));
    let toggles = (index == 0 && context.analysis.given.example.is_none()).then(|| Toggles {
        columns: shown.iter().map(|column| of_column(context, file, *column)).collect(),
        rows: lines().map(|row| of_line(context, row.line)).collect(),
        above: file.above.len(),
    });
    Table {
        toggles,
        ..Table::new(&format!("preview-{}", index + 1), format!("{rows}{part}."), header, lines().map(row))
    }
}

fn of_column(context: &Context, file: &FileImport, place: usize) -> Vec<Toggle> {
    let Some(column) = file.columns.get(place) else { return Vec::new() };
    let listed = |place: usize| in_list(&file.columns[place].reference, place);
    // The first click replaces the automatic choice, and later ones add to the user's own.
    let given = context.analysis.given.time.as_deref().filter(|text| *text != "none");
    let own = Vec::from_iter(given.into_iter().flat_map(|text| text.split(',')).map(|name| name.trim().to_owned()));
    let in_force = (0..file.columns.len()).filter(|place| file.columns[*place].role == Role::Time).map(listed);
    let mut times = if given.is_some() || column.role == Role::Time { own } else { Vec::new() };
    let is_time = column.role == Role::Time || times.contains(&listed(place));
    if is_time {
        times = if times.contains(&listed(place)) { times } else { in_force.collect() };
        times.retain(|name| *name != listed(place));
    } else {
        times.push(listed(place));
    }
    let times = if times.is_empty() { "none".into() } else { times.join(",") };
    let time = Toggle { action: Action::new("Time", "time", times), is_on: is_time };
    let load = Toggle { action: Action::new("Load", "value", &column.reference), is_on: column.role == Role::Value };
    let is_table = context.analysis.study.as_ref().is_some_and(|study| study.kind == Kind::Gauges);
    [time].into_iter().chain((!is_table).then_some(load)).collect()
}

fn of_line(context: &Context, line: usize) -> Vec<Toggle> {
    let (chosen, number) = (&context.analysis.settings, line.to_string());
    let Some(Line(header)) = chosen.header else { return Vec::new() };
    let is_header = header == Some(line);
    let as_header = Action::of("Header", &[("header", if is_header { "none" } else { &number }), ("first_row", "")]);
    let as_first = match header.is_some_and(|header| header >= line) {
        true => Action::of("First row", &[("header", "none"), ("first_row", &number)]),
        false => Action::new("First row", "first_row", &number),
    };
    vec![
        Toggle { action: as_header, is_on: is_header },
        Toggle { action: as_first, is_on: chosen.first_row == Some(line) },
    ]
}
