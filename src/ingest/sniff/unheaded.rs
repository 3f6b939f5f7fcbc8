//! Formats whose columns are named by their specifications, and not by a line of the file.

use super::family::Family;
use super::grid::is_digits;
use crate::ingest::heading::Heading;
use crate::ingest::parse::Splitter;
use crate::settings::Delimiter;

pub(super) struct Unheaded {
    pub family: Family,
    /// How many lines stand above the rows.
    pub above: usize,
    is_first: fn(&str) -> bool,
    is_row: fn(&str) -> bool,
    /// Both take its first line.
    pub splitter: fn(&str) -> Splitter,
    pub headings: fn(&str) -> Vec<Heading>,
    /// The codes of its quality flags that leave a reading out.
    pub failed: &'static str,
}

const FORMATS: &[Unheaded] = &[
    // Section III of NOAA's "README file for daily Global Historical Climatology Network".
    Unheaded {
        family: Family::called("NOAA GHCN-Daily"),
        above: 0,
        is_first: |_| true,
        is_row: |line| {
            (266..=269).contains(&line.len()) && has_digits(line, 11..17) && line.as_bytes()[17].is_ascii_uppercase()
        },
        splitter: |_| Splitter::fixed([vec![11, 4, 2, 4], [5, 1, 1, 1].repeat(31)].concat()),
        headings: |_| month_of_ghcn(),
        failed: "DGIKLMNORSTWXZ",
    },
    // NOAA's "Federal Climate Complex Data Documentation for Integrated Surface Data". Gusts and rain have no fixed place.
    Unheaded {
        family: Family::called("NOAA ISD"),
        above: 0,
        is_first: |_| true,
        is_row: |line| line.len() >= 105 && has_digits(line, 15..27) && line.get(56..58) == Some("V0"),
        splitter: |_| Splitter::fixed(vec![4, 11, 8, 4, 33, 3, 2, 4, 1, 17, 5, 1]),
        headings: |_| {
            let measured = [
                (6, "Wind direction (°)", 999.0),
                (8, "Mean wind (0.1 m/s)", 9999.0),
                (11, "Temperature (0.1 °C)", 9999.0),
            ];
            named(
                &["", "Station", "Date", "Time", "", "", "", "", "Mean wind quality", "", "", "Temperature quality"],
                &measured,
            )
        },
        failed: "2367",
    },
    // The same as CSV, in which a code such as WND stands over a bundle of fields.
    Unheaded {
        family: Family::called("NOAA ISD"),
        above: 1,
        is_first: |line| ["DATE", "REPORT_TYPE", "WND"].iter().all(|code| codes(line).iter().any(|own| own == code)),
        is_row: |_| true,
        splitter: |first| {
            let bundle = |(column, code): (usize, String)| Some((column, fields(&code)?.len()));
            let bundles = codes(first).into_iter().enumerate().rev().filter_map(bundle).collect();
            Splitter { bundles, ..Splitter::new(delimiter(first)) }
        },
        headings: |first| codes(first).iter().flat_map(|code| of_isd_code(code)).collect(),
        failed: "2367",
    },
    // NOAA's "Integrated Surface Data - Lite, Format Documentation".
    Unheaded {
        family: Family::called("NOAA ISD-Lite"),
        above: 0,
        is_first: |_| true,
        is_row: |line| {
            let is_whole =
                |cell: &[u8]| cell[0] == b' ' && cell.trim_ascii().iter().all(|byte| b"-0123456789".contains(byte));
            line.len() == 61
                && has_digits(line, 0..4)
                && has_digits(line, 11..13)
                && line.as_bytes()[13..].chunks(6).all(is_whole)
        },
        splitter: |_| Splitter::new(Delimiter::Space),
        headings: |_| {
            let measured = [
                (5, "Temperature (0.1 °C)"),
                (7, "Pressure (0.1 hPa)"),
                (8, "Wind direction (°)"),
                (9, "Mean wind (0.1 m/s)"),
                (11, "Rain over 1 hour (0.1 mm)"),
                (12, "Rain over 6 hours (0.1 mm)"),
            ];
            named(&["Year", "Month", "Day", "Hour"], &measured.map(|(place, name)| (place, name, -9999.0)))
        },
        failed: "",
    },
    // "EnergyPlus Weather File (EPW) Data Dictionary", in "Auxiliary Programs".
    Unheaded {
        family: Family::called("EnergyPlus EPW"),
        above: 8,
        is_first: |line| line.starts_with("LOCATION,"),
        is_row: |line| has_digits(line, 0..4) && line.split(',').count() >= 32,
        splitter: |_| Splitter::new(Delimiter::Comma),
        headings: |_| {
            let measured = [
                (7, "Temperature (°C)", 99.9),
                (10, "Pressure (Pa)", 999_999.0),
                (21, "Wind direction (°)", 999.0),
                (22, "Mean wind (m/s)", 999.0),
                (31, "Snow depth (cm)", 999.0),
                (34, "Rain (mm)", 999.0),
            ];
            named(&["Year", "Month", "Day", "Hour"], &measured)
        },
        failed: "",
    },
    // Marion and Urban, "User's Manual for TMY2s".
    Unheaded {
        family: Family::called("NREL TMY2"),
        above: 1,
        is_first: |_| true,
        is_row: |line| line.len() == 142 && line.starts_with(' ') && has_digits(line, 1..21),
        splitter: |_| Splitter::fixed(vec![3, 2, 2, 2, 58, 4, 19, 3, 2, 3]),
        headings: |_| {
            let measured = [
                (6, "Temperature (0.1 °C)", 9999.0),
                (8, "Wind direction (°)", 999.0),
                (10, "Mean wind (0.1 m/s)", 999.0),
            ];
            named(&["Year", "Month", "Day", "Hour"], &measured)
        },
        failed: "",
    },
];

