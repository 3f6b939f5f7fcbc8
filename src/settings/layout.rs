//! The types of the settings that say how a table is laid out.

use super::values::{Value, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Delimiter {
    Comma,
    Semicolon,
    Tab,
    Space,
    Pipe,
    Other(char),
}

const DELIMITERS: [(Delimiter, &str, &str); 5] = [
    (Delimiter::Comma, "comma", ","),
    (Delimiter::Semicolon, "semicolon", ";"),
    (Delimiter::Tab, "tab", "\\t"),
    (Delimiter::Space, "space", " "),
    (Delimiter::Pipe, "pipe", "|"),
];

impl Value for Delimiter {
    fn read(text: &str) -> Option<Self> {
        let named = DELIMITERS.iter().find(|(_, name, mark)| text.eq_ignore_ascii_case(name) || text == *mark);
        named.map(|(delimiter, ..)| *delimiter).or_else(|| text.parse().ok().map(Self::Other))
    }
    fn write(&self) -> String {
        match self {
            Self::Other(mark) => mark.to_string(),
            _ => DELIMITERS.iter().filter(|(own, ..)| own == self).map(|(_, name, _)| *name).collect(),
        }
    }
}

/// A line of a file, from 1; or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Line(pub Option<usize>);

impl Value for Line {
    fn read(text: &str) -> Option<Self> {
        if text == "none" { Some(Self(None)) } else { usize::read(text).filter(|line| *line > 0).map(Some).map(Self) }
    }
    fn write(&self) -> String {
        self.0.map_or("none".into(), |line| line.write())
    }
}

words!(
    enum Step {
        None = "none",
        Months = "months",
        Days = "days",
        Hours = "hours",
    }
);

impl Step {
    /// The columns that a row has for them.
    pub fn count(self) -> usize {
        [0, 12, 31, 24][self as usize]
    }

    pub fn noun(self) -> &'static str {
        ["", "month", "day of the month", "hour"][self as usize]
    }
}

words!(
    enum RowKind {
        Repeats = "repeats",
        Totals = "totals",
        OddTimes = "odd_times",
    }
);
