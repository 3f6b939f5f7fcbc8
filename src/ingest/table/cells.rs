//! Cuts a line into cells, and finds the delimiter that does so best.

use std::ops::Range;

use crate::ingest::decoration::{self, Decoration};
use crate::ingest::entry::Entry;
use crate::ingest::number;
use crate::ingest::stamp::{Day, Stamp};
use crate::settings::Delimiter;

/// The cells of one line.
pub(super) struct Cells<'a> {
    pub line: &'a [u8],
    pub ranges: &'a [Range<usize>],
    /// The same cells with their types, if they have any.
    pub entries: &'a [Entry],
}

impl<'a> Cells<'a> {
    /// Empty past the end of a short row.
    #[inline]
    pub fn get(&self, column: usize) -> &'a [u8] {
        self.ranges.get(column).map_or(&[], |range| &self.line[range.clone()])
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.ranges.len()).map(|column| self.get(column))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Splitter {
    pub delimiter: Delimiter,
    /// Cells that are one time with spaces in it, such as `1 Jan 2020 3:00 PM` among aligned columns.
    joined: Option<Range<usize>>,
}

impl Splitter {
    pub fn new(delimiter: Delimiter) -> Self {
        Self { delimiter, joined: None }
    }

    /// The delimiter, unless it is any run of spaces.
    pub fn byte(&self) -> Option<u8> {
        match self.delimiter {
            Delimiter::Comma => Some(b','),
            Delimiter::Semicolon => Some(b';'),
            Delimiter::Tab => Some(b'\t'),
            Delimiter::Pipe => Some(b'|'),
            Delimiter::Space => None,
        }
    }

    /// Puts in `cells` where each cell lies, without its padding and quotes.
    #[inline]
    pub fn split(&self, line: &[u8], cells: &mut Vec<Range<usize>>) {
        cells.clear();
        let Some(delimiter) = self.byte() else { return self.split_aligned(line, cells) };
        let is_padding = |byte: u8| byte <= b' ' && byte != delimiter;
        let mut start = 0;
        loop {
            while line.get(start).is_some_and(|byte| is_padding(*byte)) {
                start += 1;
            }
            let quotation = quotation(line, start);
            let from = quotation.as_ref().map_or(start, |inside| inside.end);
            let end = from + find(delimiter, &line[from..]);
            cells.push(content(line, start..end, quotation));
            if end == line.len() {
                return;
            }
            start = end + 1;
        }
    }

    fn split_aligned(&self, line: &[u8], cells: &mut Vec<Range<usize>>) {
        let mut at = 0;
        while let Some(padding) = line[at..].iter().position(|byte| *byte > b' ') {
            let start = at + padding;
            let quotation = quotation(line, start);
            let from = quotation.as_ref().map_or(start, |inside| inside.end);
            at = line[from..].iter().position(|byte| *byte <= b' ').map_or(line.len(), |length| from + length);
            cells.push(content(line, start..at, quotation));
        }
        if let Some(joined) = self.joined.as_ref().filter(|joined| joined.end <= cells.len()) {
            cells[joined.start].end = cells[joined.end - 1].end;
            cells.drain(joined.start + 1..joined.end);
        }
    }

    pub fn cells<'a>(&self, line: &'a str) -> Vec<&'a str> {
        let mut cells = Vec::new();
        self.split(line.as_bytes(), &mut cells);
        cells.into_iter().map(|cell| &line[cell]).collect()
    }

    /// The splitter for a table whose first lines are `lines`.
    pub fn detect(lines: &[&str], given: Option<Delimiter>) -> Self {
        let has_figures = |line: &&str| !is_comment(line.as_bytes()) && line.bytes().any(|byte| byte.is_ascii_digit());
        let sample: Vec<&str> = lines.iter().rev().copied().filter(has_figures).take(60).collect();
        let votes: Vec<Delimiter> = sample.iter().map(|line| best_for(line)).collect();
        let support = |delimiter: &Delimiter| votes.iter().filter(|vote| *vote == delimiter).count();
        let delimiter = given.unwrap_or_else(|| match PREFERENCE.into_iter().rev().max_by_key(support) {
            Some(Delimiter::Comma) if is_one_column_with_commas(lines) => Delimiter::Tab,
            Some(Delimiter::Space) if is_headed_by_commas(lines, &sample) => Delimiter::Comma,
            best => best.unwrap_or(Delimiter::Tab),
        });
        let joined =
            sample.get(sample.len() / 2).filter(|_| delimiter == Delimiter::Space).and_then(|line| spaced_time(line));
        Self { delimiter, joined }
    }

    /// Splits a header, in which a time of several words may have fewer names than words.
    pub fn header_cells<'a>(&self, line: &'a str, width: usize) -> Vec<&'a str> {
        let mut cells = Self::new(self.delimiter).cells(line);
        if let Some(joined) = &self.joined {
            let surplus = cells.len().saturating_sub(width);
            if surplus < joined.len() && joined.start + surplus < cells.len() {
                cells.drain(joined.start + 1..joined.start + 1 + surplus);
            }
        }
        cells
    }
}

/// As `Year,Height` is above `1961,24 ft 9 in`.
fn is_headed_by_commas(lines: &[&str], rows: &[&str]) -> bool {
    let commas = |line: &str| line.matches(',').count();
    let header =
        lines.iter().take_while(|line| !line.trim_start().starts_with(|first: char| first.is_ascii_digit())).last();
    header.is_some_and(|header| {
        let starts_with_name = header.split_once(',').is_some_and(|(first, _)| !first.contains(' '));
        starts_with_name && !header.contains(", ") && rows.iter().all(|row| commas(row) == commas(header))
    })
}

