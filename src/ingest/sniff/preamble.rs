//! What the lines above a table declare: names, units, the null value, the meanings of flags, rejected periods.

use std::ops::Range;

use super::grid::{Content, Grid};
use crate::ingest::heading::{Heading, is_among, unbracketed};
use crate::ingest::stamp::{self, Day, Stamp};
use crate::ingest::{names, number};
use crate::settings::DateOrder;
use crate::units;

pub(super) fn bare(line: &str) -> &str {
    line.trim_start_matches(['"', '#', '%', '!', '*', ' ', '\t']).trim_end_matches([',', ';', '"', ' ', '\t'])
}

/// Gives the headings the names, units and null values that are declared, and returns the legend of the flags.
pub(super) fn complete(grid: &mut Grid) -> Vec<(String, String)> {
    let lines = || grid.preamble().iter().map(|line| bare(line));
    let nulls: Vec<f64> = lines().filter_map(null_value).take(8).collect();
    let legend = lines().filter_map(legend_entry).collect();
    if let Some(headings) = listed_columns(grid) {
        grid.set_headings(headings);
    }
    grid.headings.iter_mut().for_each(|heading| heading.nulls.extend(&nulls));
    add_units(grid);
    legend
}

/// From `flow: daily mean (cfs)`, or from `Units: cfs` above a table of one measurement.
fn add_units(grid: &mut Grid) {
    let lines = || grid.preamble().iter().map(|line| bare(line));
    // `Unit: m` may stand under the name that it is for.
    let under_names = lines().zip(lines().skip(1)).filter_map(|(name, line)| {
        stated_unit(line)
            .filter(|(subject, _)| is_about_units(subject) && !is_about_units(name))
            .map(|(_, unit)| (name, unit))
    });
    // In the header `Hs;Date;T`, the last cell is a name.
    let is_name = |cell: &str| grid.headings.iter().any(|heading| heading.written == cell);
    let in_last_cells = lines().filter_map(unit_in_last_cell).filter(|(_, unit)| !is_name(unit));
    let stated = Vec::from_iter(lines().filter_map(stated_unit).chain(in_last_cells).chain(under_names));
    let is_measured = |column: &usize| {
        grid.contents[*column] == Content::Numbers
            && names::merit(&grid.headings[*column]).is_some()
            && !grid.is_index(*column)
    };
    let measured = Vec::from_iter((0..grid.width()).filter(|_| !stated.is_empty()).filter(is_measured));
    for &column in &measured {
        let heading = &mut grid.headings[column];
        let is_its_own = |subject: &str| {
            !subject.is_empty() && subject.eq_ignore_ascii_case(&heading.name)
                || (measured.len() == 1 || heading.is_called("value")) && is_about_units(subject)
        };
        let own = stated.iter().filter(|(subject, _)| is_its_own(subject)).map(|(_, unit)| *unit);
        let agree = |first: &&str| own.clone().all(|other| units::factor(other, first) == Some(1.0));
        if let Some(unit) = own.clone().min_by_key(|unit| unit.len()).filter(|_| heading.unit.is_empty()).filter(agree)
        {
            heading.unit = unit.into();
        }
    }
}

/// `Units`, `Unit of measure`, `Unit symbol`, `ts_unitsymbol`
fn is_about_units(subject: &str) -> bool {
    let subject = subject.to_lowercase();
    let mut words = subject
        .trim_start_matches("value ")
        .trim_start_matches("ts_")
        .trim_end_matches("symbol")
        .trim_end_matches([' ', '_'])
        .split([' ', '_']);
    words.next().is_some_and(|first| is_among(first, names::UNITS))
        && words.all(|word| is_among(word, "of measure measurement name"))
}

/// What a line describes, and the unit in which it ends.
fn stated_unit(line: &str) -> Option<(&str, &str)> {
    let in_cells = line.split_once([',', ';', '\t']).filter(|(subject, _)| is_about_units(subject));
    let (subject, rest) = in_cells.or_else(|| [":", "=", " - "].into_iter().find_map(|mark| line.split_once(mark)))?;
    // A list of fixed-width columns gives their places first.
    let subject = subject.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '-');
    let rest = rest.trim_start_matches([',', ';']).trim().trim_end_matches('.');
    let last = [" (", " [", ", ", " in "].into_iter().filter_map(|mark| Some(rest.rfind(mark)? + mark.len())).max();
    let unit = last.map_or(unbracketed(rest), |start| rest[start..].trim_end_matches([')', ']']));
    let unit = unit.strip_prefix("in ").unwrap_or(unit);
    // With a number, it is as often the height of the instrument. Under a multiple, it is not the unit of the cells.
    let has_multiple =
        ["tenth", "hundred", "thousand", "million", "100", "×", "scale"].iter().any(|word| rest.contains(word));
    let is_in_fractions = units::is_known(unit)
        && unit.starts_with("0.")
        && rest.strip_suffix(unit).is_some_and(|before| before.ends_with(" in "));
    (units::is_plain(unit) && !has_multiple || is_in_fractions).then_some((subject.trim(), unit))
}

/// `Gust;highest of the hour;m/s`, in a table that describes the columns.
fn unit_in_last_cell(line: &str) -> Option<(&str, &str)> {
    let (subject, unit) = (line.split_once([';', '\t'])?.0, line.rsplit_once([';', '\t'])?.1);
    units::is_plain(unit).then_some((subject, unit))
}

