//! The first lines of a file as a table: its rows, and what each column holds.

use crate::ingest::entry::MOST_COLUMNS;
use crate::ingest::heading::{self, Heading};
use crate::ingest::parse::{Splitter, is_comment};
use crate::ingest::refusal::Refusal;
use crate::ingest::score::{share, usual};
use crate::ingest::stamp::{Day, Stamp};
use crate::ingest::{decoration, number};
use crate::notice::Result;
use crate::settings::Delimiter;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ingest) enum Content {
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

/// The lines that are studied.
#[derive(Clone, Copy)]
pub(in crate::ingest) struct Head<'a> {
    pub lines: &'a [&'a str],
    /// The number of each in the file.
    pub numbers: &'a [usize],
    /// Its cells have types.
    pub is_sheet: bool,
}

pub(in crate::ingest) struct Row<'a> {
    /// Which of the lines it is.
    pub index: usize,
    pub cells: Vec<&'a str>,
    pub(super) fit: Fit,
}

pub(in crate::ingest) struct Grid<'a> {
    pub head: Head<'a>,
    pub splitter: Splitter,
    /// Its format names the columns, and every line is a row.
    pub is_declared: bool,
    /// The indices of the line of names, and of the first line of data.
    pub header: Option<usize>,
    pub start: usize,
    /// The lines that look like data, and the other lines with cells.
    pub rows: Vec<Row<'a>>,
    pub(super) others: Vec<Row<'a>>,
    /// The indices of the lines that surely are data, those above the start too.
    pub(super) sure: Vec<usize>,
    pub contents: Vec<Content>,
    pub headings: Vec<Heading>,
    /// How many columns the header names, if there is one.
    pub named: Option<usize>,
}

impl<'a> Grid<'a> {
    /// Of the lines from the index `start` on.
    pub(super) fn new(head: Head<'a>, splitter: Splitter, start: usize) -> Result<Self> {
        let mut all: Vec<Row> = (0..head.lines.len())
            .filter(|&index| !is_comment(head.lines[index].as_bytes()))
            .map(|index| Row { index, cells: splitter.cells(head.lines[index]), fit: Fit::default() })
            .filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
            .collect();
        if all.iter().any(|row| row.cells.len() > MOST_COLUMNS) {
            return Err(Refusal::TooManyColumns { most: MOST_COLUMNS }.into());
        }
        let above = all.partition_point(|row| row.index < start);
        let contents = contents(&all[above + (all.len() - above) / 3..]);
        all.iter_mut().for_each(|row| row.fit = fit(row, &contents));
        let sure = all.iter().filter(|row| row.fit.is_certain).map(|row| row.index).collect();
        all.drain(..above);
        let (rows, others) = all.into_iter().partition(|row| row.fit.is_plausible);
        let (headings, header, named) = (Vec::new(), None, None);
        let mut grid =
            Self { head, splitter, is_declared: false, header, start, rows, others, sure, contents, headings, named };
        grid.begin_at(start, None);
        Ok(grid)
    }

    pub(super) fn declared(head: Head<'a>, headings: Vec<Heading>) -> Self {
        let splitter = Splitter::new(Delimiter::Tab);
        let row = |index: usize| Row { index, cells: splitter.cells(head.lines[index]), fit: Fit::default() };
        let rows = Vec::from_iter((0..head.lines.len()).map(row));
        let (mut contents, named, others) = (contents(&rows), Some(headings.len()), Vec::new());
        contents.resize(headings.len(), Content::Nothing);
        let head = Head { is_sheet: true, ..head };
        Self {
            head,
            splitter,
            is_declared: true,
            header: None,
            start: 0,
            rows,
            others,
            sure: Vec::new(),
            contents,
            headings,
            named,
        }
    }

    pub(super) fn begin_at(&mut self, start: usize, header: Option<usize>) {
        self.rows.retain(|row| row.index >= start);
        (self.start, self.header, self.contents) = (start, header, contents(&self.rows));
        self.contents.resize(self.rows.iter().map(|row| filled_width(&row.cells)).max().unwrap_or(0), Content::Nothing);
    }

