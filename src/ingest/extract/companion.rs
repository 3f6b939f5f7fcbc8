//! Another column, on the rows whose loads were kept.

use super::codes::Codes;
use super::{Cleaner, Fate};
use crate::ingest::dataset::{Dataset, Form};
use crate::ingest::heading;
use crate::ingest::select::Subset;
use crate::ingest::series::{Companion, Flaw};
use crate::settings::Settings;

pub(super) struct CompanionPicker {
    cleaner: Cleaner,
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
                cleaner: Cleaner {
                    codes: Codes::besides(settings.missing.as_deref(), &dataset.channels[column]),
                    ..Cleaner::new(dataset, column, settings)
                },
                companion: Companion { name, unit, is_the_load, values: Vec::new() },
                is_faulty: false,
            }),
        }
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.cleaner.columns()
    }

    /// Takes the `rows` of `dataset` that gave a reading.
    pub fn take(&mut self, dataset: &Dataset, series: &Subset, rows: &[usize]) {
        let channel = &dataset.channels[self.cleaner.column];
        let fates = self.cleaner.fates(dataset, &|fates| series.mark_others(dataset, fates));
        self.is_faulty |= fates.is_err();
        let fates = fates.unwrap_or_default();
        let value = |&row: &usize| match (fates.get(row), channel.form) {
            (Some(Fate::Kept), Form::Labels) => channel.written(channel.values[row]).trim().parse().unwrap_or(f64::NAN),
            (Some(Fate::Kept), _) => channel.values[row],
            _ => f64::NAN,
        };
        self.companion.values.extend(rows.iter().map(value));
    }

    pub fn end(self) -> Result<Companion, Flaw> {
        let has_numbers = !self.is_faulty && self.companion.values.iter().any(|value| value.is_finite());
        if has_numbers { Ok(self.companion) } else { Err(Flaw::NoNumbers) }
    }
}
