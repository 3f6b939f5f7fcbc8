//! The range outside which the CF conventions take a value as missing.
//!
//! A range is often set before the largest storm has come. So only a plain fill code is dropped here; any other value
//! outside it stays in its column with a bad flag, which the user can overrule.

use crate::ingest::entry::Entry;
use crate::ingest::formats::columns::Cells;
use crate::ingest::formats::omission::Omission;
use crate::ingest::heading::Heading;

/// The ends of the types of whole numbers.
const TYPE_ENDS: [f64; 6] = [127.0, 128.0, 255.0, 32_767.0, 32_768.0, 65_535.0];
/// From here on a number is a code such as 1e20, or the end of a wider type.
const HUGE: f64 = 2e9;
/// A code lies at least so many times as far from zero as the limit that it exceeds.
const FAR: f64 = 1.5;

/// Whether a number outside the range is plainly no measurement.
pub(super) fn is_fill_code(number: f64, [low, high]: [f64; 2]) -> bool {
    let is_far = !(0.0..FAR).contains(&(number / if number < low { low } else { high }));
    let size = number.abs();
    let is_nines = || size >= 99.0 && size.to_string().bytes().all(|digit| matches!(digit, b'9' | b'.'));
    number <= 0.0 && low >= 0.0 && number < low || is_far && (size >= HUGE || TYPE_ENDS.contains(&size) || is_nines())
}

/// The values of one variable that are outside its range, and no codes.
pub(super) struct Outside {
    /// Unpacked, as the values are.
    pub range: [f64; 2],
    /// Their places, in order, and the values.
    pub values: Vec<(usize, f64)>,
}

impl Outside {
    fn omission(&self, variable: &str) -> Omission {
        let excess = |value: &f64| (value - self.range[1]).max(self.range[0] - value);
        let mut values = Vec::from_iter(self.values.iter().map(|(_, value)| *value));
        values.sort_by(|one, other| excess(other).total_cmp(&excess(one)));
        Omission::OutsideValidRange { variable: variable.into(), range: self.range, values }
    }

    pub fn into_flags(self, variable: &str) -> (Heading, Cells<'static>) {
        let name = format!("{variable} range flag");
        let doubt = Some(self.omission(variable).into());
        let heading = Heading { flag_of: vec![variable.into()], doubt, is_no_load: true, ..Heading::new(&name) };
        let flag = move |place| match self.values.binary_search_by_key(&place, |(own, _)| *own) {
            Ok(_) => Entry::Text("invalid".into()),
            Err(_) => Entry::Empty,
        };
        (heading, Box::new(flag))
    }
}
