//! Numbers that stand for "no reading".
//!
//! Unless the file declares it, −999 could be a true strain and 9999 a true flow. The other readings decide: a code
//! lies far from them, or comes far more often than they do.

use super::{Fate, kept};
use crate::ingest::dataset::Channel;
use crate::ingest::doubt::Doubt;
use crate::ingest::number;
use crate::ingest::report::{Account, Skipped};
use crate::numeric::{each_outside, extent};
use crate::settings::Decimal;

/// Codes that are rarely true readings.
#[rustfmt::skip]
const USUAL: [f64; 15] = [
    -999.0, -999.9, -999.99, -999.25, -9999.0, -9999.9, -9999.99, -99_999.0, -999_999.0, -1_000_000.0, -32_768.0,
    9999.0, 9999.9, 99_999.0, 999_999.0,
];
/// Codes that often are.
const OCCASIONAL: [f64; 6] = [-99.0, -99.9, -99.99, 999.0, 999.9, 999.99];
/// Codes that often are, and that a sensor may saturate at. They must come again and again, well clear of the rest.
const NINES: [f64; 5] = [9.9, 9.99, 99.0, 99.9, 99.99];
/// So many distinct values are looked at on each side, and half of them may be codes.
const ENDS: usize = 6;

struct Code {
    value: f64,
    /// The file or the user says so.
    is_declared: bool,
    lines: Skipped,
}

pub(super) struct Codes {
    codes: Vec<Code>,
    /// The user's list replaces all rules.
    is_given: bool,
    /// The sizes at which the logger's range ends.
    range_ends: &'static [f64],
    /// The least and the greatest ordinary reading so far.
    range: [f64; 2],
}

impl Codes {
    pub fn new(given: Option<&[String]>, channel: &Channel) -> Self {
        let (is_given, range, heading) = (given.is_some(), [f64::INFINITY, f64::NEG_INFINITY], &channel.heading);
        let mut codes = Self { codes: Vec::new(), is_given, range_ends: heading.range_ends, range };
        given
            .map_or_else(|| heading.nulls.clone(), |list| listed(list, channel))
            .into_iter()
            .for_each(|value| codes.add(value, true));
        codes
    }

    /// The user's list speaks of the loads, so for another column it adds to the rules.
    pub fn besides(given: Option<&[String]>, channel: &Channel) -> Self {
        let mut codes = Self::new(None, channel);
        listed(given.unwrap_or_default(), channel).into_iter().for_each(|value| codes.add(value, false));
        codes
    }

    fn add(&mut self, value: f64, is_declared: bool) {
        if !self.codes.iter().any(|code| code.value == value) {
            self.codes.push(Code { value, is_declared, lines: Skipped::new(format!("Missing value ({value})"), 0) });
        }
    }

    /// Finds the codes among the rows that are kept, and the readings that are out of range.
    pub fn mark(&mut self, values: &[f64], fates: &mut [Fate]) {
        self.mark_known(values, fates);
        // The sign of an overflow is that of the load, but loggers also write the negative one for a failed sensor.
        let range_ends = self.range_ends;
        if !range_ends.is_empty() {
            let at_an_end = values
                .iter()
                .zip(&mut *fates)
                .filter(|(value, fate)| **fate == Fate::Kept && range_ends.contains(&value.abs()));
            at_an_end.for_each(|(value, fate)| *fate = if *value > 0.0 { Fate::Above } else { Fate::Below });
        }
        let known = self.codes.len();
        self.find(values, fates);
        if self.codes.len() > known {
            self.mark_known(values, fates);
        }
        if let Some(end) = range_ends.first().filter(|end| self.is_far_off(-**end)) {
            let is_failure = |(value, fate): &(&f64, &mut Fate)| **fate == Fate::Below && **value <= -end;
            for (value, fate) in values.iter().zip(fates).filter(is_failure) {
                self.add(*value, true);
                *fate = Fate::Code;
            }
        }
    }

    fn mark_known(&self, values: &[f64], fates: &mut [Fate]) {
        for code in &self.codes {
            let is_code = |(value, fate): &(&f64, &mut Fate)| **value == code.value && **fate == Fate::Kept;
            values.iter().zip(&mut *fates).filter(is_code).for_each(|(_, fate)| *fate = Fate::Code);
        }
    }

    fn find(&mut self, values: &[f64], fates: &[Fate]) {
        let census = Census::of(values, fates);
        // Where the format has its own code, 999 may well be a pressure.
        let has_own = self.codes.iter().any(|code| code.is_declared);
        let (ends, is_listed) =
            (&census.ends, |value: &f64| USUAL.contains(value) || !has_own && OCCASIONAL.contains(value));
        let has_body = ends.len() == 2 * ENDS;
        let outer = if has_body { ENDS / 2 } else { 0 };
        let is_ordinary = |value: &f64| has_body || self.is_given || !is_listed(value);
        let body = ends[outer..ends.len() - outer].iter().map(|(value, _)| *value).filter(is_ordinary);
        self.range = extent(body.chain(self.range.into_iter().filter(|end| end.is_finite())));
        let is_frequent = |count: usize| count > (census.count / 200).max(2);
        // From the inside outwards, so that each value is set against all the readings within it.
        let outwards = (ends.len() / 2..ends.len()).chain((0..ends.len() / 2).rev());
        for place in outwards {
            let ((value, count), [low, high]) = (ends[place], self.range);
            let (gap, width) = ((low - value).max(value - high), high - low);
            let resolution = ends.get(place + 2).map_or(0.0, |(next, _)| next - low);
            let is_lone_negative = value < 0.0 && low >= 0.0;
            let is_code = match () {
                () if self.is_given || gap <= 0.0 => false,
                () if is_listed(&value) => gap > width / 2.0 || is_lone_negative,
                () if count < 2 || !has_body => false,
                () if NINES.contains(&value) && count > 2 && gap > width / 4.0 => true,
                // Zero is as often calm, or a dry river.
                () if value == 0.0 => gap > 5.0 * width && 2 * count < census.count,
                () if value > high => gap > 3.0 * width,
                () => gap > 2.0 * width || is_lone_negative && count > 2 && gap > (width / 50.0).max(3.0 * resolution),
            };
            match is_code || !self.is_given && USUAL.contains(&value) && is_frequent(count) {
                true => self.add(value, false),
                false => self.range = [low.min(value), high.max(value)],
            }
        }
        for (value, count) in USUAL.into_iter().zip(census.usual) {
            if !self.is_given && is_frequent(count) {
                self.add(value, false);
            }
        }
    }

