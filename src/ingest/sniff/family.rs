//! What the files of known loggers and agencies say beyond an ordinary table: names, units and missing codes.

use super::grid::{Grid, filled_width};
use super::preamble::{bare, section};
use crate::ingest::heading::{Heading, is_among};
use crate::ingest::parse::header_cell;

/// The index of the line of names, if there is one, and the headings.
type Header = (Option<usize>, Vec<Heading>);

pub(in crate::ingest) struct Family {
    pub name: Option<&'static str>,
    is_of: fn(&Grid) -> bool,
    /// Where it knows better than the search.
    headings: fn(&Grid) -> Option<Header>,
    /// The meaning and the unit that the lines above the table state for a column.
    stated: for<'a> fn(&Grid<'a>, usize) -> Option<(&'a str, &'a str)>,
    /// The units that its format fixes, each after the names of its columns.
    units: &'static [(&'static str, &'static str)],
    /// The numbers that always mean "no reading", likewise. The first that names the column, or names none, holds.
    nulls: &'static [(&'static str, &'static [f64])],
    range_ends: &'static [f64],
    /// Names that are one column's.
    renamed: &'static [[&'static str; 2]],
    pub clocks: Clocks,
    /// Its cells are never blank, so that a short row lacks only its last ones.
    pub is_filled: bool,
}

/// Where the times of a family's channels are. The last two are loggers', which never group thousands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::ingest) enum Clocks {
    InColumns,
    /// Each channel's header states its start and step.
    Stated,
    InSegments,
}

pub(super) const PLAIN: Family = Family {
    name: None,
    is_of: |_| true,
    headings: |_| None,
    stated: |_, _| None,
    units: &[],
    nulls: &[],
    range_ends: &[],
    renamed: &[],
    clocks: Clocks::InColumns,
    is_filled: false,
};

