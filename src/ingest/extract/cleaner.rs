//! What becomes of each cell of a column. The load, the terms of a sum and the companions are all cleaned by this.

use super::codes::Codes;
use super::flags::Flags;
use crate::ingest::dataset::{Dataset, Form, Mark};
use crate::ingest::skips::Skip;
use crate::notice::Result;
use crate::numeric::has_nan;
use crate::settings::Settings;

/// What becomes of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ingest) enum Fate {
    Kept,
    /// Observed, and less than its value, or else than any reading.
    Below,
    /// Greater than its value, or else than any reading.
    Above,
    /// It holds a number that stands for no reading.
    Code,
    Skipped(Skip),
}

pub(in crate::ingest) struct Cleaner {
    pub column: usize,
    pub(super) codes: Codes,
    pub(super) flags: Flags,
}

impl Cleaner {
    pub fn new(dataset: &Dataset, column: usize, settings: &Settings) -> Self {
        let codes = Codes::new(settings.missing.as_deref(), &dataset.channels[column]);
        Self { column, codes, flags: Flags::of(dataset, column, settings) }
    }

    /// The columns that it looks at.
    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        self.flags.columns().chain([self.column])
    }

    /// Of the rows that are `wanted`: by the cells themselves, then by the codes among them, and then by their flags.
    pub fn fates(&mut self, dataset: &Dataset, wanted: &dyn Fn(&mut [Fate])) -> Result<Vec<Fate>> {
        let channel = &dataset.channels[self.column];
        channel.fault.clone().map_or(Ok(()), Err)?;
        let plain = |value: &f64| if value.is_nan() { Fate::Skipped(Skip::Missing) } else { Fate::Kept };
        let mut fates = match has_nan(&channel.values) {
            true => channel.values.iter().map(plain).collect(),
            false => vec![Fate::Kept; channel.values.len()],
        };
        let unreadable = if channel.usual_word().is_some() { Skip::Word } else { Skip::Value };
        for &(row, mark) in &channel.marks {
            fates[row as usize] = match mark {
                Mark::Below => Fate::Below,
                Mark::Above => Fate::Above,
                Mark::Lettered => Fate::Kept,
                Mark::Formula => Fate::Skipped(Skip::Value),
                Mark::Unreadable => Fate::Skipped(unreadable),
                Mark::Ragged => Fate::Skipped(Skip::Ragged),
            };
        }
        wanted(&mut fates);
        if channel.form == Form::Numbers {
            self.codes.mark(&channel.values, &mut fates);
            self.flags.mark(dataset, self.column, &mut fates);
        }
        Ok(fates)
    }
}

/// The rows that are kept, with their values.
pub(super) fn kept_rows<'a>(values: &'a [f64], fates: &'a [Fate]) -> impl Iterator<Item = (usize, f64)> + Clone + 'a {
    values
        .iter()
        .zip(fates)
        .enumerate()
        .filter(|(_, (_, fate))| **fate == Fate::Kept)
        .map(|(row, (value, _))| (row, *value))
}

pub(in crate::ingest) fn kept<'a>(values: &'a [f64], fates: &'a [Fate]) -> impl Iterator<Item = f64> + Clone + 'a {
    kept_rows(values, fates).map(|(_, value)| value)
}