impl Unheaded {
    /// With the index of its first line, since a user may have put a title above that.
    pub fn of(lines: &[&str]) -> Option<(&'static Self, usize)> {
        FORMATS.iter().find_map(|format| {
            let first = lines.iter().take(20).position(|line| (format.is_first)(line))?;
            let rows = lines.get(first + format.above..).filter(|rows| !rows.is_empty())?;
            rows.iter().take(3).all(|line| (format.is_row)(line)).then_some((format, first))
        })
    }
}

fn has_digits(line: &str, places: std::ops::Range<usize>) -> bool {
    line.as_bytes().get(places).is_some_and(is_digits)
}

/// The `first` names, and those of the `measured` columns, each by its place from 1 and with its code for no reading.
/// A column with no name is not offered as the load.
fn named(first: &[&str], measured: &[(usize, &str, f64)]) -> Vec<Heading> {
    const MOST: usize = 35;
    let heading = |column: usize| match measured.iter().find(|(place, ..)| *place == column + 1) {
        Some((_, name, null)) => Heading { nulls: vec![*null], ..Heading::new(name) },
        None => {
            let name = first.get(column).unwrap_or(&"");
            Heading { is_no_load: name.is_empty(), ..Heading::new(name) }
        }
    };
    (0..MOST).map(heading).collect()
}

/// A spreadsheet may have saved the file with another.
fn delimiter(line: &str) -> Delimiter {
    let marks = [('\t', Delimiter::Tab), (';', Delimiter::Semicolon)];
    marks.into_iter().find(|(mark, _)| line.contains(*mark)).map_or(Delimiter::Comma, |(_, delimiter)| delimiter)
}

fn codes(line: &str) -> Vec<String> {
    Splitter::new(delimiter(line)).cells(line).iter().map(|cell| cell.to_uppercase().replace(' ', "_")).collect()
}

/// The name of each field of a bundle that is read, and its code for no reading.
fn fields(code: &str) -> Option<&'static [(&'static str, Option<f64>)]> {
    match code {
        "WND" => Some(&[
            ("Wind direction (°)", Some(999.0)),
            ("Wind direction quality", None),
            ("Type", None),
            ("Mean wind (0.1 m/s)", Some(9999.0)),
            ("Mean wind quality", None),
        ]),
        "OC1" => Some(&[("Gust (0.1 m/s)", Some(9999.0)), ("Gust quality", None)]),
        "TMP" => Some(&[("Temperature (0.1 °C)", Some(9999.0)), ("Temperature quality", None)]),
        _ => None,
    }
}

fn of_isd_code(code: &str) -> Vec<Heading> {
    let field = |(name, null): &(&str, Option<f64>)| Heading { nulls: Vec::from_iter(*null), ..Heading::new(name) };
    // Any other bundle could pass for a number with a decimal comma.
    let is_unread = !matches!(code, "STATION" | "DATE" | "REPORT_TYPE");
    let whole = || vec![Heading { is_unread, is_no_load: is_unread, ..Heading::new(code) }];
    fields(code).map_or_else(whole, |fields| fields.iter().map(field).collect())
}

fn month_of_ghcn() -> Vec<Heading> {
    const UNITS: &[(&str, &str)] = &[
        ("PRCP WESD WESF EVAP MDPR", "0.1 mm"),
        ("SNOW SNWD", "mm"),
        ("TMAX TMIN TAVG TOBS", "0.1 °C"),
        ("AWND WSF1 WSF2 WSF5 WSFG WSFI WSFM", "0.1 m/s"),
    ];
    let day = |day: usize| {
        let value = Heading { nulls: vec![-9999.0], units_of_series: UNITS, ..Heading::new(&format!("Value {day}")) };
        let unread =
            |name: &str| Heading { is_unread: true, is_no_load: true, ..Heading::new(&format!("{name} {day}")) };
        [value, unread("Mflag"), Heading::new(&format!("Qflag {day}")), unread("Sflag")]
    };
    ["Station", "Year", "Month", "Element"].map(Heading::new).into_iter().chain((1..=31).flat_map(day)).collect()
}
