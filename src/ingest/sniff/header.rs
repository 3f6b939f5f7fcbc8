//! The line of names above the data, and the lines of units and groups beside it.

use super::grid::{Content, Grid, filled_width};
use super::preamble::section;
use super::time_parts::YEAR_NAMES;
use crate::ingest::heading::{Heading, is_unit, unbracketed};
use crate::ingest::names::{self, TIMES};
use crate::ingest::parse::{HARD_SPACE, Splitter, is_comment};
use crate::ingest::score::{rank, share, weight};
use crate::settings::Delimiter;
use crate::units;

/// The most lines of a header, and the least score of its names.
const MOST_LINES: usize = 12;
const LEAST_SCORE: f64 = 0.2;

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

/// Whether the cells are whole numbers that rise, as those of numbered columns do.
pub(super) fn are_numbered(cells: &[impl AsRef<str>]) -> bool {
    let numbers = Option::<Vec<u32>>::from_iter(cells.iter().map(|cell| cell.as_ref().parse().ok()));
    cells.len() > 1 && numbers.is_some_and(|numbers| numbers.is_sorted_by(|one, next| one < next))
}

/// The lines just above `start` that fit the table, the nearest first, each with its index.
fn block(grid: &Grid, start: usize) -> Vec<(usize, Vec<String>)> {
    let lines = grid.head.lines;
    let has_words =
        |index: &usize| lines[*index].chars().any(char::is_alphanumeric) && !lines[*index].starts_with("```");
    let is_outside =
        |index: &usize| grid.sure.binary_search(index).is_ok() || grid.width() > 1 && section(lines[*index]).is_some();
    let nearest = (0..start).rev().take_while(|index| !is_outside(index)).filter(has_words).take(MOST_LINES);
    let mut rows = nearest.map(|index| Some((index, header_row(grid, lines[index])?))).enumerate();
    let first = rows.find(|(place, row)| row.is_some() || *place >= 5).and_then(|(_, row)| row);
    first
        .into_iter()
        .flat_map(|first| [first].into_iter().chain(rows.by_ref().map_while(|(_, row)| row)).collect::<Vec<_>>())
        .collect()
}

fn names_the_time(heading: &Heading) -> bool {
    heading.mentions(TIMES) || heading.mentions(YEAR_NAMES)
}

/// How many of two things the names say: which column is the time, and which is a load.
pub(super) fn meaning(grid: &Grid, cells: &[String]) -> i32 {
    let any = |holds: &dyn Fn(&Heading, Content) -> bool| {
        cells.iter().zip(&grid.contents).take(40).any(|(cell, content)| holds(&Heading::new(cell), *content))
    };
    i32::from(any(&|heading, content| content.is_figures() && names_the_time(heading)))
        + i32::from(any(&|heading, content| content == Content::Numbers && names::merit(heading) > Some(0)))
}

/// The line of names of the rows that begin at `start`, with its cells.
pub(super) fn names(grid: &Grid, start: usize) -> Option<(usize, Vec<String>)> {
    let block = block(grid, start);
    let score = |place: usize| {
        let (cells, above) = (&block[place].1, block.get(place + 1).map(|(_, cells)| cells));
        let numbered = cells.iter().position(|cell| Content::of(cell) == Content::Numbers).unwrap_or(0);
        let is_run = cells.len() >= numbered + 3 && are_numbered(&cells[numbered..numbered + 3]) && numbered > 0;
        let is_name = |column: usize| match cells.get(column).map_or("", String::as_str) {
            // The line above may name it.
            "" => above.and_then(|above| above.get(column)).is_some_and(|cell| !cell.is_empty()),
            cell if Content::of(cell) == Content::TimesOfDay => {
                grid.contents[column] == Content::Numbers && grid.width() > 12
            }
            cell => is_run || !Content::of(cell).is_figures() || cell.ends_with(char::is_alphabetic),
        };
        let named = share((0..grid.width()).filter(|column| grid.contents[*column].is_figures()).map(is_name));
        // Such as `Height,12.5`.
        let is_remark = named <= 0.5
            && (cells.len() < grid.width() && !grid.head.is_sheet
                || cells.iter().any(|cell| Content::of(cell).is_figures()))
            && !cells.iter().take(3).any(|cell| names_the_time(&Heading::new(cell)));
        let distinct = share(
            (0..cells.len().min(40))
                .map(|column| cells[column].is_empty() || !cells[..column].contains(&cells[column])),
        );
        let is_units = |(_, cells): &(usize, Vec<String>)| is_unit_row(cells);
        let distance = block[..place].iter().filter(|row| !is_units(row)).count();
        let evidence = [
            (is_remark, 0.0),
            (is_units(&block[place]), if above.is_some() { 0.3 } else { 0.8 }),
            (block.get(place + 1).is_some_and(is_units), 0.85),
        ];
        named
            * (0.6 + 0.4 * distinct)
            * weight(evidence)
            * 0.9f64.powi(distance as i32)
            * 0.96f64.powi(2 - meaning(grid, cells))
    };
    let ranked = rank((0..block.len()).map(|place| (score(place), place)))?;
    (ranked.score >= LEAST_SCORE).then(|| block[ranked.best].clone())
}

