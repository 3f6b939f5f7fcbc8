//! Numbers that stand for "no reading".
//!
//! Outside a known format, −999 could be a true strain and 9999 a true flow. Such numbers are set aside, and put
//! back at the end if the other readings show them to be ordinary.

use crate::ingest::number;
use crate::ingest::report::{Account, Skipped};
use crate::ingest::samples::Reading;
use crate::notice::Severity;

/// Codes that are rarely true readings.
#[rustfmt::skip]
const USUAL: [f64; 15] = [
    -999.0, -999.9, -999.99, -999.25, -9999.0, -9999.9, -9999.99, -99_999.0, -999_999.0, -1_000_000.0, -32_768.0,
    9999.0, 9999.9, 99_999.0, 999_999.0,
];
/// Codes that often are.
const OCCASIONAL: [f64; 6] = [-99.0, -99.9, -99.99, 999.0, 999.9, 999.99];
/// A number that comes more often than this is a code.
const MOST_SET_ASIDE: usize = 20_000;

struct Code {
    value: f64,
    is_certain: bool,
    lines: Skipped,
    set_aside: Vec<Reading>,
}

pub(super) struct Missing {
    codes: Vec<Code>,
    /// One bit for each code's hash, which clears nearly every reading in one test.
    filter: [u64; 16],
    /// The user's own words for a missing reading.
    words: Vec<String>,
    /// The least and greatest of the ordinary readings.
    range: [f64; 2],
}

impl Missing {
    /// `given` replaces both the format's codes and the general ones.
    pub fn new(given: Option<&[String]>, format_codes: &[f64]) -> Self {
        let certain: Vec<f64> = match given {
            Some(list) => list.iter().filter_map(|item| number::parse_either(item.as_bytes())).collect(),
            None => format_codes.into(),
        };
        let occasional = OCCASIONAL.iter().filter(|_| format_codes.is_empty());
        let doubtful = USUAL.iter().chain(occasional).filter(|code| given.is_none() && !certain.contains(code));
        let code = |(&value, is_certain): (&f64, bool)| {
            let lines = Skipped::new(format!("Missing value ({value})"), 0);
            Code { value, is_certain, lines, set_aside: Vec::new() }
        };
        let listed = certain.iter().map(|value| (value, true)).chain(doubtful.map(|value| (value, false)));
        let codes: Vec<Code> = listed.map(code).collect();
        let mut filter = [0; 16];
        codes.iter().map(|code| hash(code.value)).for_each(|(word, bit)| filter[word] |= bit);
        Self { codes, filter, words: given.unwrap_or_default().into(), range: [f64::MAX, f64::MIN] }
    }

    pub fn is_word(&self, cell: &[u8]) -> bool {
        number::is_missing(cell) || self.words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
    }

    /// Whether a reading is withheld as a code.
    #[inline(always)]
    pub fn withholds(&mut self, reading: Reading, line: usize) -> bool {
        let (value, [low, high]) = (reading.value, self.range);
        let (word, bit) = hash(value);
        if self.filter[word] & bit != 0
            && let Some(code) = self.codes.iter_mut().find(|code| code.value == value)
            && (code.is_certain || USUAL.contains(&value) || !(low..=high).contains(&value))
        {
            code.lines.add(line);
            if !code.is_certain && code.set_aside.len() < MOST_SET_ASIDE {
                code.set_aside.push(reading);
            }
            return true;
        }
        self.range = [if value < low { value } else { low }, if value > high { value } else { high }];
        false
    }

    pub fn retime(&mut self, change: fn(f64) -> f64) {
        let withheld = self.codes.iter_mut().flat_map(|code| &mut code.set_aside);
        withheld.for_each(|reading| reading.time = change(reading.time));
    }

    /// The readings set aside that prove to be ordinary, among `readings` others.
    pub fn restore(&mut self, readings: usize) -> Vec<Reading> {
        let [low, high] = self.range;
        let is_ordinary = |code: &mut Code| {
            let (count, is_usual) = (code.lines.count, USUAL.contains(&code.value));
            // Dropping a true maximum is the worse mistake, so a little beyond the range still counts as within it.
            let margin = if is_usual && code.value < 0.0 { 0.0 } else { (high - low) / 2.0 };
            let is_rare = !is_usual || count <= (readings / 200).max(2);
            readings > 0
                && count == code.set_aside.len()
                && is_rare
                && (low - margin..=high + margin).contains(&code.value)
        };
        self.codes.extract_if(.., is_ordinary).flat_map(|code| code.set_aside).collect()
    }

    pub fn describe(self, account: &mut Account) {
        let met: Vec<Code> = self.codes.into_iter().filter(|code| code.lines.count > 0).collect();
        let list: Vec<String> = met.iter().map(|code| code.value.to_string()).collect();
        if !list.is_empty() {
            account.explain(format!("Taken as missing, besides blanks and words such as NA: {}.", list.join(", ")));
        }
        account.chosen.missing = Some(if list.is_empty() { vec!["none".into()] } else { list });
        for code in met {
            if !code.is_certain && (code.value > 0.0 || OCCASIONAL.contains(&code.value)) {
                let message = format!(
                    "The value {} ({}) was taken as a code for a missing reading. If it is real, set missing to none.",
                    code.value,
                    crate::format::counted(code.lines.count, "row"),
                );
                account.warn(Severity::Caution, "missing_code", message);
            }
            account.file.skipped.push(code.lines);
        }
    }
}

#[inline(always)]
fn hash(value: f64) -> (usize, u64) {
    let hash = (value + 0.0).to_bits().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 54;
    ((hash / 64) as usize, 1 << (hash % 64))
}
