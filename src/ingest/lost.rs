//! Numbers that could not be read as loads, or had no time, and may be the largest of the record.

use super::number;
use super::remark::Remark;
use super::report::Account;

/// With more, they are a habit of the file, such as its totals, and no mishap.
const MOST_HELD: usize = 200;
const MOST_LARGE: usize = 5;
/// Beyond this many times the largest load, a number is a sum or a code.
const FARTHEST: f64 = 3.0;

/// Each with its text; and with its line if it has no time, since below the last row it is a footer.
#[derive(Debug, Default)]
pub(super) struct Lost(Vec<(f64, String, usize)>);

impl Lost {
    /// Keeps the first number in `cell`, whatever is written around it.
    pub fn add(&mut self, cell: &str, shown: &str, footer_line: Option<usize>) {
        let mut pieces = cell.split(|letter: char| !letter.is_ascii_digit() && !".,".contains(letter));
        let size = |piece: &str| number::parse_either(piece.trim_matches(['.', ',']).as_bytes());
        let is_negative = cell.starts_with(['-', '−']);
        if let Some(size) = (self.0.len() < MOST_HELD && !is_negative).then(|| pieces.find_map(size)).flatten() {
            self.0.push((size, shown.replace('\t', " "), footer_line.unwrap_or(0)));
        }
    }

    /// `largest` is the largest reading, and `least` the least of the ten largest.
    pub fn warn(&self, [least, largest]: [f64; 2], has_row_after: impl Fn(usize) -> bool, account: &mut Account) {
        let above = |level: f64| {
            let is_large = |(size, _, line): &&(f64, _, usize)| {
                level < *size && *size <= FARTHEST * largest && has_row_after(*line)
            };
            Some(Vec::from_iter(self.0.iter().filter(is_large))).filter(|large| (1..=MOST_LARGE).contains(&large.len()))
        };
        if let Some(large) = above(largest).or_else(|| above(least)).filter(|_| self.0.len() < MOST_HELD) {
            account.warn(Remark::LostLargest { example: large[0].1.clone(), is_largest: large[0].0 > largest });
        }
    }
}
