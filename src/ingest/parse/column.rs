//! Reads the cells of one column as numbers or as labels.

use super::cells::Cells;
use super::decimal::Numbers;
use crate::ingest::bytes::decode;
use crate::ingest::dataset::{Channel, Form, Mark};
use crate::ingest::decoration::{self, Decoration};
use crate::ingest::entry::Entry;
use crate::ingest::names;
use crate::ingest::number::{self, LARGEST};
use crate::ingest::sniff::{Content, Grid, is_digits};
use crate::settings::Settings;
use crate::units;

const MOST_LABELS: usize = 5000;
const MOST_WORDS: usize = 20;

/// How a column is held, unless it is the time or the user asks for its numbers.
pub(super) fn form(grid: &Grid, column: usize) -> Form {
    let is_flag = || names::is_flag(&grid.headings[column]) && !grid.column(column).any(|cell| cell.contains('.'));
    match grid.contents[column] {
        _ if grid.headings[column].divides => Form::Labels,
        Content::Dates | Content::TimesOfDay => Form::Times,
        Content::Words => Form::Labels,
        // Elsewhere "m" and "mm" mark a missing reading.
        Content::Nothing if grid.headings[column].mentions(names::UNITS) => Form::Labels,
        Content::Numbers | Content::Nothing if is_flag() => Form::Labels,
        Content::Numbers | Content::Nothing => Form::Numbers,
    }
}

pub(super) struct ColumnReader {
    pub index: usize,
    /// The cell that it takes for each period across the columns, if that is not always its own.
    pub across: Vec<usize>,
    pub numbers: Numbers,
    /// The user's own words for a missing reading, and for a calm.
    missing: Vec<String>,
    calm: Vec<String>,
    /// The places of the labels, in the order of their text.
    sorted: Vec<usize>,
}

/// Marks the cell whose value is about to be pushed.
pub(super) fn mark(channel: &mut Channel, mark: Mark, cell: &[u8]) {
    channel.marks.push((channel.values.len() as u32, mark));
    if !channel.examples.iter().any(|(earlier, _)| *earlier == mark) {
        channel.examples.push((mark, decode(cell).into()));
    }
}

impl ColumnReader {
    pub fn new(grid: &Grid, index: usize, numbers: Numbers, settings: &Settings, channel: &mut Channel) -> Self {
        let mut cells = grid.column(index).take(50);
        channel.digits =
            cells.find(|cell| cell.starts_with('0') && is_digits(cell.as_bytes())).map_or(0, |cell| cell.len().min(20));
        let [missing, calm] = [&settings.missing, &settings.calm].map(|words| words.clone().unwrap_or_default());
        Self { index, across: Vec::new(), numbers, missing, calm, sorted: Vec::new() }
    }

    /// The value of the cell of a row in `column`, or NaN.
    #[inline]
    pub fn read(&mut self, cells: &Cells, column: usize, channel: &mut Channel) -> f64 {
        let cell = cells.get(column);
        if channel.form == Form::Labels {
            return self.label(cell, channel);
        }
        let plain = match cells.entries.get(column) {
            Some(&Entry::Number(number)) if number.abs() < LARGEST || number.is_nan() => Some(number + 0.0),
            Some(entry) if !matches!(entry, Entry::Text(_) | Entry::Empty) => {
                let kind = match entry {
                    Entry::Formula => Mark::Formula,
                    Entry::Number(f64::INFINITY) => Mark::Above,
                    _ => Mark::Unreadable,
                };
                mark(channel, kind, entry.to_string().as_bytes());
                Some(f64::NAN)
            }
            _ if cell.is_empty() => Some(f64::NAN),
            _ => self.numbers.plain(cell),
        };
        plain.unwrap_or_else(|| self.elaborate(cell, channel))
    }

    #[inline(never)]
    fn elaborate(&mut self, cell: &[u8], channel: &mut Channel) -> f64 {
        if self.calm.iter().any(|word| decode(cell).eq_ignore_ascii_case(word)) {
            mark(channel, Mark::Below, cell);
            return f64::NAN;
        } else if number::is_missing(cell) {
            channel.has_asterisks |= cell.starts_with(b"**") && !self.missing.iter().any(|word| word.starts_with('*'));
            return f64::NAN;
        }
        let is_usable = |number: &f64| number.abs() < LARGEST;
        let text = decode(cell);
        let decorated = decoration::split(&text).filter(|_| number::parse_either(cell).is_none());
        let digits = decorated.map_or(cell, |(_, number)| number.as_bytes());
        let value = self.numbers.read(digits, &mut channel.fault).filter(is_usable).map(|number| number + 0.0);
        let decoration = decorated.map(|(decoration, _)| decoration).filter(|_| value.is_some());
        let (value, kind) = match (value, decoration.or_else(|| decoration::of_word(&text))) {
            (Some(value), None) => {
                // Brackets make a negative number, but also mark an estimate.
                if text.starts_with('(') {
                    channel.lost.add(&text, &text, None);
                }
                return value;
            }
            _ if self.missing.iter().any(|word| text.eq_ignore_ascii_case(word)) => return f64::NAN,
            (Some(value), Some(Decoration::Stop)) => return value,
            (Some(value), Some(Decoration::Unit(unit))) => {
                if channel.heading.unit.is_empty() {
                    channel.heading.unit = unit.into();
                }
                match if channel.heading.unit == unit { Some(1.0) } else { units::factor(unit, &channel.heading.unit) }
                {
                    Some(factor) => return value * factor,
                    None => (None, Mark::Unreadable),
                }
            }
            (Some(_), Some(Decoration::Letters(_))) => (value, Mark::Lettered),
            (_, Some(Decoration::Below)) => (value, Mark::Below),
            (_, Some(Decoration::Above)) => (value, Mark::Above),
            (None, _) => (None, Mark::Unreadable),
        };
        if kind == Mark::Unreadable {
            channel.lost.add(&text, &text, None);
            let is_new_word = channel.words.len() < MOST_WORDS
                && !text.contains(|letter: char| letter.is_ascii_digit() || letter == ',');
            match channel.words.iter_mut().find(|(word, _)| *word == text) {
                Some((_, rows)) => *rows += 1,
                None => channel.words.extend(is_new_word.then(|| (text.to_string(), 1))),
            }
        }
        mark(channel, kind, cell);
        value.unwrap_or(f64::NAN)
    }

    fn label(&mut self, cell: &[u8], channel: &mut Channel) -> f64 {
        let last = channel.values.last().copied().filter(|last| !last.is_nan());
        if cell.is_empty() {
            return f64::NAN;
        } else if let Some(last) = last.filter(|last| channel.labels[*last as usize].as_bytes() == cell) {
            return last;
        }
        let label = decode(&cell[..cell.len().min(200)]);
        match self.sorted.binary_search_by(|place| channel.labels[*place].as_str().cmp(&label)) {
            Ok(found) => self.sorted[found] as f64,
            Err(_) if channel.labels.len() == MOST_LABELS => {
                channel.is_free_text = true;
                f64::NAN
            }
            Err(gap) => {
                self.sorted.insert(gap, channel.labels.len());
                channel.labels.push(label.into());
                self.sorted[gap] as f64
            }
        }
    }
}
