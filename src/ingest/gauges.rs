//! One gathering of readings for the record; or, for a table of gauges, one for each column or file, in the same pass.

use super::dataset::Dataset;
use super::gathering::Gathering;
use super::select::gauge_columns;
use super::store::Store;
use super::{Channels, Readings};
use crate::notice::{Error, Result};
use crate::settings::Settings;

/// The name of the column that `combine` makes.
pub(crate) const SUM: &str = "sum";

pub(super) struct Gauges {
    /// The record, if there is no table. A failure of the whole reading is always its own.
    pub whole: Gathering,
    /// The one to open comes first.
    members: Vec<(String, Gathering)>,
    is_in_file: bool,
}

impl Gauges {
    pub fn new(settings: &Settings) -> Self {
        Self { whole: Gathering::new(settings), members: Vec::new(), is_in_file: false }
    }

    /// Those that the rows of `dataset` are for; none if there is no table.
    fn takers(&mut self, dataset: &Dataset) -> Result<&mut [(String, Gathering)]> {
        let settings = &self.whole.settings;
        if settings.compares_files() && !std::mem::replace(&mut self.is_in_file, true) {
            let name = &dataset.account.file.name;
            let is_taken = self.members.iter().any(|(other, _)| other == name);
            let name = if is_taken { format!("{name} ({})", self.members.len() + 1) } else { name.clone() };
            self.members.push((name, Gathering::new(settings)));
        } else if settings.channels.is_some() && self.members.is_empty() {
            let of_column =
                |name: String| (name.clone(), Settings { value: Some(name), combine: None, ..settings.clone() });
            let sum = settings.combine.as_ref().map(|_| (SUM.into(), settings.clone()));
            let each =
                Vec::from_iter(sum.into_iter().chain(gauge_columns(dataset, settings)?.into_iter().map(of_column)));
            let gathering = |own: &Settings| Gathering::with_store(own, Store::one_of(each.len()));
            self.members = each.iter().map(|(name, own)| (name.clone(), gathering(own))).collect();
        }
        let first = if settings.compares_files() { self.members.len() - 1 } else { 0 };
        Ok(&mut self.members[first..])
    }

    /// Takes the next rows of a file, and returns the columns that the rest of it must have.
    pub fn take(&mut self, dataset: &Dataset) -> Result<Vec<usize>> {
        let mut columns = Vec::new();
        for (_, member) in self.takers(dataset)? {
            member.take(dataset).map_or_else(|error| member.fail(dataset, error), |own| columns.extend(own));
        }
        if self.members.is_empty() { self.whole.take(dataset) } else { Ok(columns) }
    }

    pub fn end_file(&mut self, dataset: &Dataset) {
        match self.takers(dataset) {
            Ok(takers) => takers.iter_mut().for_each(|(_, member)| member.end_file(dataset)),
            Err(error) => return self.fail(dataset, error),
        }
        self.is_in_file = false;
        if self.members.is_empty() {
            self.whole.end_file(dataset);
        }
    }

    pub fn fail(&mut self, dataset: &Dataset, error: Error) {
        self.members.clear();
        self.whole.fail(dataset, error);
    }

    pub fn finish(self, channels: Option<Channels>) -> Readings {
        let mut each =
            self.members.into_iter().map(|(name, member)| Readings { gauge: Some(name), ..member.finish(None) });
        match each.next() {
            Some(first) => Readings { others: each.collect(), channels, ..first },
            None => self.whole.finish(channels),
        }
    }
}