    /// Without the remarks that follow only a few rows.
    pub(super) fn usual_width(&self) -> usize {
        let figures = self.contents.iter().rposition(|content| content.is_figures()).map_or(0, |last| last + 1);
        let usual = usual(self.rows.iter().map(|row| filled_width(&row.cells))).unwrap_or(0);
        if self.splitter.delimiter == Delimiter::Space { usual.max(figures) } else { self.width() }
    }

    pub(super) fn set_headings(&mut self, mut headings: Vec<Heading>) {
        self.named = headings.iter().rposition(|heading| !heading.name.is_empty()).map(|last| last + 1);
        let width = self.width().max(self.named.unwrap_or(0)).min(MOST_COLUMNS);
        headings.resize(width, Heading::default());
        self.contents.resize(width, Content::Nothing);
        self.headings = headings;
    }

    /// Tags begin the file and most of its rows. A table below a header of tags is no markup.
    pub(super) fn is_markup(&self) -> bool {
        let is_tag = |line: &str| {
            let name = line.trim_start().strip_prefix('<').filter(|_| line.contains('>'));
            name.is_some_and(|name| name.starts_with(|first: char| first.is_alphabetic() || "/?!".contains(first)))
        };
        let tagged = self.rows.iter().filter(|row| is_tag(self.head.lines[row.index])).count();
        self.head.lines.first().is_some_and(|line| is_tag(line)) && 2 * tagged >= self.rows.len()
    }

    /// Refuses a table with no numbers, or one whose decimal commas may have been taken for delimiters.
    pub(super) fn check(&self, is_decimal_given: bool) -> Result<()> {
        if self.rows.is_empty() {
            return Err(Refusal::NoRows.into());
        }
        let is_open = self.splitter.delimiter == Delimiter::Comma && !is_decimal_given;
        let Some(named) = self.named.filter(|_| is_open) else { return Ok(()) };
        let is_split = |row: &&Row| row.cells.get(named).is_some_and(|cell| is_digits(cell.as_bytes()));
        let is_whole = |row: &Row| row.cells.get(named - 1).is_none_or(|cell| !cell.contains('.'));
        let are_split =
            2 * self.rows.iter().filter(is_split).count() > self.rows.len() && self.rows.iter().all(is_whole);
        match self.rows.iter().find(is_split).filter(|_| are_split) {
            Some(row) => Err(Refusal::SplitDecimals { example: self.head.lines[row.index].into() }.into()),
            None => Ok(()),
        }
    }

    pub fn width(&self) -> usize {
        self.contents.len()
    }

    /// The lines above the data.
    pub fn preamble(&self) -> &'a [&'a str] {
        &self.head.lines[..self.start]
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

    /// Whether a column holds only whole numbers in this range.
    pub(super) fn is_whole_within(&self, column: usize, low: i64, high: i64) -> bool {
        let fits = |number: &f64| (low as f64..=high as f64).contains(number) && number.fract() == 0.0;
        self.contents.get(column) == Some(&Content::Numbers) && self.numbers(column).iter().all(fits)
    }

    /// The share of the rows that have the same cell in `column` as the row before.
    pub(super) fn repeats(&self, column: usize) -> f64 {
        share(self.column(column).zip(self.column(column).skip(1)).map(|(one, next)| one == next))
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

pub(in crate::ingest) fn is_digits(cell: &[u8]) -> bool {
    !cell.is_empty() && cell.iter().all(u8::is_ascii_digit)
}

/// Whether numbers go one way, up or down, with few exceptions.
pub(in crate::ingest) fn is_ordered(numbers: &[f64]) -> bool {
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
#[derive(Clone, Copy, Default)]
pub(super) struct Fit {
    pub has_figures: bool,
    /// It could be data, perhaps with readings missing.
    pub is_plausible: bool,
    pub is_certain: bool,
    pub has_clash: bool,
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