const FAMILIES: &[Family] = &[
    Family {
        name: Some("Campbell TOA5"),
        is_of: |grid| line_with(grid, "TOA5").is_some(),
        headings: |grid| Some(in_lines(grid, line_with(grid, "TOA5")? + 1, true, whole_name)),
        range_ends: &[6999.0, 7999.0],
        ..PLAIN
    },
    Family {
        name: Some("HBM catman"),
        is_of: |grid| line_with(grid, "HBM_CATMAN").is_some(),
        headings: |grid| {
            let is_full = |line: &&str| filled_width(&grid.splitter.cells(line)) >= grid.width().max(2);
            Some(in_lines(grid, grid.preamble().iter().position(is_full)?, true, Heading::new))
        },
        nulls: &[("", &[-1_000_000.0])],
        clocks: Clocks::Stated,
        ..PLAIN
    },
    Family {
        name: Some("LabVIEW measurement"),
        is_of: |grid| line_with(grid, "LabVIEW Measurement").is_some(),
        headings: |grid| Some(in_lines(grid, line_with(grid, "X_Value")?, false, whole_name)),
        stated: |grid, column| Some(("", header_cell(grid, "Y_Unit_Label", column)?)),
        clocks: Clocks::InSegments,
        ..PLAIN
    },
    Family {
        name: Some("HOBO"),
        is_of: |grid| {
            line_with(grid, "Plot Title").is_some()
                || grid.headings.iter().any(|heading| heading.written.contains("LGR S/N"))
        },
        nulls: &[("", &[-888.88])],
        ..PLAIN
    },
    Family {
        name: Some("NOAA NDBC"),
        is_of: |grid| {
            let is_dated =
                |line: usize| grid.preamble()[line].split_whitespace().skip(1).take(3).eq(["MM", "DD", "hh"]);
            line_with(grid, "YY").is_some_and(is_dated) || has(grid, &["wvht", "wspd", "dpd"])
        },
        headings: |grid| Some(in_lines(grid, line_with(grid, "YY")?, line_with(grid, "yr").is_some(), Heading::new)),
        units: &[
            ("WSPD GST", "m/s"),
            ("WVHT", "m"),
            ("DPD APD", "sec"),
            ("BAR PRES", "hPa"),
            ("ATMP WTMP DEWP", "degC"),
            ("TIDE", "ft"),
        ],
        // A direction of 99° and a pressure of 999 hPa are real.
        nulls: &[("BAR PRES GTIME", &[9999.0]), ("WD WDIR MWD DIR GDR", &[999.0]), ("", &[99.0, 999.0, 9999.0])],
        renamed: &[["WD", "WDIR"], ["BAR", "PRES"]],
        is_filled: true,
        ..PLAIN
    },
    Family { name: Some("NOAA CO-OPS"), is_of: |grid| has(grid, &["waterlevel", "sigma"]), ..PLAIN },
    Family {
        name: Some("USGS RDB"),
        is_of: |grid| grid.preamble().iter().any(|line| line.starts_with("agency_cd")),
        headings: |grid| {
            Some(in_lines(
                grid,
                grid.preamble().iter().rposition(|line| line.starts_with("agency_cd"))?,
                false,
                Heading::new,
            ))
        },
        stated: |grid, column| usgs_parameter(grid, &grid.headings[column].name),
        units: &[("peak_va", "cfs"), ("gage_ht ag_gage_ht", "ft")],
        nulls: &[("", &[-999_999.0])],
        ..PLAIN
    },
    Family { name: Some("USGS earthquakes"), is_of: |grid| has(grid, &["mag", "magtype"]), ..PLAIN },
    Family {
        name: Some("UK NRFA"),
        is_of: |grid| matches!(grid.preamble().last().and_then(|line| section(line)), Some("AM Values" | "POT Values")),
        headings: |grid| {
            Some((
                None,
                ["Date", "Flow (m³/s)", "Stage (m)"].into_iter().take(grid.width()).map(Heading::new).collect(),
            ))
        },
        ..PLAIN
    },
    Family {
        name: Some("UK NRFA"),
        is_of: |grid| line_with(grid, "database,id,nrfa").is_some(),
        headings: |grid| {
            let stated = |key: &str| grid.preamble().iter().find_map(|line| line.strip_prefix(key));
            // Stored links may call them by the last line of the preamble.
            let heading = |name, alias: &str| Heading { aliases: vec![alias.into()], ..Heading::new(name) };
            let load = heading(stated("dataType,parameter,")?, "last").with_unit(stated("dataType,units,")?);
            Some((None, vec![heading("Date", "data"), load]))
        },
        ..PLAIN
    },
    Family {
        name: Some("KNMI"),
        is_of: |grid| has(grid, &["stn", "yyyymmdd"]),
        stated: |grid, column| {
            let name = &grid.headings[column].name;
            Some((if name == "RD" { "precipitation" } else { "" }, knmi_unit(grid, name).unwrap_or_default()))
        },
        units: &[
            ("FHVEC FG FHX FHN FXX FH FF FX", "0.1 m/s"),
            ("TG TN TX T T10N TD", "0.1 °C"),
            ("RH RHX RD EV24", "0.1 mm"),
            ("PG PX PN P", "0.1 hPa"),
        ],
        ..PLAIN
    },
    Family {
        name: Some("DWD"),
        is_of: |grid| has(grid, &["stationsid", "messdatum messdatumbeginn"]),
        units: &[
            ("FX FM F FF_10 FX_10 FX_911", "m/s"),
            ("RSK R1 RS RWS_10", "mm"),
            ("SHK_TAG SH_TAG", "cm"),
            ("TMK TXK TNK TGK TT_TU TT_10", "°C"),
        ],
        nulls: &[("", &[-999.0])],
        ..PLAIN
    },
];

impl Family {
    pub(super) const fn called(name: &'static str) -> Self {
        Self { name: Some(name), ..PLAIN }
    }

