//! What the headers of known loggers and agencies say beyond an ordinary table: names, units and missing codes.

use super::grid::{Grid, filled_width};
use super::preamble::section;
use crate::ingest::heading::{Heading, is_among};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Plain,
    Toa5,
    Catman,
    Lvm,
    Hobo,
    Ndbc,
    CoOps,
    UsgsRdb,
    UsgsEarthquakes,
    Knmi,
    Dwd,
    Nrfa,
}

impl Family {
    /// Names the family, and corrects the headings where it knows better than the general rules.
    pub fn recognise(grid: &mut Grid) -> Self {
        let family = Self::of(grid);
        let line_with = |start: &str| grid.preamble().iter().position(|line| bare(line).starts_with(start));
        // The line of names, and whether units follow it.
        let header = match family {
            Self::Toa5 => line_with("TOA5").map(|first| (first + 1, true)),
            Self::Catman => {
                let is_full = |line: &&str| filled_width(&grid.splitter.cells(line)) >= grid.width().max(2);
                grid.preamble().iter().position(is_full).map(|names| (names, true))
            }
            Self::Lvm => line_with("X_Value").map(|names| (names, false)),
            Self::UsgsRdb => {
                grid.preamble().iter().rposition(|line| line.starts_with("agency_cd")).map(|at| (at, false))
            }
            Self::Ndbc => line_with("YY").map(|names| (names, line_with("yr").is_some())),
            _ => None,
        };
        if let Some((names, has_units)) = header {
            let cells = |index: usize| grid.preamble().get(index).map_or(Vec::new(), |line| grid.splitter.cells(line));
            let units = if has_units { cells(names + 1) } else { Vec::new() };
            let heading = |(column, name): (usize, &&str)| {
                // These names may end in brackets that hold no unit.
                let heading = match family {
                    Self::Toa5 | Self::Lvm => {
                        Heading { name: (*name).into(), unit: String::new(), ..Heading::new(name) }
                    }
                    _ => Heading::new(name.trim_start_matches('#')),
                };
                heading.with_unit(units.get(column).unwrap_or(&""))
            };
            let headings = cells(names).iter().enumerate().map(heading).collect();
            grid.set_headings(headings);
        }
        let stated = |key: &str| grid.preamble().iter().find_map(|line| line.strip_prefix(key));
        if let (Self::Nrfa, Some(name), Some(unit)) = (family, stated("dataType,parameter,"), stated("dataType,units,"))
        {
            // Stored links may call them by the last line of the preamble, which once passed for the header.
            let heading = |name, alias: &str| Heading { aliases: vec![alias.into()], ..Heading::new(name) };
            grid.set_headings(vec![heading("Date", "data"), heading(name, "last").with_unit(unit)]);
        } else if family == Self::Nrfa {
            grid.set_headings(
                ["Date", "Flow (m³/s)", "Stage (m)"].into_iter().take(grid.width()).map(Heading::new).collect(),
            );
        }
        for column in 0..grid.width() {
            family.complete(grid, column);
        }
        family
    }

    fn of(grid: &Grid) -> Self {
        let begins = |start: &str| grid.preamble().iter().any(|line| bare(line).starts_with(start));
        let has = |name: &str| grid.headings.iter().any(|heading| heading.is_called(name));
        let is_ndbc = |line: &&str| line.split_whitespace().skip(1).take(3).eq(["MM", "DD", "hh"]);
        [
            (Self::Toa5, begins("TOA5")),
            (Self::Catman, begins("HBM_CATMAN")),
            (Self::Lvm, begins("LabVIEW Measurement")),
            (
                Self::Hobo,
                begins("Plot Title") || grid.headings.iter().any(|heading| heading.written.contains("LGR S/N")),
            ),
            (
                Self::Ndbc,
                begins("YY") && grid.preamble().iter().any(is_ndbc) || has("wvht") && has("wspd") && has("dpd"),
            ),
            (Self::CoOps, has("waterlevel") && has("sigma")),
            (Self::UsgsRdb, grid.preamble().iter().any(|line| line.starts_with("agency_cd"))),
            (Self::UsgsEarthquakes, has("mag") && has("magtype")),
            (
                Self::Nrfa,
                matches!(grid.preamble().last().and_then(|line| section(line)), Some("AM Values" | "POT Values"))
                    || begins("database,id,nrfa") && begins("dataType,parameter,") && begins("dataType,units,"),
            ),
            (Self::Knmi, has("stn") && has("yyyymmdd")),
            (Self::Dwd, has("stationsid") && has("messdatum messdatumbeginn")),
        ]
        .into_iter()
        .find_map(|(family, matches)| matches.then_some(family))
        .unwrap_or(Self::Plain)
    }