    /// Whether a logger's code for an overflow lies so far beyond the readings that it is no bound on them.
    pub fn is_far_off(&self, value: f64) -> bool {
        let [low, high] = self.range;
        self.range_ends.contains(&value.abs()) && if value > 0.0 { high < value / 4.0 } else { low > value / 4.0 }
    }

    /// The least and the greatest of the rows that are kept, or else of earlier ones.
    pub fn range_or(&self, values: &[f64], fates: &[Fate]) -> [f64; 2] {
        Some(extent(kept(values, fates))).filter(|[low, high]| low <= high).unwrap_or(self.range)
    }

    pub fn count(&mut self, value: f64, line: usize) {
        self.codes.iter_mut().filter(|code| code.value == value).for_each(|code| code.lines.add(line));
    }

    /// Of the codes that could be true readings.
    pub fn warn_of_codes(&self, account: &mut Account) {
        let is_doubtful = |code: &&Code| !code.is_declared && (code.value > 0.0 || !USUAL.contains(&code.value));
        for code in self.codes.iter().filter(|code| code.lines.count > 0).filter(is_doubtful) {
            // Some agencies write −1 for no rain or no snow. Leaving so much time out would raise every rate.
            let (value, rows) = (code.value, code.lines.count);
            let may_be_none = value == -1.0 && 4 * rows > account.file.readings;
            account.warn(Doubt::Code {
                value,
                rows,
                is_serious: NINES.contains(&value) && value < 3.0 * self.range[1],
                may_be_none,
            });
        }
    }

    pub fn describe(self, has_asterisks: bool, account: &mut Account) {
        // Asterisks are a common sign for no reading, but Fortran writes them for a number too wide for its field.
        let (high, limit) = (self.range[1], 10f64.powf(self.range[1].log10().floor() + 1.0));
        if has_asterisks && high > 0.0 && high >= 0.95 * limit {
            account.warn(Doubt::Asterisks { limit });
        }
        self.warn_of_codes(account);
        let met: Vec<Code> = self.codes.into_iter().filter(|code| code.lines.count > 0).collect();
        let list: Vec<String> = met.iter().map(|code| code.value.to_string()).collect();
        if !list.is_empty() {
            account.explain(format!("Taken as missing, besides blanks and words such as NA: {}.", list.join(", ")));
        }
        account.chosen.missing = Some(if list.is_empty() { vec!["none".into()] } else { list });
        account.file.skipped.extend(met.into_iter().map(|code| code.lines));
    }
}

/// The numbers of the user's list. In a column of decimal commas that holds 99,9, the items 99 and 9 are that number.
fn listed(list: &[String], channel: &Channel) -> Vec<f64> {
    let (mut numbers, mut items) = (Vec::new(), list.iter().peekable());
    while let Some(item) = items.next() {
        let joined = items.peek().and_then(|next| number::plain(format!("{item},{next}").as_bytes(), Decimal::Comma));
        let joined = joined.filter(|number| channel.decimal == Some(Decimal::Comma) && channel.values.contains(number));
        numbers.extend(joined.inspect(|_| _ = items.next()).or_else(|| number::parse_either(item.as_bytes())));
    }
    numbers
}

/// The values that could be codes, and how often each comes.
struct Census {
    count: usize,
    /// The lowest and the highest distinct values, in order.
    ends: Vec<(f64, usize)>,
    usual: [usize; USUAL.len()],
}

impl Census {
    fn of(values: &[f64], fates: &[Fate]) -> Self {
        let count = fates.iter().filter(|fate| **fate == Fate::Kept).count();
        let mut census = Self { count, ends: Vec::new(), usual: [0; USUAL.len()] };
        let [mut low, mut high] = [f64::INFINITY, f64::NEG_INFINITY];
        for (values, fates) in values.chunks(1024).zip(fates.chunks(1024)) {
            each_outside(values, [low.max(-999.0), high.min(999.0)], |row| {
                let value = values[row];
                if fates[row] != Fate::Kept {
                    return;
                }
                if value.abs() >= 999.0
                    && let Some(place) = USUAL.iter().position(|code| *code == value)
                {
                    census.usual[place] += 1;
                }
                if low < value && value < high {
                    return;
                }
                let ends = &mut census.ends;
                let place = ends.partition_point(|(other, _)| *other < value);
                match ends.get_mut(place) {
                    Some((other, count)) if *other == value => *count += 1,
                    _ => ends.insert(place, (value, 1)),
                }
                if ends.len() > 2 * ENDS {
                    ends.remove(ENDS);
                    [low, high] = [ends[ENDS - 1].0, ends[ENDS].0];
                }
            });
        }
        census
    }
}
