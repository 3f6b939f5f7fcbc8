//! Another column, on the rows whose loads were kept.

use super::codes::Codes;
use super::{Fate, fates};
use crate::ingest::dataset::{Dataset, Form};
use crate::ingest::heading;
use crate::ingest::series::{Companion, Flaw};
use crate::settings::Settings;

pub(super) struct CompanionPicker {
    pub column: usize,
    /// The user's list speaks of the loads, so it adds to this column's own codes.
    codes: [Codes; 2],
    companion: Companion,
    is_faulty: bool,
}

impl CompanionPicker {
    /// `load` is the column of the loads, unless they are a sum.
    pub fn new(dataset: &Dataset, name: &str, load: Option<usize>, settings: &Settings) -> Result<Self, Flaw> {
        let column = heading::find(&dataset.headings(), name).ok_or(Flaw::Absent)?;
        let heading = &dataset.channels[column].heading;
        let (name, unit, is_the_load) = (heading.label(column), heading.unit.clone(), load == Some(column));
        match dataset.channels[column].form {
            Form::Times => Err(Flaw::Times),
            Form::Unread => Err(Flaw::NoNumbers),
            Form::Numbers | Form::Labels => Ok(Self {
                column,
                codes: [None, settings.missing.as_deref()].map(|given| Codes::new(given, heading)),
                companion: Companion { name, unit, is_the_load, values: Vec::new() },
                is_faulty: false,
            }),
        }
    }

    /// Takes the `rows` of `dataset` that gave a reading.
    pub fn take(&mut self, dataset: &Dataset, rows: &[usize]) {
        let channel = &dataset.channels[self.column];
        let label = |place: f64| channel.labels.get(place as usize).filter(|_| !place.is_nan())?.trim().parse().ok();
        let values = match channel.form {
            Form::Labels => channel.values.iter().map(|place| label(*place).unwrap_or(f64::NAN)).collect(),
            _ => channel.values.clone(),
        };
        let mut own = fates(channel);
        self.codes.iter_mut().for_each(|codes| codes.mark(&values, &mut own));
        let value = |&row: &usize| if own.get(row) == Some(&Fate::Kept) { values[row] } else { f64::NAN };
        self.companion.values.extend(rows.iter().map(value));
        self.is_faulty |= channel.fault.is_some();
    }

    pub fn end(self) -> Result<Companion, Flaw> {
        let has_numbers = !self.is_faulty && self.companion.values.iter().any(|value| value.is_finite());
        if has_numbers { Ok(self.companion) } else { Err(Flaw::NoNumbers) }
    }
}
