//! Units of the same quantity, and the factors between them.

use crate::time::{DAY, HOUR};

mod conversion;

pub(crate) use conversion::{Conversion, rounded};

const INCH: f64 = 0.0254;
const FOOT: f64 = 12.0 * INCH;
const POUND: f64 = 0.453_592_37;
const POUND_FORCE: f64 = POUND * 9.806_65;

/// For each quantity, the spellings of each unit and its size.
#[rustfmt::skip]
const QUANTITIES: [&[(&str, f64)]; 10] = [
    &[("m", 1.0), ("mm", 1e-3), ("cm", 1e-2), ("dm", 0.1), ("km", 1e3), ("ft", FOOT), ("in", INCH)],
    &[
        ("m/s", 1.0), ("mm/s", 1e-3), ("cm/s", 1e-2), ("km/h kmh kph", 1.0 / 3.6),
        ("mph mi/h", 0.447_04), ("kt kts knot knots", 1852.0 / HOUR.seconds()), ("ft/s", FOOT),
    ],
    &[
        ("m3/s cumec cumecs cms", 1.0), ("l/s", 1e-3), ("m3/h", 1.0 / HOUR.seconds()), ("m3/d", 1.0 / DAY.seconds()), ("ML/d", 1e3 / DAY.seconds()),
        ("cfs ft3/s cusec cusecs", FOOT * FOOT * FOOT),
    ],
    &[("mm/h", 1.0), ("mm/d", 1.0 / 24.0), ("in/h", 1e3 * INCH), ("in/d", 1e3 * INCH / 24.0)],
    &[("N newton newtons", 1.0), ("kN kn", 1e3), ("MN", 1e6), ("lbf", POUND_FORCE), ("kip kips", 1e3 * POUND_FORCE)],
    &[("kg", 1.0), ("t tonne tonnes", 1e3), ("lb lbs", POUND)],
    &[("Nm", 1.0), ("kNm knm kn-m", 1e3), ("MNm", 1e6), ("kip-ft kipft", 1e3 * POUND_FORCE * FOOT)],
    &[
        ("Pa pa n/m2", 1.0), ("hPa hpa mbar millibar millibars", 1e2), ("kPa kpa kn/m2", 1e3), ("bar", 1e5),
        ("MPa mpa n/mm2", 1e6),
        ("psf", POUND_FORCE / (FOOT * FOOT)), ("psi", POUND_FORCE / (INCH * INCH)), ("ksi", 1e3 * POUND_FORCE / (INCH * INCH)),
    ],
    &[("µε ue microstrain µstrain µm/m um/m", 1e-6), ("mm/m", 1e-3), ("m/m strain", 1.0)],
    &[("m/s2", 1.0), ("mm/s2", 1e-3), ("cm/s2", 1e-2)],
];

/// The number and the rest of such as `0.1 m/s` or `10 m`.
fn numbered(unit: &str) -> Option<(f64, &str)> {
    let (number, rest) = unit.split_once(' ')?;
    Some((number.parse().ok().filter(|number| (1e-12..1e12).contains(number))?, rest.trim()))
}

/// The factor and the unit of such as `0.1 m/s` or `100 kg`. A factor is a power of ten, and before a length, a
/// pressure or a word that is no unit of ours it is under 1: `10 m`, `500 hPa` and `24 h` say where or for how long.
fn parts(unit: &str) -> (f64, &str) {
    let is_factor = |&(number, rest): &(f64, &str)| {
        let may_be_a_place = known(rest).is_none() || ["m", "hPa"].iter().any(|place| !clash(rest, place));
        (number.log10() - number.log10().round()).abs() < 1e-9 && (number < 1.0 || !may_be_a_place)
    };
    numbered(unit).filter(is_factor).unwrap_or((1.0, unit))
}

/// Whether it is the height, the depth or the duration of a measurement, and no unit at all.
pub(crate) fn is_circumstance(text: &str) -> bool {
    numbered(text).is_some() && without_factor(text).is_none()
}

/// The usual spellings of the other units that `unit` converts to.
pub(crate) fn alternatives(unit: &str) -> Vec<&'static str> {
    let first_spelling = |(names, _): &(&'static str, f64)| names.split(' ').next();
    let all = QUANTITIES.iter().flat_map(|units| units.iter().filter_map(first_spelling)).chain(["°C", "°F", "K"]);
    all.filter(|other| *other != unit && Conversion::between(unit, other).is_some()).collect()
}

/// `m/s` for `0.1 m/s`; `None` for a unit that reads well as it is.
pub(crate) fn without_factor(unit: &str) -> Option<&str> {
    Some(parts(unit).1).filter(|plain| plain.len() < unit.len())
}

/// Words for units, each list after its symbol.
const SPELLED: [&str; 12] = [
    "/ per",
    "m meter meters metre metres",
    "mm millimeter millimeters millimetre millimetres",
    "cm centimeter centimeters centimetre centimetres",
    "km kilometer kilometers kilometre kilometres",
    "ft foot feet",
    "in inch inches",
    "mi mile miles",
    "l liter liters litre litres",
    "s sec second seconds sekund sekunde seconde",
    "h hr hour hours",
    "d day days",
];

