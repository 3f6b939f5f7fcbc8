//! Cuts a line into cells.

use std::borrow::Cow;
use std::ops::Range;

use crate::ingest::bytes::decode;
use crate::ingest::entry::Entry;
use crate::ingest::sniff::is_digits;
use crate::settings::Delimiter;

pub(in crate::ingest) const HARD_SPACE: char = '\u{a0}';

/// The cells of one line.
pub(in crate::ingest) struct Cells<'a> {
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

/// What is done to a line before it is cut.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::ingest) struct Mending {
    /// Each line is one quotation.
    pub unquotes: bool,
    pub replaces: Option<(char, char)>,
}

impl Mending {
    #[inline]
    pub fn apply(self, line: &[u8]) -> Cow<'_, [u8]> {
        if !self.unquotes && self.replaces.is_none() {
            return line.into();
        }
        let text = decode(line);
        let inside =
            text.trim_end().strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(|_| self.unquotes);
        let text = inside.map_or_else(|| text.to_string(), |inside| inside.replace("\"\"", "\""));
        self.replaces.map_or_else(|| text.clone(), |(old, new)| text.replace(old, &new.to_string())).into_bytes().into()
    }
}

#[derive(Clone, Debug)]
pub(in crate::ingest) struct Splitter {
    pub delimiter: Delimiter,
    /// In characters. If there are any, they part the cells and the delimiter does not.
    pub widths: Vec<usize>,
    /// Cells that are one time with spaces in it, such as `1 Jan 2020 3:00 PM` among aligned columns.
    pub joined: Option<Range<usize>>,
    /// Any more cells are the halves of numbers with decimal commas.
    pub most_cells: Option<usize>,
    /// Columns whose cells hold several fields parted by commas, each with their number; the last column first.
    pub bundles: Vec<(usize, usize)>,
    pub mending: Mending,
}

impl Splitter {
    /// What a delimiter of several bytes is mended to.
    pub const STAND_IN: u8 = 0x1f;

    pub fn new(delimiter: Delimiter) -> Self {
        Self {
            delimiter,
            widths: Vec::new(),
            joined: None,
            most_cells: None,
            bundles: Vec::new(),
            mending: Mending::default(),
        }
    }

    pub fn fixed(widths: Vec<usize>) -> Self {
        Self { widths, ..Self::new(Delimiter::Tab) }
    }

    /// The delimiter, unless it is any run of spaces.
    fn byte(&self) -> Option<u8> {
        match self.delimiter {
            Delimiter::Comma => Some(b','),
            Delimiter::Semicolon => Some(b';'),
            Delimiter::Tab => Some(b'\t'),
            Delimiter::Pipe => Some(b'|'),
            Delimiter::Other(mark) => Some(if mark.is_ascii() { mark as u8 } else { Self::STAND_IN }),
            Delimiter::Space => None,
        }
    }

    /// Puts in `cells` where each cell lies, without its padding and quotes.
    #[inline]
    pub fn split(&self, line: &[u8], cells: &mut Vec<Range<usize>>) {
        cells.clear();
        if !self.widths.is_empty() {
            return self.split_fixed(line, cells);
        }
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
                break;
            }
            start = end + 1;
        }
        for &(column, fields) in &self.bundles {
            unbundle(line, cells, column, fields);
        }
        while self.most_cells.is_some_and(|most| cells.len() > most) {
            let is_half =
                |cell: &Range<usize>| is_digits(line[cell.clone()].strip_prefix(b"-").unwrap_or(&line[cell.clone()]));
            let Some(whole) = cells.windows(2).rposition(|pair| pair.iter().all(is_half)) else { return };
            cells[whole].end = cells.remove(whole + 1).end;
        }
    }

    fn split_fixed(&self, line: &[u8], cells: &mut Vec<Range<usize>>) {
        let mut starts = (1..line.len()).filter(|at| line[*at] & 0xc0 != 0x80);
        let mut start = 0;
        for width in &self.widths {
            let end = starts.nth(width - 1).unwrap_or(line.len());
            cells.push(content(line, start..end, None));
            start = end;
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

/// Turns the cell of a `column` into so many `fields`. Those that it lacks are empty.
fn unbundle(line: &[u8], cells: &mut Vec<Range<usize>>, column: usize, fields: usize) {
    let Some(mut rest) = cells.get(column).cloned() else { return };
    let field = |_| {
        let field = rest.start..rest.start + find(b',', &line[rest.clone()]);
        rest.start = rest.end.min(field.end + 1);
        field
    };
    cells.splice(column..=column, (0..fields).map(field));
}

/// The position of `byte`, or the length. Cells are too short for `memchr` to pay, so this tests eight at a time.
#[inline]
fn find(byte: u8, text: &[u8]) -> usize {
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
pub(in crate::ingest) fn is_comment(line: &[u8]) -> bool {
    const SHEET_ERRORS: [&str; 7] = ["N/A", "DIV/0!", "VALUE!", "REF!", "NUM!", "NAME?", "NULL!"];
    match line.trim_ascii_start() {
        [b'#', rest @ ..] if SHEET_ERRORS.iter().any(|error| rest.starts_with(error.as_bytes())) => false,
        [b'#' | b'%' | b'!', ..] | [b'/', b'/', ..] | [b'"', b'#', b' ', ..] | [b'`', b'`', b'`', ..] => true,
        _ => false,
    }
}
