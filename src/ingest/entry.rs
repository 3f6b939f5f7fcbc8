//! A cell of a workbook or a binary file, which has a type and needs no parsing.

use std::fmt::{self, Display};

use super::stamp::{self, DAY, SECOND};
use crate::format;
use crate::time::Instant;

/// The most cells that a row may have.
pub(super) const MOST_COLUMNS: usize = 2000;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Entry {
    #[default]
    Empty,
    /// NaN is a missing one.
    Number(f64),
    /// Microseconds from 1970.
    Moment(i64),
    /// Microseconds from midnight, or of a duration.
    Clock(i64),
    Text(String),
    /// One that was saved without its value.
    Formula,
}

/// As the study of a table's layout, and its preview, want it.
impl Display for Entry {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Empty | Self::Formula => Ok(()),
            Self::Number(number) if number.abs() >= 1e21 || number != 0.0 && number.abs() < 1e-9 => {
                write!(out, "{number:e}")
            }
            Self::Number(number) => write!(out, "{number}"),
            Self::Moment(time) => {
                let clock = time.rem_euclid(DAY);
                let Some(day) = format::civil(Instant::from_seconds(stamp::to_seconds(time.saturating_sub(clock))))
                else {
                    return out.write_str("#NUM!");
                };
                write!(out, "{:04}-{:02}-{:02}", day.year(), day.month(), day.day())?;
                if clock == 0 { Ok(()) } else { write!(out, " {}", Self::Clock(clock)) }
            }
            Self::Clock(time) => {
                let seconds = time / SECOND;
                write!(out, "{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)?;
                match time % SECOND {
                    0 => Ok(()),
                    fraction => out.write_str(format!(".{fraction:06}").trim_end_matches('0')),
                }
            }
            Self::Text(ref text) => out.write_str(&text.replace(['\t', '\n', '\r', '"'], " ")),
        }
    }
}
