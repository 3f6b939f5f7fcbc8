//! Finds the rows of names and units above the data.

use super::HARD_SPACE;
use super::grid::{Content, Grid, filled_width};
use super::preamble::section;
use crate::ingest::heading::{Heading, is_unit, unbracketed};
use crate::settings::Delimiter;
use crate::units;

fn is_like_unit(cell: &str) -> bool {
    let is_format = ["yy", "hh:"].iter().any(|part| cell.to_lowercase().contains(part));
    // As CF spells them. A strain is more often a name.
    let is_spelled = units::is_plain(cell) && !cell.eq_ignore_ascii_case("strain")
        || cell.starts_with("degree")
        || cell == "percent";
    is_unit(cell) || is_spelled || unbracketed(cell) != cell || is_format || cell == "-"
}

fn is_unit_row(cells: &[String]) -> bool {
    let filled = cells.iter().filter(|cell| !cell.is_empty());
    2 * filled.clone().filter(|cell| is_like_unit(cell)).count() >= filled.count()
}

fn known_units(cells: &[String]) -> usize {
    cells.iter().filter(|cell| is_unit(unbracketed(cell))).count()
}

/// Whether each column has a cell of its own, as in a row of names. One of instruments or statistics repeats itself.
fn tells_apart(cells: &[String], width: usize) -> bool {
    let is_new = |(place, cell): &(usize, &String)| !cell.is_empty() && !cells[..*place].contains(cell);
    cells.iter().enumerate().filter(is_new).count() >= width
}

/// The headings in the lines just above the data; none if those lines do not fit it.
pub(super) fn find(grid: &Grid) -> Vec<Heading> {
    let has_words = |line: &&&str| line.chars().any(char::is_alphanumeric) && !line.starts_with("```");
    let nearest = grid
        .preamble()
        .iter()
        .rev()
        .take_while(|line| grid.width() == 1 || section(line).is_none())
        .filter(has_words)
        .take(6);
    let rows = nearest.map(|line| header_row(grid, line)).skip_while(Option::is_none).map_while(|row| row);
    // The nearest line comes first.
    let mut rows: Vec<Vec<String>> = rows.take(3).collect();
    // Units may also stand above the names, or above a row of instruments.
    if let [below, units, ..] = &rows[..]
        && is_unit_row(units)
        && known_units(units) > known_units(below)
    {
        let are_names = |row: &Vec<String>| tells_apart(row, grid.width()) && !is_unit_row(row);
        if are_names(below) && units.iter().all(|cell| cell.is_empty() || is_like_unit(cell)) {
            rows.truncate(2);
            rows.reverse();
        } else if !are_names(below) && rows.get(2).is_some_and(are_names) {
            rows.remove(0);
        }
    }
    let is_name_row = |row: &Vec<String>| row.iter().filter(|cell| !cell.is_empty()).count() >= grid.width().min(2);
    let has_units = rows.len() > 1 && is_unit_row(&rows[0]) && (is_name_row(&rows[1]) || !is_name_row(&rows[0]));
    let (units, rest) = rows.split_at(usize::from(has_units));
    // Such as "DATA PERIODS,1,1" above 35 columns.
    let is_remark =
        |row: &Vec<String>| 3 * row.len() < grid.width() && row.iter().any(|cell| Content::of(cell).is_figures());
    let Some(names) = rest.first().filter(|row| !is_remark(row)) else { return Vec::new() };
    let cell =
        |row: Option<&Vec<String>>, column: usize| row.and_then(|row| row.get(column)).cloned().unwrap_or_default();

    let mut group = String::new();
    let heading = |column: usize| {
        let (name, above) = (cell(Some(names), column), cell(rest.get(1), column));
        if !above.is_empty() {
            group.clone_from(&above);
        }
        let is_repeated = names.iter().filter(|other| **other == name).count() > 1;
        let mut heading = match (name.is_empty(), is_repeated) {
            (true, _) => Heading::new(&above),
            (_, true) => Heading::new(&format!("{group} {name}")),
            _ => Heading::new(&name),
        };
        heading.aliases = vec![format!("{group} {name}"), above];
        let unit = cell(units.first(), column);
        // Stored links may call a column by its unit, which once passed for its name.
        heading.aliases.extend([format!("{name} {unit}"), unit.clone()]);
        heading.with_unit(&unit)
    };
    (0..rest.iter().take(2).map(Vec::len).max().unwrap_or(0)).map(heading).collect()
}

/// The cells of a line, if it could be part of the header.
fn header_row(grid: &Grid, line: &str) -> Option<Vec<String>> {
    let width = grid.width();
    let uncommented = line.trim_start_matches(['#', '%', '!', '/']);
    let is_comment = uncommented.len() < line.len();
    let is_aligned = grid.splitter.delimiter == Delimiter::Space;
    let mut cells: Vec<String> = if is_aligned {
        Some(aligned_names(grid, uncommented))
            .filter(|names| names.len() + 1 >= width)
            .unwrap_or_else(|| aligned_names(grid, &uncommented.replace(HARD_SPACE, " ")))
    } else {
        grid.splitter.cells(uncommented).into_iter().map(String::from).collect()
    };
    if let Some(first) = cells.first_mut().filter(|first| is_comment && first.is_empty()) {
        *first = "#".into();
    }
    if cells.len() + 1 == width {
        let date_then_time = grid.contents.windows(2).position(|pair| pair == [Content::Dates, Content::TimesOfDay]);
        let has_dates = grid.contents.get(1) == Some(&Content::Dates);
        match date_then_time {
            Some(date) => cells.insert(date + 1, String::new()),
            // R writes no name above its row numbers.
            None if grid.is_index(0)
                && (has_dates || !Heading::new(cells.first()?).mentions("index no n id time year day t")) =>
            {
                cells.insert(0, String::new());
            }
            None => {}
        }
    }
    let filled = filled_width(&cells.iter().map(String::as_str).collect::<Vec<_>>());
    let fits = match (is_aligned, is_comment) {
        (true, _) => cells.len() == width && !cells.contains(&"|".into()),
        (_, true) => cells.len() >= width && (width > 1 || !uncommented.trim().contains(' ')),
        _ => filled >= width.min(2) || cells.len() >= width || grid.is_sheet,
    };
    fits.then_some(cells)
}

/// Names parted by spaces, which may have spaces in them too.
fn aligned_names(grid: &Grid, line: &str) -> Vec<String> {
    let words = grid.splitter.header_cells(line, grid.width());
    if words.len() <= grid.width() && words.iter().skip(1).all(|word| unbracketed(word) == *word) {
        return words.into_iter().map(String::from).collect();
    }
    let phrases: Vec<String> =
        line.split("  ").map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect();
    if phrases.len() > 1 && (phrases.len() == grid.width() || phrases.len() + 1 == grid.width()) {
        return phrases;
    }
    let mut names: Vec<String> = Vec::new();
    for word in line.split_whitespace() {
        match names.last_mut() {
            Some(name) if unbracketed(word) != word && !name.ends_with([')', ']']) => *name = format!("{name} {word}"),
            _ => names.push(word.into()),
        }
    }
    names
}