    /// Fills in a unit that is stated in the preamble or fixed by the agency's format, and the format's codes.
    fn complete(self, grid: &mut Grid, column: usize) {
        let name = grid.headings[column].name.clone();
        let listed = |table: &[(&str, &'static str)]| {
            table.iter().find(|(names, _)| is_among(&name, names)).map(|(_, unit)| *unit)
        };
        let unit = match self {
            Self::Lvm => super::lvm::header_cell(grid, "Y_Unit_Label", column),
            Self::Ndbc => listed(&[
                ("WSPD GST", "m/s"),
                ("WVHT", "m"),
                ("DPD APD", "sec"),
                ("BAR PRES", "hPa"),
                ("ATMP WTMP DEWP", "degC"),
                ("TIDE", "ft"),
            ]),
            Self::Knmi => knmi_unit(grid, &name).or(listed(&[
                ("FHVEC FG FHX FHN FXX FH FF FX", "0.1 m/s"),
                ("TG TN TX T T10N TD", "0.1 °C"),
                ("RH RHX RD EV24", "0.1 mm"),
                ("PG PX PN P", "0.1 hPa"),
            ])),
            Self::Dwd => listed(&[
                ("FX FM F FF_10 FX_10 FX_911", "m/s"),
                ("RSK R1 RS RWS_10", "mm"),
                ("SHK_TAG SH_TAG", "cm"),
                ("TMK TXK TNK TGK TT_TU TT_10", "°C"),
            ]),
            Self::UsgsRdb => match usgs_parameter(grid, &name) {
                Some((quantity, unit)) => {
                    grid.headings[column].meaning = quantity.into();
                    Some(unit)
                }
                None => listed(&[("peak_va", "cfs"), ("gage_ht ag_gage_ht", "ft")]),
            },
            _ => None,
        };
        if let Some(unit) = unit.filter(|_| grid.headings[column].unit.is_empty()) {
            grid.headings[column].unit = unit.into();
        }
        let heading = &mut grid.headings[column];
        heading.nulls = self.missing_codes(&name).into();
        if self == Self::Knmi && name == "RD" {
            heading.meaning = "precipitation".into();
        }
        if self == Self::Toa5 {
            heading.range_ends = &[6999.0, 7999.0];
        }
        // NDBC renamed these in 2007.
        let renamed =
            [["WD", "WDIR"], ["BAR", "PRES"]].into_iter().find(|names| self == Self::Ndbc && names.contains(&&*name));
        heading.aliases.extend(renamed.into_iter().flatten().map(String::from));
    }

    pub fn name(self) -> Option<&'static str> {
        Some(match self {
            Self::Plain => return None,
            Self::Toa5 => "Campbell TOA5",
            Self::Catman => "HBM catman",
            Self::Lvm => "LabVIEW measurement",
            Self::Hobo => "HOBO",
            Self::Ndbc => "NOAA NDBC",
            Self::CoOps => "NOAA CO-OPS",
            Self::UsgsRdb => "USGS RDB",
            Self::UsgsEarthquakes => "USGS earthquakes",
            Self::Knmi => "KNMI",
            Self::Dwd => "DWD",
            Self::Nrfa => "UK NRFA",
        })
    }

    /// The numbers that always mean "no reading" in a column.
    fn missing_codes(self, name: &str) -> &'static [f64] {
        match self {
            // A direction of 99° and a pressure of 999 hPa are real.
            Self::Ndbc if is_among(name, "BAR PRES GTIME") => &[9999.0],
            Self::Ndbc if is_among(name, "WD WDIR MWD DIR GDR") => &[999.0],
            Self::Ndbc => &[99.0, 999.0, 9999.0],
            Self::Catman => &[-1_000_000.0],
            Self::Hobo => &[-888.88],
            Self::UsgsRdb => &[-999_999.0],
            Self::Dwd => &[-999.0],
            _ => &[],
        }
    }
}

fn bare(line: &str) -> &str {
    line.trim_start_matches(['"', '#', ' '])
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