    /// Names the family, and completes the headings. Unless its header `may_move`, the user has given it.
    pub(super) fn recognise(grid: &mut Grid, may_move: bool) -> &'static Self {
        let family = FAMILIES.iter().find(|family| (family.is_of)(grid)).unwrap_or(&PLAIN);
        if let Some((header, headings)) =
            (family.headings)(grid).filter(|(header, _)| may_move || *header == grid.header)
        {
            grid.header = header;
            grid.set_headings(headings);
        }
        for column in 0..grid.width() {
            let (meaning, unit) = (family.stated)(grid, column).unwrap_or_default();
            let heading = &mut grid.headings[column];
            let fixed = family.units.iter().find(|(names, _)| is_among(&heading.name, names)).map(|(_, unit)| *unit);
            let nulls = family.nulls.iter().find(|(names, _)| names.is_empty() || is_among(&heading.name, names));
            if heading.unit.is_empty() {
                heading.unit = Some(unit).filter(|unit| !unit.is_empty()).or(fixed).unwrap_or_default().into();
            }
            heading.meaning = if meaning.is_empty() { &heading.meaning } else { meaning }.into();
            (heading.nulls, heading.range_ends) =
                (nulls.map_or(Vec::new(), |(_, nulls)| nulls.to_vec()), family.range_ends);
            let renamed = family.renamed.iter().find(|names| names.contains(&&*heading.name));
            heading.aliases.extend(renamed.into_iter().flatten().copied().map(String::from));
        }
        family
    }
}

fn line_with(grid: &Grid, start: &str) -> Option<usize> {
    grid.preamble().iter().position(|line| bare(line).starts_with(start))
}

fn has(grid: &Grid, names: &[&str]) -> bool {
    names.iter().all(|name| grid.headings.iter().any(|heading| heading.is_called(name)))
}

/// For a name that may end in brackets which hold no unit.
fn whole_name(name: &str) -> Heading {
    Heading { name: name.into(), unit: String::new(), ..Heading::new(name) }
}

/// Those of the line of `names`, and of the units in the next if there are any.
fn in_lines(grid: &Grid, names: usize, has_units: bool, heading: fn(&str) -> Heading) -> Header {
    let cells = |index: usize| grid.preamble().get(index).map_or(Vec::new(), |line| grid.splitter.cells(line));
    let units = if has_units { cells(names + 1) } else { Vec::new() };
    let named = |(column, name): (usize, &str)| {
        heading(name.trim_start_matches('#')).with_unit(units.get(column).unwrap_or(&""))
    };
    (Some(names).filter(|names| *names < grid.start), cells(names).into_iter().enumerate().map(named).collect())
}

/// From `FXX = Hoogste windstoot (in 0.1 m/s)`.
fn knmi_unit<'a>(grid: &Grid<'a>, name: &str) -> Option<&'a str> {
    let describes = |line: &&&str| bare(line).split([' ', '=', ':']).next() == Some(name);
    let unit = grid.preamble().iter().find(describes)?.split_once("(in ")?.1.split_once(')')?.0;
    Some(unit).filter(|unit| unit.len() <= 24 && !unit.contains("graden"))
}

/// The quantity and unit of a column such as `51588_00060_00003`, from the line
/// `#  51588  00060  00003  Discharge, cubic feet per second (Mean)`.
fn usgs_parameter<'a>(grid: &Grid<'a>, name: &str) -> Option<(&'a str, &'a str)> {
    let describes = |line: &&&str| {
        let codes = bare(line).split_whitespace().take_while(|word| word.bytes().all(|byte| byte.is_ascii_digit()));
        name.contains('_') && codes.eq(name.split('_'))
    };
    let line = grid.preamble().iter().find(describes)?;
    let description = line.trim_start_matches(|letter: char| !letter.is_alphabetic());
    let unit = description.rsplit_once(", ")?.1.split(" (").next()?.trim();
    Some((description.split(',').next()?, if unit == "cubic feet per second" { "cfs" } else { unit }))
}
