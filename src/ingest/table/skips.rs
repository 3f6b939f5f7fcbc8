//! The tally of lines that gave no reading.

use crate::format;
use crate::ingest::bytes::decode;
use crate::ingest::report::{Account, Skipped, quoted};
use crate::notice::Severity;

/// Why a line gave no reading. Those from `Value` on are faults, which the user is warned of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Skip {
    Header,
    Blank,
    Comment,
    Missing,
    Words,
    Value,
    Time,
    Ragged,
}

const REASONS: [&str; 8] = [
    "Title or header",
    "Blank line",
    "Comment",
    "Missing value",
    "Text or totals",
    "Value is not a number",
    "Time is missing or unreadable",
    "Cells do not line up with the columns",
];

/// For each reason, its lines and the first of them.
pub(super) struct Skips([(Skipped, String); REASONS.len()]);

impl Skips {
    pub fn new() -> Self {
        Self(REASONS.map(|reason| (Skipped::new(reason, 0), String::new())))
    }

    /// How many lines were left out for a reason, and the first of them.
    pub fn tally(&self, reason: Skip) -> (usize, &str) {
        let (lines, example) = &self.0[reason as usize];
        (lines.count, example)
    }

    pub fn add(&mut self, reason: Skip, number: usize, line: &[u8]) {
        let (lines, example) = &mut self.0[reason as usize];
        if lines.count == 0 {
            *example = format!("line {number}, {}", quoted(&decode(line).replace('\t', " ")));
        }
        lines.add(number);
    }

    /// Lists them in the account of a file that gave `readings`, and warns of the faults.
    pub fn describe(self, readings: usize, account: &mut Account) {
        for (reason, (lines, example)) in self.0.into_iter().enumerate().filter(|(_, (lines, _))| lines.count > 0) {
            if reason >= Skip::Value as usize {
                let message = format!(
                    "{}: {} left out ({}), beginning with {example}. Check that no large load is among them.",
                    account.file.name,
                    format::counted(lines.count, "row"),
                    lines.reason.to_lowercase(),
                );
                let severity = if lines.count > readings / 10 { Severity::Serious } else { Severity::Caution };
                account.warn(severity, "unreadable_rows", message);
            }
            account.file.skipped.push(lines);
        }
    }
}
