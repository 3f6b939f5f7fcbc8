//! What is kept of the vehicles once they have become events. Links and saved analyses carry it.

use serde::{Deserialize, Serialize};

use crate::format::exact_moment;
use crate::ingest::{Axle, Lane, Skipped, Traffic, Vehicle};
use crate::time::{Duration, Instant};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Crossings {
    pub vehicles: Tally,
    /// The events with more than one truck.
    pub meetings: usize,
    /// The mean time for which an event loads the bridge.
    pub duration: Duration,
    /// Where the largest events are meetings: the effect above which nearly all are, in kN and m.
    pub level_of_meetings: Option<f64>,
    #[serde(default)]
    pub abreast: Option<Abreast>,
    /// The largest events of the record, the largest first.
    pub largest: Vec<Governing>,
}

/// Two heavy trucks side by side, which a short record may never have seen.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Abreast {
    /// In kN and m. Each gives what one lone truck in twenty exceeds in its lane.
    pub effect: f64,
    /// The events with trucks in more than one lane.
    pub meetings: usize,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub read: usize,
    pub used: usize,
    pub left_out: Vec<Skipped>,
    /// Of those, the ones that broke only an upper limit.
    pub over_limits: usize,
    /// The lanes in use, each with its trucks.
    pub lanes: Vec<(Lane, usize)>,
    /// The heaviest trucks that were left out, each after its reason. Only the file gives them.
    #[serde(skip)]
    pub heaviest: Vec<(&'static str, Described)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Governing {
    pub time: Instant,
    /// In kN and m, before any change of unit.
    pub effect: f64,
    /// Those on the bridge at the peak, the heaviest first, each with the places of its axles.
    pub vehicles: Vec<(Described, Vec<f64>)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Described {
    /// As the setting `strike` takes it.
    pub name: String,
    pub time: Instant,
    pub lane: Lane,
    pub speed: Option<f64>,
    pub axles: Vec<Axle>,
    /// The file's own, and the upper limits of the named sets that it breaks.
    pub flags: String,
    pub suspicions: Vec<String>,
    pub file: usize,
    pub line: usize,
}

impl Described {
    pub(super) fn of(traffic: &Traffic, vehicle: &Vehicle) -> Self {
        Self {
            name: name_of(traffic, vehicle),
            time: vehicle.time,
            lane: traffic.lane(vehicle),
            speed: Some(vehicle.speed).filter(|speed| traffic.has_speeds && speed.is_finite()),
            axles: traffic.axles(vehicle).into(),
            flags: traffic.flags(vehicle).into(),
            suspicions: Vec::new(),
            file: vehicle.file.into(),
            line: vehicle.line as usize,
        }
    }
}

/// It does not depend on the order of the files, and tells apart trucks that are stamped with one hour.
pub(super) fn name_of(traffic: &Traffic, vehicle: &Vehicle) -> String {
    let (time, weight) = (exact_moment(vehicle.time, traffic.clock), Axle::weight(traffic.axles(vehicle)));
    format!("{time}/{}/{weight:.1}", traffic.lane(vehicle).number)
}
