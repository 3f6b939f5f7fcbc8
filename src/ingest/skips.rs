//! The tally of lines that gave no reading.

use super::remark::Remark;
use super::report::{Account, Skipped, quoted};

/// Why a line gave no reading. Those from `Value` on are faults, which the user is warned of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Skip {
    Header,
    Outside,
    NoSuchDay,
    Blank,
    Comment,
    Missing,
    Words,
    OtherSeries,
    Repeat,
    Subtotal,
    Calm,
    Rejected,
    Flagged,
    Historic,
    DamFailure,
    Opportunistic,
    Regulated,
    StrayTime,
    NoDifference,
    Word,
    Value,
    Time,
    Ragged,
}

const REASONS: [&str; 23] = [
    "Title or header",
    "Outside the rows that were chosen",
    "A day that the month lacks",
    "Blank line",
    "Comment",
    "Missing value",
    "Text or totals",
    "Another series",
    "Repeats another row",
    "Sum of other rows",
    "Calm: observed, with no event",
    "In a period that the file rejects",
    "Flagged as bad",
    "Historic peak",
    "Dam failure",
    "Peak outside the systematic record",
    "Peak of a regulated or urbanised river",
    "Time far from those around it",
    "Running total after a gap, or in a dropout",
    "A word in place of a number",
    "Value is not a number",
    "Time is missing or unreadable",
    "Cells do not line up with the columns",
];

/// For each reason, its lines and the first of them.
#[derive(Clone, Debug)]
pub(super) struct Skips([(Skipped, String); REASONS.len()]);

impl Default for Skips {
    fn default() -> Self {
        Self(REASONS.map(|reason| (Skipped::new(reason, 0), String::new())))
    }
}

impl Skipped {
    /// Whether its lines were rows of the table that no fit takes in.
    pub fn held_readings(&self) -> bool {
        [Skip::Header, Skip::Blank, Skip::Comment, Skip::Words, Skip::Calm]
            .iter()
            .all(|other| self.reason != REASONS[*other as usize])
    }
}

impl Skips {
    /// How many lines were left out for a reason, and the first of them.
    pub fn tally(&self, reason: Skip) -> (usize, &str) {
        let (lines, example) = &self.0[reason as usize];
        (lines.count, example)
    }

    pub fn add(&mut self, reason: Skip, number: usize, text: impl FnOnce() -> String) {
        let (lines, example) = &mut self.0[reason as usize];
        if lines.count == 0 {
            *example = format!("line {number}, {}", quoted(&text().replace('\t', " ")));
        }
        lines.add(number);
    }

    /// Takes in a tally of other reasons.
    pub fn absorb(&mut self, other: &Self) {
        self.0
            .iter_mut()
            .zip(&other.0)
            .filter(|(_, (lines, _))| lines.count > 0)
            .for_each(|(own, other)| own.clone_from(other));
    }

    /// Lists them in the account of a `file` that gave `readings`, and warns of the faults.
    pub fn describe(self, file: &str, readings: usize, account: &mut Account) {
        for (reason, (lines, example)) in self.0.into_iter().enumerate().filter(|(_, (lines, _))| lines.count > 0) {
            if reason >= Skip::Value as usize {
                let (count, reason, are_many) = (lines.count, lines.reason.clone(), lines.count > readings / 10);
                account.warn(Remark::Unreadable { file: file.into(), count, reason, first: example, are_many });
            }
            account.file.skipped.push(lines);
        }
    }
}
