//! The first lines of a file as a table: where the data begins, and what each column holds.

use super::cells::{Splitter, is_comment};
use super::preamble::section;
use crate::ingest::heading::{self, Heading};
use crate::ingest::report::quoted;
use crate::ingest::stamp::{Day, Stamp};
use crate::ingest::{decoration, number};
use crate::notice::{Error, Result};
use crate::settings::Delimiter;

use crate::ingest::entry::MOST_COLUMNS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Numbers,
    /// With or without a time of day.
    Dates,
    TimesOfDay,
    Words,
    Nothing,
}

impl Content {
    pub fn of(cell: &str) -> Self {
        let (text, cell) = (cell, cell.as_bytes());
        if number::parse_either(cell).is_some() {
            return Self::Numbers;
        }
        match Stamp::parse(cell) {
            Some(stamp) if stamp.day == Day::Absent => Self::TimesOfDay,
            Some(_) => Self::Dates,
            None if number::is_missing(cell) => Self::Nothing,
            None if decoration::evident_number(text)
                .is_some_and(|bare| number::parse_either(bare.as_bytes()).is_some()) =>
            {
                Self::Numbers
            }
            None if decoration::of_word(text).is_some() && text.len() > 2 => Self::Nothing,
            None => Self::Words,
        }
    }

    pub fn is_figures(self) -> bool {
        !matches!(self, Self::Words | Self::Nothing)
    }
}

pub(super) struct Row<'a> {
    /// Which of the lines it is.
    pub index: usize,
    pub cells: Vec<&'a str>,
}

pub(super) struct Grid<'a> {
    pub lines: &'a [&'a str],
    pub splitter: Splitter,
    /// Its cells have types.
    pub is_sheet: bool,
    /// Its format names the columns, and every line is a row.
    pub is_declared: bool,
    /// The index of the first line of data.
    pub start: usize,
    /// The lines that look like data.
    pub rows: Vec<Row<'a>>,
    pub contents: Vec<Content>,
    pub headings: Vec<Heading>,
    /// How many columns the header names, if there is one.
    pub named: Option<usize>,
}