const PREFERENCE: [Delimiter; 5] =
    [Delimiter::Tab, Delimiter::Semicolon, Delimiter::Pipe, Delimiter::Comma, Delimiter::Space];

/// The position of `byte`, or the length. Cells are too short for `memchr` to pay, so this tests eight at a time.
#[inline]
pub(super) fn find(byte: u8, text: &[u8]) -> usize {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let (words, rest) = text.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let difference = u64::from_le_bytes(*word) ^ (ONES * u64::from(byte));
        let zeros = difference.wrapping_sub(ONES) & !difference & (ONES << 7);
        if zeros != 0 {
            return 8 * index + zeros.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + rest.iter().position(|other| *other == byte).unwrap_or(rest.len())
}

/// The inside of the quotation that opens at `start`, if one does and it closes.
#[inline]
fn quotation(line: &[u8], start: usize) -> Option<Range<usize>> {
    if line.get(start) != Some(&b'"') {
        return None;
    }
    let mut end = start + 1;
    loop {
        end += find(b'"', &line[end..]);
        match line[end..] {
            [] => return None,
            [_, b'"', ..] => end += 2,
            _ => return Some(start + 1..end),
        }
    }
}

/// A cell without its padding, and without its quotes if they enclose all of it.
#[inline]
fn content(line: &[u8], cell: Range<usize>, quotation: Option<Range<usize>>) -> Range<usize> {
    let mut cell = quotation.filter(|inside| line[inside.end + 1..cell.end].trim_ascii().is_empty()).unwrap_or(cell);
    while cell.start < cell.end && line[cell.end - 1] <= b' ' {
        cell.end -= 1;
    }
    while cell.start < cell.end && line[cell.start] <= b' ' {
        cell.start += 1;
    }
    cell
}

#[inline]
pub(super) fn is_comment(line: &[u8]) -> bool {
    const SHEET_ERRORS: [&str; 7] = ["N/A", "DIV/0!", "VALUE!", "REF!", "NUM!", "NAME?", "NULL!"];
    match line.trim_ascii_start() {
        [b'#', rest @ ..] if SHEET_ERRORS.iter().any(|error| rest.starts_with(error.as_bytes())) => false,
        [b'#' | b'%' | b'!', ..] | [b'/', b'/', ..] | [b'"', b'#', b' ', ..] | [b'`', b'`', b'`', ..] => true,
        _ => false,
    }
}

/// The delimiter that leaves the least of a line unexplained. A line with none is one cell.
fn best_for(line: &str) -> Delimiter {
    let is_figure = |cell: &str| {
        let has_unit = |(decoration, _)| matches!(decoration, Decoration::Unit(_));
        let bare = decoration::split(cell).filter(|parts| has_unit(*parts)).map_or(cell, |(_, number)| number);
        number::parse_either(bare.as_bytes()).is_some() || Stamp::parse(cell.as_bytes()).is_some()
    };
    let mut best: Option<(usize, Delimiter)> = None;
    for delimiter in PREFERENCE {
        let cells = Splitter::new(delimiter).cells(line);
        let unexplained = cells.iter().filter(|cell| !is_figure(cell)).map(|cell| cell.len()).sum();
        let is_better = best.is_none_or(|(least, earlier)| match (delimiter, earlier) {
            // Spaces also occur within words and dates, so they must explain everything.
            (Delimiter::Space, Delimiter::Comma) => 2 * unexplained < least,
            (Delimiter::Space, _) => unexplained == 0 && least > 0,
            _ => unexplained < least,
        });
        if cells.len() > 1 && is_better {
            best = Some((unexplained, delimiter));
        }
    }
    best.map_or(Delimiter::Tab, |(_, delimiter)| delimiter)
}

/// Whether lines such as `12,5` are numbers with decimal commas, and not pairs.
fn is_one_column_with_commas(lines: &[&str]) -> bool {
    let filled =
        || lines.iter().map(|line| line.trim()).filter(|line| !line.is_empty() && !is_comment(line.as_bytes()));
    let is_number = |line: &&str| number::parse_either(line.as_bytes()).is_some();
    let wholes = filled().filter(is_number).filter_map(|line| line.split(',').next()?.parse::<i64>().ok());
    filled().filter(|line| !is_number(line)).all(|line| !line.contains(','))
        && (!wholes.is_sorted_by(|one, next| one < next) || filled().next().is_some_and(|line| !is_number(&line)))
}

/// The words of a row that make up one time, where a date column and a time column would not cover them.
fn spaced_time(line: &str) -> Option<Range<usize>> {
    let mut cells = Vec::new();
    Splitter::new(Delimiter::Space).split(line.as_bytes(), &mut cells);
    let stamp =
        |words: &Range<usize>| Stamp::parse(&line.as_bytes()[cells[words.start].start..cells[words.end - 1].end]);
    // A bare number after a date is a value, not an hour.
    let ends_well = |words: &Range<usize>| {
        number::parse_either(line[cells[words.end - 1].clone()].as_bytes()).is_none()
            || stamp(&(words.start..words.end - 1)).is_none()
    };
    let mut runs = (0..cells.len().min(8)).flat_map(|start| (3..=6).rev().map(move |length| start..start + length));
    runs.find(|words| {
        words.end < cells.len() && stamp(words).is_some_and(|stamp| stamp.day != Day::Absent) && ends_well(words)
    })
}

pub(super) fn plural(delimiter: Delimiter) -> &'static str {
    match delimiter {
        Delimiter::Comma => "commas",
        Delimiter::Semicolon => "semicolons",
        Delimiter::Tab => "tabs",
        Delimiter::Space => "spaces",
        Delimiter::Pipe => "pipes",
    }
}
