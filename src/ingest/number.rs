//! Numbers as people write them.

use super::bytes::decode;
use crate::settings::Decimal;

/// Larger numbers are codes for "no reading", such as the largest 32-bit float, and would overflow when squared.
pub(super) const LARGEST: f64 = 1e30;

/// The finite number in a cell, given its decimal mark. Thousands may be grouped.
#[inline]
pub(super) fn parse(cell: &[u8], decimal: Decimal) -> Option<f64> {
    plain(cell, decimal).or_else(|| elaborate(cell, decimal))
}

/// The number under whichever mark makes sense of it.
pub(super) fn parse_either(cell: &[u8]) -> Option<f64> {
    parse(cell, Decimal::Point).or_else(|| parse(cell, Decimal::Comma))
}

/// A number from a logger, which never groups thousands, so that either mark is the decimal mark.
pub(super) fn parse_ungrouped(cell: &[u8]) -> Option<f64> {
    parse(cell, if cell.contains(&b',') { Decimal::Comma } else { Decimal::Point })
}

/// Up to 15 digits with at most one mark. Both sides of the division are exact, so it rounds correctly.
#[inline]
pub(super) fn plain(cell: &[u8], decimal: Decimal) -> Option<f64> {
    const POWERS: [f64; 15] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
    let (digits, mark) = (cell.strip_prefix(b"-").unwrap_or(cell), if decimal == Decimal::Point { b'.' } else { b',' });
    if digits.is_empty() || digits.len() > 15 {
        return None;
    }
    let (mut whole, mut places) = (0_i64, None);
    for (at, &byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' => whole = 10 * whole + i64::from(byte - b'0'),
            _ if byte == mark && places.is_none() && at > 0 => places = Some(digits.len() - at - 1),
            _ => return None,
        }
    }
    Some(if digits.len() < cell.len() { -whole } else { whole } as f64 / POWERS[places.unwrap_or(0)])
}

fn elaborate(cell: &[u8], decimal: Decimal) -> Option<f64> {
    let finite = |text: &[u8]| str::from_utf8(text).ok()?.parse::<f64>().ok().filter(|number| number.is_finite());
    if decimal == Decimal::Point
        && let Some(number) = finite(cell)
    {
        return Some(number);
    }
    if cell.len() > 64 || cell.first()?.is_ascii_alphabetic() || cell.contains(&b':') {
        return None;
    }
    // Accountants and some instruments write (12.5) or 12.5- for a negative number.
    if let [b'(', inner @ .., b')'] | [inner @ .., b'-'] = cell {
        let is_bare = inner.first()?.is_ascii_digit() && inner.last()?.is_ascii_digit();
        return is_bare.then(|| parse(inner, decimal))?.map(|number| -number);
    }
    if let [sign @ (b'+' | b'-'), b' ', rest @ ..] = cell {
        let rest = Some(rest.trim_ascii()).filter(|rest| rest.first().is_some_and(u8::is_ascii_digit))?;
        return parse(rest, decimal).map(|number| if *sign == b'-' { -number } else { number });
    }
    let (mark, grouping) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let (mut text, mut length) = ([0; 64], 0);
    // The digits since the last group separator, whether there has been one, and whether the whole part is over.
    let (mut run, mut grouped, mut in_fraction) = (0, false, false);
    for letter in decode(cell).trim().chars() {
        let byte = match letter {
            '0'..='9' | '+' | '-' | 'e' | 'E' => letter as u8,
            '０'..='９' => b'0' + (letter as u32 - '０' as u32) as u8,
            '−' | '–' | '－' => b'-',
            '．' => b'.',
            _ if letter == mark => b'.',
            _ if letter == grouping || matches!(letter, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’') => {
                let fits = if grouped { run == 3 } else { (1..=3).contains(&run) && text[length - run] != b'0' };
                if in_fraction || !fits {
                    return None;
                }
                (run, grouped) = (0, true);
                continue;
            }
            _ => return None,
        };
        if byte.is_ascii_digit() {
            run += usize::from(!in_fraction);
        } else {
            in_fraction |= length > 0 || byte == b'.';
        }
        text[length] = byte;
        length += 1;
    }
    finite(&text[..length]).filter(|_| !grouped || run == 3)
}

/// Whether a cell is blank, or one of the words that stand for a missing reading.
pub(super) fn is_missing(cell: &[u8]) -> bool {
    const WORDS: [&str; 14] =
        ["na", "n/a", "n.a.", "nan", "-nan", "mm", "m", "null", "none", "nil", "missing", "nd", "–", "—"];
    cell.iter().all(|byte| b"-.*?/ ".contains(byte))
        || WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
        || cell.eq_ignore_ascii_case(b"#n/a")
        || !cell.is_ascii() && decode(cell).trim().is_empty()
}

/// What some cells say of the decimal mark.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Marks {
    /// Cells that are numbers only with a decimal point.
    pub points: usize,
    pub commas: usize,
    /// Cells such as 1.234.
    pub open_points: usize,
    /// Cells such as 1,234.
    pub open_commas: usize,
    /// Whole numbers from 100 to 999, beside which 1.234 looks like thousands.
    pub hundreds: usize,
}

impl Marks {
    pub fn of<'a>(cells: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let mut marks = Self::default();
        for cell in cells {
            match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
                (Some(_), None) => marks.points += 1,
                (None, Some(_)) => marks.commas += 1,
                (Some(one), Some(other)) if one == other => {
                    marks.hundreds += usize::from((100.0..1000.0).contains(&one.abs()));
                }
                (Some(_), Some(_)) if cell.contains(&b',') => marks.open_commas += 1,
                (Some(_), Some(_)) => marks.open_points += 1,
                (None, None) => {}
            }
        }
        marks
    }

    pub fn proven(self) -> Option<Decimal> {
        (self.points + self.commas > 0).then_some(if self.commas > self.points {
            Decimal::Comma
        } else {
            Decimal::Point
        })
    }
}
