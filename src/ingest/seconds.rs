//! The units of time as plain numbers, for the arithmetic on a file's cells.

use crate::time;

pub(super) const MINUTE: f64 = time::MINUTE.seconds();
pub(super) const HOUR: f64 = time::HOUR.seconds();
pub(super) const DAY: f64 = time::DAY.seconds();
pub(super) const YEAR: f64 = time::YEAR.seconds();
