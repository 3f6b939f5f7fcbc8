//! Weigh-in-motion records: one row to a vehicle.
//!
//! `layouts` turns the lines of a format with no header into rows of a table, so that every file is a table. `columns`
//! finds the axles among its columns, `units` their units, and `fleet` gathers the rows of all files as [`Traffic`].

mod columns;
mod fleet;
mod lanes;
mod layouts;
mod notice;
#[cfg(test)]
mod tests;
mod units;

use serde::{Deserialize, Serialize};

pub(super) use columns::has_axles;
pub(super) use fleet::Fleet;
pub(super) use layouts::Translator;
#[cfg(feature = "formats")]
pub(super) use layouts::{Row, headings};
pub(super) use notice::Unweighed;

use crate::record::Clock;
use crate::time::{Duration, Instant};

/// The kN in a tonne, as BTLS and SiWIM take it.
pub(crate) const GRAVITY: f64 = 9.81;
/// A lane with a smaller share of the vehicles is more likely a slip of the sensor than a lane to load.
pub(crate) const STRAY_SHARE: f64 = 0.001;

/// The vehicles of all files, in kN, m and s. Nothing has been cleaned: what a row lacks is not a number.
#[derive(Debug, Default)]
pub(crate) struct Traffic {
    /// In time order.
    pub vehicles: Vec<Vehicle>,
    axles: Vec<Axle>,
    lanes: Vec<Lane>,
    /// What the files' flags say. The first is empty.
    flags: Vec<String>,
    pub clock: Clock,
    /// A second, a minute, an hour or a day, if every time is a whole number of them.
    pub resolution: Option<Duration>,
    pub has_speeds: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vehicle {
    /// When its first axle reaches the bridge.
    pub time: Instant,
    pub speed: f64,
    /// The gross weight that the file states, which need not be the sum of the axles.
    pub stated_weight: f32,
    pub file: u16,
    pub line: u32,
    first_axle: u32,
    axle_count: u8,
    lane: u16,
    flags: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Axle {
    pub load: f64,
    /// From the axle before; 0 for the first.
    pub spacing: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Lane {
    /// Its vehicles enter at the right end.
    pub is_opposite: bool,
    /// From 1.
    pub number: usize,
}

impl Traffic {
    pub fn axles(&self, vehicle: &Vehicle) -> &[Axle] {
        &self.axles[vehicle.first_axle as usize..][..vehicle.axle_count.into()]
    }

    pub fn lane(&self, vehicle: &Vehicle) -> Lane {
        self.lanes[usize::from(vehicle.lane)]
    }

    pub fn flags(&self, vehicle: &Vehicle) -> &str {
        &self.flags[usize::from(vehicle.flags)]
    }
}

impl Axle {
    pub fn weight(axles: &[Self]) -> f64 {
        axles.iter().map(|axle| axle.load).sum()
    }

    pub fn wheelbase(axles: &[Self]) -> f64 {
        axles.iter().map(|axle| axle.spacing).sum()
    }
}
