//! The return levels of several durations in one table, whose rows keep their order.

use serde::Serialize;

use super::{Kind, Study};
use crate::record::{Load, Tail};
use crate::settings::Statistic;
use crate::time::Duration;

#[derive(Serialize)]
pub(crate) struct OfDuration {
    pub name: String,
    #[serde(rename = "days", serialize_with = "crate::time::in_days")]
    pub duration: Duration,
    pub levels: Vec<Ordered>,
}

#[derive(Clone, Copy, Serialize)]
pub(crate) struct Ordered {
    #[serde(rename = "period_days", serialize_with = "crate::time::in_days")]
    pub period: Duration,
    pub level: Option<Load>,
    /// It is that of another duration, since its own was too mild to be true with it.
    pub lifted: bool,
}

impl Study {
    /// Each case is fitted on its own, so their curves may cross. The largest sum can only grow with the duration, and the
    /// most extreme mean only fade. A level that breaks that order is made as severe as its neighbour, which is the safe side.
    pub fn by_duration(&self) -> Option<Vec<OfDuration>> {
        let first = self.cases.first().filter(|_| self.kind == Kind::Durations)?;
        let (statistic, tail) = (
            first.settings.moving.as_ref()?.statistic,
            self.cases.iter().find_map(|case| case.summary.as_ref())?.row.tail,
        );
        let row = |case: &super::Case| {
            let levels = case.summary.as_ref()?.return_levels().map(|own| Ordered {
                period: own.period,
                level: own.level,
                lifted: false,
            });
            Some(OfDuration {
                name: case.name(),
                duration: case.settings.moving.as_ref()?.window()?,
                levels: levels.collect(),
            })
        };
        let mut rows = Vec::from_iter(self.cases.iter().filter_map(row).filter(|row| !row.levels.is_empty()));
        let grows = statistic == Statistic::Sum && tail == Tail::Upper;
        let mut order = Vec::from_iter(&mut rows);
        if !grows {
            order.reverse();
        }
        let mut severest: Vec<Ordered> = Vec::new();
        for cell in order.into_iter().flat_map(|row| &mut row.levels) {
            let Some(own) = cell.level else { continue };
            match severest.iter().rfind(|earlier| earlier.period == cell.period).and_then(|earlier| earlier.level) {
                Some(earlier) if tail.orient(earlier) > tail.orient(own) => {
                    (cell.level, cell.lifted) = (Some(earlier), true)
                }
                _ => severest.push(*cell),
            }
        }
        Some(rows)
    }
}