/// The names in a numbered list that has an entry for each column. Notes and a logger's channels are numbered too, so each
/// entry or the list's title must speak of columns.
fn listed_columns(grid: &Grid) -> Option<Vec<Heading>> {
    const COLUMNS: &str = "column columns col field fields";
    let lines = Vec::from_iter(grid.preamble().iter().map(|line| bare(line)).filter(|line| !line.is_empty()));
    let is_title = |line: usize| line > 0 && Heading::new(lines[line - 1]).mentions(COLUMNS);
    let entry = |(line, text): (usize, &&str)| {
        let (word, rest) = text.split_at(text.find(|letter: char| letter.is_ascii_digit())?);
        let (position, name) = rest.split_once([' ', '\t', ':', '=', ')', '.'])?;
        let word = word.trim_matches([' ', '.', '(']).to_lowercase();
        let is_called_so = word == "c" || is_among(&word, COLUMNS);
        let heading = Heading::new(name.trim_start_matches([' ', '\t', ':', '=', '-']));
        (is_called_so || word.is_empty()).then_some((position.parse().ok()?, is_called_so || is_title(line), heading))
    };
    let entries: Vec<(usize, bool, Heading)> = lines.iter().enumerate().filter_map(entry).collect();
    let is_whole = |list: &&[(usize, bool, _)]| list.len() == grid.width().max(2) && list[0].0 <= 1 && list[0].1;
    let list = entries.chunk_by(|one, next| next.0 == one.0.wrapping_add(1)).find(is_whole)?;
    Some(list.iter().map(|(.., heading)| heading.clone()).collect())
}

/// `NULL VALUE -99.9999`, `nodata = -1`, `Missing values are coded as -7777`
fn null_value(line: &str) -> Option<f64> {
    let lower = line.to_lowercase().replace(['_', '-'], " ");
    let words: Vec<&str> =
        lower.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    let has = |list| words.iter().any(|word| is_among(word, list));
    let declares = has("null nodata missing fill fillvalue missingvalue fehlwert") || lower.contains("no data");
    // "Missing values: 12" counts them. A code is negative, or large, or is called one.
    let counts = has("number count percent total rows days records") || line.contains('%');
    let pieces = line.split([' ', '\t', '=', ':', ',', ';', '(', ')']).map(|piece| piece.trim_end_matches('.'));
    let mut numbers = pieces.filter_map(|piece| number::parse_either(piece.as_bytes()));
    let only = numbers.next().filter(|_| numbers.next().is_none() && declares && !counts)?;
    Some(only).filter(|code| *code < 0.0 || *code >= 99.0 || has("null nodata fill fillvalue code coded"))
}

/// `4 - isolated spike or wrong value`
fn legend_entry(line: &str) -> Option<(String, String)> {
    let (code, words) = line.split_once(['=', ':', '-'])?;
    let is_code = (1..=2).contains(&code.trim().len()) && words.trim_start().starts_with(char::is_alphabetic);
    is_code.then(|| (code.trim().into(), words.trim().into()))
}

/// The name of the section that a line such as `[AM Values]` opens.
pub(super) fn section(line: &str) -> Option<&str> {
    line.trim().strip_prefix('[')?.strip_suffix(']').filter(|name| !name.contains([']', '[']) && name.len() > 2)
}

/// The index of the line from which the table is looked for. In a file of sections it is in the longest; and LabVIEW's
/// header is full of numbers, and may be longer than the data.
pub(super) fn table_start(lines: &[&str]) -> usize {
    let sections = Vec::from_iter((0..lines.len()).filter(|index| section(lines[*index]).is_some()));
    let lengths = sections
        .iter()
        .zip(sections.iter().copied().skip(1).chain([lines.len()]))
        .map(|(start, end)| (end - start, *start));
    let longest = lengths.max().filter(|(length, _)| 2 * length > lines.len() - sections[0]).map(|(_, start)| start);
    lines.iter().position(|line| line.starts_with("X_Value")).or(longest).map_or(0, |last| last + 1)
}

/// The periods that a section such as `[AM Rejected]` lists, as pairs of water years or of dates.
pub(in crate::ingest) fn rejected(grid: &Grid) -> Vec<Range<f64>> {
    let period = |text: &str| match text.trim().parse() {
        Ok(year @ 0..10_000) => Some(stamp::midnight(year, 10, 1)?..stamp::midnight(year + 1, 10, 1)?),
        _ => {
            let stamp = Stamp::parse(text.trim().as_bytes()).filter(|stamp| stamp.day != Day::Absent)?;
            let start = stamp.day.midnight(DateOrder::Dmy)? + stamp.clock;
            Some(start..start + stamp.precision)
        }
    };
    let (mut periods, mut is_rejected) = (Vec::new(), false);
    for line in grid.preamble() {
        if let Some(name) = section(line) {
            is_rejected = name.to_lowercase().contains("rejected");
        } else if let Some((first, last)) = line.split_once(',').filter(|_| is_rejected) {
            let ends = period(first).zip(period(last));
            periods.extend(ends.map(|(first, last)| stamp::to_seconds(first.start)..stamp::to_seconds(last.end)));
        }
    }
    periods
}
