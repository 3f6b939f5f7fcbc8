//! [`Traffic`] → [`Record`]: the peaks on a bridge are events like any others.

use std::sync::Arc;

use super::Preparation;
use crate::derive::bridge::{Events, Unbridged};
use crate::ingest::Traffic;
use crate::notice::Result;
use crate::record::{Kind, Record};
use crate::settings::{Scope, Settings};

/// A doubtful truck in so many of the largest events is worth a warning.
const WATCHED: usize = 3;

/// An error alone if there is no bridge to cross.
pub(crate) fn prepare(traffic: &Traffic, settings: &Settings) -> Result<(Preparation, Result<Record>)> {
    let events = Events::of(traffic, settings)?;
    let in_force = Settings { kind: settings.kind.or(Some(Kind::Events)), ..events.settings.clone() };
    let (mut account, record) = match events.series() {
        Ok(series) => super::prepare(&series, &in_force),
        Err(error) => (Preparation { chosen: in_force.within(&[Scope::Record]), ..Preparation::default() }, Err(error)),
    };
    let crossings = events.account(record.as_ref().map_or(&[], |record| &record.times));
    let suspect = crossings.largest.iter().take(WATCHED).zip(1..).find_map(|(event, rank)| {
        let (truck, _) = event.vehicles.iter().find(|(truck, _)| !truck.suspicions.is_empty())?;
        Some(Unbridged::Suspect { rank, name: truck.name.clone(), suspicion: truck.suspicions[0].clone() })
    });
    account.warnings.extend(events.doubts.into_iter().chain(suspect.map(Into::into)));
    account.crossings = Some(Arc::new(crossings));
    Ok((account, record))
}