impl<'a> Grid<'a> {
    pub fn new(lines: &'a [&'a str], delimiter: Option<Delimiter>, is_sheet: bool) -> Result<Self> {
        let has_cells = is_sheet && lines.iter().any(|line| line.contains('\t'));
        let splitter = Splitter::detect(lines, if has_cells { Some(Delimiter::Tab) } else { delimiter });
        // LabVIEW's header is full of numbers, and may be longer than the data.
        let first = lines.iter().position(|line| line.starts_with("X_Value")).map_or(0, |names| names + 1);
        // In a file of sections, the table is the longest.
        let sections = || (0..lines.len()).filter(|index| section(lines[*index]).is_some());
        let lengths = sections().zip(sections().skip(1).chain([lines.len()])).map(|(start, end)| (end - start, start));
        let first = lengths
            .max()
            .filter(|(length, _)| first == 0 && 2 * length > lines.len() - sections().next().unwrap_or(0))
            .map_or(first, |(_, start)| start + 1);
        let mut rows: Vec<Row> = (first..lines.len())
            .filter(|&index| !is_comment(lines[index].as_bytes()))
            .map(|index| Row { index, cells: splitter.cells(lines[index]) })
            .filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
            .collect();
        if rows.iter().any(|row| row.cells.len() > MOST_COLUMNS) {
            let message =
                format!("There are more than {MOST_COLUMNS} columns. Save the record with one reading a row.");
            return Err(Error::new("too_many_columns", message));
        }
        let contents = contents(&rows[rows.len() / 3..]);
        let first_row = first_row(&rows, &contents);
        let start = rows.get(first_row).map_or(lines.len(), |row| row.index);
        rows.drain(..first_row);
        rows.retain(|row| fit(row, &contents).is_plausible);

        let width = rows.iter().map(|row| filled_width(&row.cells)).max().unwrap_or(0);
        let mut contents = self::contents(&rows);
        contents.resize(width, Content::Nothing);
        Ok(Self {
            lines,
            splitter,
            is_sheet,
            is_declared: false,
            start,
            rows,
            contents,
            headings: Vec::new(),
            named: None,
        })
    }

    pub fn declared(lines: &'a [&'a str], headings: Vec<Heading>) -> Self {
        let splitter = Splitter::new(Delimiter::Tab);
        let rows: Vec<Row> = (0..lines.len()).map(|index| Row { index, cells: splitter.cells(lines[index]) }).collect();
        let mut contents = contents(&rows);
        contents.resize(headings.len(), Content::Nothing);
        let named = Some(headings.len());
        Self { lines, splitter, is_sheet: true, is_declared: true, start: 0, rows, contents, headings, named }
    }

    pub fn set_headings(&mut self, mut headings: Vec<Heading>) {
        self.named = headings.iter().rposition(|heading| !heading.name.is_empty()).map(|last| last + 1);
        let width = self.width().max(self.named.unwrap_or(0)).min(MOST_COLUMNS);
        headings.resize(width, Heading::default());
        self.contents.resize(width, Content::Nothing);
        self.headings = headings;
    }

    /// Refuses a table with no numbers, or one whose decimal commas were taken for delimiters.
    pub fn check(&self) -> Result<()> {
        if self.rows.is_empty() {
            let message = "No rows of numbers were found. The record needs a column of loads, one reading a row; \
                           if it has one, set the delimiter.";
            return Err(Error::new("no_numeric_column", message));
        }
        let Some(named) = self.named.filter(|_| self.splitter.delimiter == Delimiter::Comma) else { return Ok(()) };
        let is_split = |row: &&Row| row.cells.get(named).is_some_and(|cell| is_digits(cell.as_bytes()));
        let is_whole = |row: &Row| row.cells.get(named - 1).is_none_or(|cell| !cell.contains('.'));
        match self.rows.iter().find(is_split) {
            Some(row)
                if 2 * self.rows.iter().filter(is_split).count() > self.rows.len()
                    && self.rows.iter().all(is_whole) =>
            {
                let message = format!(
                    "Rows such as {} have more cells than the header has names, as if commas marked both columns \
                     and decimals. Save the file with semicolons or decimal points, or name every column.",
                    quoted(self.lines[row.index]),
                );
                Err(Error::new("ragged_rows", message))
            }
            _ => Ok(()),
        }
    }

    pub fn width(&self) -> usize {
        self.contents.len()
    }

    /// The lines above the data.
    pub fn preamble(&self) -> &'a [&'a str] {
        &self.lines[..self.start]
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().filter_map(move |row| row.cells.get(column).copied())
    }

    /// The numbers of a column, read well enough to tell what they are.
    pub fn numbers(&self, column: usize) -> Vec<f64> {
        let cells = || self.column(column).map(str::as_bytes);
        let decimal = number::Marks::of(cells().take(50)).proven().unwrap_or(crate::settings::Decimal::Point);
        cells().filter_map(|cell| number::parse(cell, decimal).or_else(|| number::parse_either(cell))).collect()
    }

    /// Whether a column counts the rows.
    pub fn is_index(&self, column: usize) -> bool {
        let numbers = self.numbers(column);
        let counted = numbers.windows(2).filter(|pair| pair[0].fract() == 0.0 && pair[1] == pair[0] + 1.0).count();
        counted >= 2 && 10 * counted >= 8 * (numbers.len() - 1)
    }

    /// How a setting would name a column.
    pub fn reference(&self, column: usize) -> String {
        heading::reference(&Vec::from_iter(&self.headings), column)
    }

    /// A column's name in quotation marks.
    pub fn title(&self, column: usize) -> String {
        self.headings[column].title(column)
    }
}

pub(super) fn is_digits(cell: &[u8]) -> bool {
    !cell.is_empty() && cell.iter().all(u8::is_ascii_digit)
}

/// Whether numbers go one way, up or down, with few exceptions.
pub(super) fn is_ordered(numbers: &[f64]) -> bool {
    let rises = numbers.windows(2).filter(|pair| pair[1] > pair[0]).count();
    let falls = numbers.windows(2).filter(|pair| pair[1] < pair[0]).count();
    50 * rises.min(falls) < rises.max(falls)
}