/// `m3/s` for `cubic metres per second`, `m^3/sec` or `m³·s⁻¹`.
fn in_symbols(unit: &str) -> String {
    let (mut written, mut power) = (String::new(), "");
    for word in unit.replace('/', " / ").split([' ', '_']) {
        let lower = word.to_lowercase();
        if lower == "cubic" {
            power = "3";
            continue;
        }
        let spelled = SPELLED.iter().find(|words| words.split(' ').skip(1).any(|spelled| spelled == lower));
        written.extend([spelled.and_then(|words| words.split(' ').next()).unwrap_or(word), std::mem::take(&mut power)]);
    }
    let plain =
        |letter| "¹²³⁻μ".chars().zip("123-µ".chars()).find(|pair| pair.0 == letter).map_or(letter, |pair| pair.1);
    let written: String = written.chars().filter(|letter| !"^·.*".contains(*letter)).map(plain).collect();
    let divided = |(power, divisor): &(&str, &str)| Some(format!("{}{divisor}", written.strip_suffix(power)?));
    [("s-1", "/s"), ("s-2", "/s2"), ("h-1", "/h"), ("d-1", "/d")].iter().find_map(divided).unwrap_or(written)
}

/// Its quantity and its size. Case counts only where the table has capitals, since a mN is no MN.
fn known(unit: &str) -> Option<(usize, f64)> {
    let written = in_symbols(unit);
    let lower = written.to_lowercase();
    let size = |units: &[(&str, f64)]| {
        units
            .iter()
            .find(|(names, _)| names.split(' ').any(|name| name == written || name == lower))
            .map(|(_, size)| *size)
    };
    QUANTITIES.iter().enumerate().find_map(|(quantity, units)| Some((quantity, size(units)?)))
}

/// What a number in the unit `from` is multiplied by to be in `to`; `None` unless they measure one thing.
pub(crate) fn factor(from: &str, to: &str) -> Option<f64> {
    let ((from_factor, from), (to_factor, to)) = (parts(from), parts(to));
    let sizes = match (known(from), known(to)) {
        _ if from == to || temperature_scale(from).is_some_and(|scale| Some(scale) == temperature_scale(to)) => 1.0,
        (Some((one, from)), Some((other, to))) if one == other => from / to,
        _ => return None,
    };
    Some(from_factor / to_factor * sizes)
}

fn temperature_scale(unit: &str) -> Option<usize> {
    let name = parts(unit).1.to_lowercase().replace(['°', ' ', '_'], "").replace("deg", "");
    ["c", "f", "k"].iter().position(|scale| *scale == name)
}

/// Whether both are units that we know, of things that no factor turns into one another.
pub(crate) fn clash(from: &str, to: &str) -> bool {
    let scale = |unit| temperature_scale(unit).map(|scale| QUANTITIES.len() + scale);
    let quantity = |unit| known(parts(unit).1).map(|(quantity, _)| quantity).or(scale(unit));
    quantity(from).zip(quantity(to)).is_some_and(|(one, other)| one != other)
}

pub(crate) fn is_known(unit: &str) -> bool {
    !unit.is_empty() && known(parts(unit).1).is_some()
}

/// Known, and with no number before it.
pub(crate) fn is_plain(unit: &str) -> bool {
    is_known(unit) && without_factor(unit).is_none()
}

pub(crate) fn is_temperature(unit: &str) -> bool {
    Conversion::between(unit, "K").is_some()
}

pub(crate) fn is_flow(unit: &str) -> bool {
    !unit.is_empty() && factor(unit, "l/s").is_some()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn factors_are_those_of_the_definitions() {
        // NIST Special Publication 811, appendix B.
        for (from, to, expected) in [
            ("cfs", "m³/s", 0.028_316_85),
            ("knots", "m s-1", 0.514_444_4),
            ("kip", "kN", 4.448_222),
            ("psi", "kPa", 6.894_757),
            ("0.1 m/s", "km/h", 0.36),
            ("0.1 °C", "degC", 0.1),
            ("cubic feet per second", "ls-1", 28.316_85),
            ("ft^3/sec", "m³·s⁻¹", 0.028_316_85),
            ("Miles per hour", "meters/second", 0.447_04),
            ("in/hr", "mm d-1", 609.6),
        ] {
            assert_close(factor(from, to).unwrap() / expected, 1.0, 1e-6);
        }
        assert_eq!([factor("kN", "kg"), factor("mN", "kN"), factor("°F", "°C")], [None; 3]);
        assert_eq!([clash("kN", "kg"), clash("degF", "°C"), clash("mV", "kN")], [true, true, false]);
    }

    #[test]
    fn a_height_or_a_duration_is_no_factor() {
        assert!(["10 m", "24 h", "0.5 m", "1000 hPa", "3 s", "10 min"].into_iter().all(is_circumstance));
        assert_eq!(["0.1 mm", "0.1 °C", "100 kg", "1000 cfs"].map(without_factor), ["mm", "°C", "kg", "cfs"].map(Some));
    }
}
