//! [`Series`] → [`Derived`]: the quantity that is analysed, where that is not a column as it stands.
//!
//! A derivation works on the series and its companions, not on the dataset, because a large file is never held whole.
//! Only the weighted sum of columns is made as the rows are read, since it must weigh the flags of each column.
//! A `bridge` makes the series itself, out of vehicles.

pub(crate) mod bridge;
mod filter;
mod moving;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use crate::ingest::{Series, Skipped};
use crate::notice::{Caveat, Result};
use crate::settings::Settings;
use crate::time::Duration;

/// In the order in which they apply. Each does nothing unless its setting is given.
const DERIVATIONS: [fn(&mut Derived, &Settings) -> Result<()>; 2] = [moving::apply, filter::apply];

pub(crate) struct Derived<'a> {
    pub series: Cow<'a, Series>,
    /// The time from the first reading that a value is made of to the last, whose time it has.
    pub reach: Duration,
    pub class: Option<Class>,
    /// One sentence for each step.
    pub reasons: Vec<String>,
    pub skipped: Vec<Skipped>,
    pub doubts: Vec<Caveat>,
}

/// The readings that count as loads. The others only show that watch was kept.
pub(crate) struct Class {
    /// One for each reading.
    pub is_inside: Vec<bool>,
    /// It is told by the size of the load itself.
    pub is_of_the_load: bool,
}

pub(crate) fn derive<'a>(series: &'a Series, settings: &Settings) -> Result<Derived<'a>> {
    let mut derived = Derived::from(series);
    DERIVATIONS.iter().try_for_each(|apply| apply(&mut derived, settings))?;
    Ok(derived)
}

impl<'a> From<&'a Series> for Derived<'a> {
    fn from(series: &'a Series) -> Self {
        let series = Cow::Borrowed(series);
        Self {
            series,
            reach: Duration::ZERO,
            class: None,
            reasons: Vec::new(),
            skipped: Vec::new(),
            doubts: Vec::new(),
        }
    }
}

impl Derived<'_> {
    fn skip(&mut self, reason: &str, count: usize) {
        self.skipped.extend((count > 0).then(|| Skipped::new(reason, count)));
    }
}