pub(super) fn filled_width(cells: &[&str]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

/// What most of each column holds, judged from a spread of rows.
fn contents(rows: &[Row]) -> Vec<Content> {
    const KINDS: [Content; 4] = [Content::Words, Content::TimesOfDay, Content::Dates, Content::Numbers];
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let content = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.cells.get(column)).filter(|cell| !cell.is_empty());
        let stride = cells.clone().count().div_ceil(100).max(1);
        let found: Vec<Content> = cells.step_by(stride).map(|cell| Content::of(cell)).collect();
        // Words such as "Ice" may stand for readings through much of a column of numbers.
        let weight =
            |kind| found.iter().filter(|other| **other == kind).count() * if kind == Content::Words { 1 } else { 3 };
        match KINDS.into_iter().max_by_key(|kind| weight(*kind)).filter(|kind| weight(*kind) > 0) {
            // A date that few rows reach belongs to the titles of blocks.
            Some(Content::Dates | Content::TimesOfDay)
                if 20 * rows.iter().filter(|row| row.cells.len() > column).count() < rows.len() =>
            {
                Content::Nothing
            }
            kind => kind.unwrap_or(Content::Nothing),
        }
    };
    (0..width).map(content).collect()
}

/// How well a row agrees with the columns.
struct Fit {
    has_figures: bool,
    /// It could be data, perhaps with readings missing.
    is_plausible: bool,
    is_certain: bool,
    has_clash: bool,
}

fn fit(row: &Row, contents: &[Content]) -> Fit {
    let columns = || contents.iter().enumerate().filter(|(_, content)| content.is_figures()).take(12);
    let (mut agreeing, mut clashing, mut has_date, mut starts_badly) = (0, 0, false, false);
    for (rank, (column, &expected)) in columns().enumerate() {
        match row.cells.get(column).map_or(Content::Nothing, |cell| Content::of(cell)) {
            Content::Nothing => {}
            found if found == expected => {
                agreeing += 1;
                has_date |= found == Content::Dates;
            }
            _ => {
                clashing += 1;
                starts_badly |= rank == 0;
            }
        }
    }
    let is_plausible = has_date || agreeing > 0 && !starts_badly && agreeing >= clashing;
    Fit {
        has_figures: agreeing > 0,
        is_plausible,
        is_certain: is_plausible && agreeing > clashing && agreeing >= columns().count().min(2),
        has_clash: clashing > 0,
    }
}

/// The first row that is surely data, or the doubtful rows that lead straight up to it.
fn first_row(rows: &[Row], contents: &[Content]) -> usize {
    let first_where = |test: fn(Fit) -> bool| rows.iter().position(|row| test(fit(row, contents)));
    let Some(certain) = first_where(|fit| fit.is_certain).or_else(|| first_where(|fit| fit.is_plausible)) else {
        return rows.len();
    };
    // A short table of something else, such as a logger's events, may stand above the names.
    let is_new_header = |index: usize| {
        let row = &rows[index];
        row.cells.iter().filter(|cell| Content::of(cell) == Content::Words).count() >= contents.len()
            && !rows[..certain].iter().any(|earlier| earlier.cells == row.cells)
    };
    let clean = first_where(|fit| fit.is_certain && !fit.has_clash);
    let certain =
        clean.filter(|clean| *clean <= certain + 30 && (certain..*clean).any(is_new_header)).unwrap_or(certain);
    // "mm" and "m" are units as well as marks of a missing reading.
    let is_gap = |cell: &&str| number::is_missing(cell.as_bytes()) && !cell.starts_with(['m', 'M', '-']);
    let is_void =
        |row: &Row| row.cells.iter().zip(contents).all(|(cell, content)| !content.is_figures() || is_gap(cell));
    let leads_up = |row: &&Row| fit(row, contents).is_plausible || row.cells.len() >= contents.len() && is_void(row);
    let first = certain - rows[..certain].iter().rev().take_while(leads_up).count();
    // A row with a spoilt time is not the header, if a row of names stands above it.
    match &rows[..first] {
        [.., names, spoilt] if fit(spoilt, contents).has_figures && !fit(names, contents).has_figures => {
            let is_named = |(cell, content): (&&str, &Content)| !content.is_figures() || !cell.is_empty();
            first
                - usize::from(names.cells.len() == spoilt.cells.len() && names.cells.iter().zip(contents).all(is_named))
        }
        _ => first,
    }
}
