//! The straight line that takes a number from one unit to another.

use serde::{Deserialize, Serialize};

use super::{factor, parts, temperature_scale};

/// For °C, °F and K: the size of a degree in kelvins, and the reading at which water freezes (NIST Special
/// Publication 811, appendix B).
const TEMPERATURES: [[f64; 2]; 3] = [[1.0, 0.0], [5.0 / 9.0, 32.0], [1.0, 273.15]];

/// y = `factor` × x + `offset`. Only temperatures have an offset.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Conversion {
    pub factor: f64,
    pub offset: f64,
}

impl Default for Conversion {
    fn default() -> Self {
        Self::by(1.0)
    }
}

impl Conversion {
    pub fn by(factor: f64) -> Self {
        Self { factor, offset: 0.0 }
    }

    /// `None` unless the two units measure one quantity.
    pub fn between(from: &str, to: &str) -> Option<Self> {
        let of_temperatures = || {
            let [[size, freezing], [new_size, new_freezing]] =
                [temperature_scale(from)?, temperature_scale(to)?].map(|scale| TEMPERATURES[scale]);
            let (degrees, [multiple, new_multiple]) = (size / new_size, [from, to].map(|unit| parts(unit).0));
            let offset = (new_freezing - degrees * freezing) / new_multiple;
            Some(Self { factor: degrees * multiple / new_multiple, offset })
        };
        factor(from, to).map(Self::by).or_else(of_temperatures)
    }

    pub fn apply(self, number: f64) -> f64 {
        number * self.factor + self.offset
    }

    /// The inverse of [`Self::apply`], to twelve digits. That brings back the very number that a file holds, so a
    /// threshold that equals a reading still does so in any other unit.
    pub fn undo(self, number: f64) -> f64 {
        let exact = (number - self.offset) / self.factor;
        if (number - self.offset).abs() < 1e-12 * self.offset.abs() { 0.0 } else { rounded(exact, 12) }
    }
}

/// To so many significant digits.
pub(crate) fn rounded(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn temperatures_convert_as_they_are_defined() {
        let cases = [
            (100.0, "°C", "°F", 212.0),
            (-40.0, "degF", "°C", -40.0),
            (32.0, "°F", "K", 273.15),
            (250.0, "0.1 °C", "°F", 77.0),
            (300.0, "K", "0.1 °C", 268.5),
        ];
        for (number, from, to, expected) in cases {
            let conversion = Conversion::between(from, to).unwrap();
            assert_close(conversion.apply(number), expected, 1e-10);
            assert_eq!(conversion.undo(conversion.apply(number)), number);
        }
        assert_eq!(Conversion::between("°C", "m"), None);
    }
}