/// Those of the grid's header, with the units and groups of the lines beside it.
pub(super) fn headings(grid: &Grid) -> Vec<Heading> {
    let Some(header) = grid.header else { return Vec::new() };
    let lines = grid.head.lines;
    let names = header_row(grid, lines[header]).unwrap_or_else(|| cells(grid, lines[header]));
    let filled = |index: &usize| lines[*index].chars().any(char::is_alphanumeric);
    let below = (header + 1..grid.start).filter(filled).take(3).filter_map(|index| header_row(grid, lines[index]));
    // Spaces cut titles of several words apart, and each word would then name another group.
    let is_cut = |(index, cells): &(usize, Vec<String>)| {
        grid.splitter.delimiter == Delimiter::Space
            && cells.contains(&String::new())
            && lines[*index].split("  ").any(|title| title.trim().contains(' '))
    };
    let above = block(grid, header).into_iter().next().filter(|row| !is_cut(row)).map(|(_, cells)| cells);
    let (mut units, below): (Vec<_>, Vec<_>) = below.partition(|row| is_unit_row(row));
    let are_units =
        |row: &Vec<String>| known_units(row) > 0 && row.iter().all(|cell| cell.is_empty() || is_like_unit(cell));
    let (above_units, above): (Vec<_>, Vec<_>) = above.into_iter().partition(are_units);
    units.extend(above_units);
    let units = units.iter().rev().max_by_key(|row| known_units(row));
    let cell =
        |row: Option<&Vec<String>>, column: usize| row.and_then(|row| row.get(column)).cloned().unwrap_or_default();

    let mut group = String::new();
    let heading = |column: usize| {
        let [name, above, below, unit] =
            [Some(&names), above.first(), below.first(), units].map(|row| cell(row, column));
        if !above.is_empty() {
            group.clone_from(&above);
        }
        let mut heading = match names.iter().filter(|other| **other == name).count() > 1 {
            _ if name.is_empty() => Heading::new(if above.is_empty() { &below } else { &above }),
            true if group.is_empty() => Heading::new(&format!("{name} {below}")),
            true => Heading::new(&format!("{group} {name}")),
            false => Heading::new(&name),
        };
        // Stored links may call a column by any cell of its header.
        heading.aliases = vec![format!("{group} {name}"), above, below, format!("{name} {unit}"), unit.clone()];
        heading.with_unit(&unit)
    };
    (0..names.len().max(above.first().map_or(0, Vec::len))).map(heading).collect()
}

fn cells(grid: &Grid, line: &str) -> Vec<String> {
    grid.splitter.cells(line).into_iter().map(String::from).collect()
}

/// The cells of a line, if it could be part of the header.
pub(super) fn header_row(grid: &Grid, line: &str) -> Option<Vec<String>> {
    let width = grid.usual_width();
    let uncommented = line.trim_start_matches(['#', '%', '!', '/']);
    let is_remark = uncommented.len() < line.len();
    let is_aligned = grid.splitter.delimiter == Delimiter::Space;
    let mut cells: Vec<String> = if is_aligned {
        Some(aligned_names(grid, uncommented))
            .filter(|names| names.len() + 1 >= width)
            .unwrap_or_else(|| aligned_names(grid, &uncommented.replace(HARD_SPACE, " ")))
    } else {
        cells(grid, uncommented)
    };
    if let Some(first) = cells.first_mut().filter(|first| is_remark && first.is_empty()) {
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
    if is_aligned && cells.len() != width && !is_comment(line.as_bytes()) {
        cells = by_place(grid, line).unwrap_or(cells);
    }
    let filled = filled_width(&cells.iter().map(String::as_str).collect::<Vec<_>>());
    let fits = match (is_aligned, is_remark) {
        (true, _) => (width..=grid.width()).contains(&cells.len()) && !cells.contains(&"|".into()),
        (_, true) => cells.len() >= width && (width > 1 || !uncommented.trim().contains(' ')),
        _ => filled >= width.min(2) || cells.len() >= width || grid.head.is_sheet,
    };
    fits.then_some(cells)
}

/// Names parted by spaces, which may have spaces in them too.
fn aligned_names(grid: &Grid, line: &str) -> Vec<String> {
    let words = grid.splitter.header_cells(line, grid.usual_width());
    if words.len() <= grid.usual_width() && words.iter().skip(1).all(|word| unbracketed(word) == *word) {
        return words.into_iter().map(String::from).collect();
    }
    let phrases: Vec<String> =
        line.split("  ").map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect();
    if phrases.len() > 1 && (phrases.len() == grid.usual_width() || phrases.len() + 1 == grid.usual_width()) {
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

/// The words of a line, each in the column that it stands over; `None` if one stands over none, or shares one.
fn by_place(grid: &Grid, line: &str) -> Option<Vec<String>> {
    let places = |splitter: &Splitter, line: &str| {
        let mut cells = Vec::new();
        splitter.split(line.as_bytes(), &mut cells);
        cells
    };
    let row = grid.rows.iter().find(|row| row.cells.len() == grid.usual_width())?;
    let columns = places(&grid.splitter, grid.head.lines[row.index]);
    let mut names = vec![String::new(); columns.len()];
    for word in places(&Splitter::new(Delimiter::Space), line) {
        let column = columns
            .iter()
            .position(|cell| cell.start < word.end && word.start < cell.end && word.end.abs_diff(cell.end) <= 2)?;
        names[column].is_empty().then(|| names[column] = line[word].into())?;
    }
    // A title of one word stands over the first column too.
    names[1..].iter().any(|name| !name.is_empty()).then_some(names)
}
