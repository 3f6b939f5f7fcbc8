//! How often the 1-in-20 value was exceeded on real records like the one in hand. `scripts/score` writes the table,
//! with each station scored under constants that were chosen without it.

use serde::Serialize;

use crate::record::Kind;
use crate::settings::{LoadType, Value};
use crate::time::Duration;

const TABLE: &str = include_str!("track_record.csv");
/// Trials at one station share its floods, so with fewer stations a share near 5% is mostly chance.
const FEWEST_STATIONS: usize = 10;
/// Trials that fitted more than this many times the record say nothing of it.
const LONGEST: f64 = 2.0;
/// Lengths within this factor of each other are about the same.
const ALIKE: f64 = 1.5;

/// The trials of one type of load at one length of record.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct TrackRecord {
    #[serde(rename = "record_days", serialize_with = "crate::time::in_days")]
    pub length: Duration,
    pub stations: usize,
    pub trials: usize,
    /// The share of real maxima above the 1-in-20 value. `None` if there are too few stations to tell.
    pub above_95: Option<f64>,
}

impl TrackRecord {
    /// That of the length nearest to `exposure`. `None` if every trial had a much longer record.
    pub fn of(load_type: LoadType, kind: Kind, exposure: Duration) -> Option<Self> {
        Self::in_table(TABLE, load_type, kind, exposure)
    }

    fn in_table(table: &str, load_type: LoadType, kind: Kind, exposure: Duration) -> Option<Self> {
        let start = format!("{},{},", load_type.write(), if kind == Kind::Maxima { "maxima" } else { "readings" });
        let row = |line: &str| {
            let numbers = line.strip_prefix(&start)?.split(',').map(f64::read).collect::<Option<Vec<f64>>>()?;
            let [days, stations, trials, share] = numbers[..] else { return None };
            let (length, stations, trials) = (Duration::from_days(days), stations as usize, trials as usize);
            Some(Self { length, stations, trials, above_95: (stations >= FEWEST_STATIONS).then_some(share) })
        };
        let distance = |row: &Self| (row.length / exposure).ln().abs();
        let rows = table.lines().filter_map(row).filter(|row| row.length <= LONGEST * exposure);
        rows.min_by(|one, other| distance(one).total_cmp(&distance(other)))
    }

    pub fn is_like(self, exposure: Duration) -> bool {
        (exposure / self.length).ln().abs() <= ALIKE.ln()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::DAY;

    #[test]
    fn the_nearest_length_speaks_unless_it_is_far_longer_or_has_few_stations() {
        let table = "flow,readings,100,20,60,0.1\nflow,readings,1000,20,60,0.07\nflow,maxima,1000,3,9,0.2";
        let share =
            |kind, days: f64| TrackRecord::in_table(table, LoadType::Flow, kind, days * DAY).map(|row| row.above_95);
        let expected = [None, Some(Some(0.1)), Some(Some(0.07)), Some(Some(0.07))];
        assert_eq!([40.0, 200.0, 600.0, 9000.0].map(|days| share(Kind::Series, days)), expected);
        assert_eq!(share(Kind::Maxima, 1000.0), Some(None));
    }
}
