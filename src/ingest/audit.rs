//! The rule for asking: another reading of the file is offered if it scores nearly as well, and would matter.

use super::dataset::Dataset;
use super::doubt::{Doubt, Topic};
use super::gathering::Gathering;
use super::largest::{LISTED, largest};
use super::parse::Table;
use super::report::Import;
use super::select::outline;
use super::series::Series;
use crate::notice::{Remedy, Severity};
use crate::settings::{Key, Scope, Settings};

/// Other readings are tried on so many of the first lines.
const LINES_TRIED: usize = 20_000;
/// A small plot has so many readings around the largest, few enough for their pattern to show.
const READINGS_DRAWN: usize = 120;

/// A decision on the layout, as the settings that confirm it and those that give each near-best reading.
#[derive(Debug)]
pub(super) struct Contest {
    pub topic: Topic,
    pub chosen: Remedy,
    pub rivals: Vec<Remedy>,
}

impl Contest {
    /// `None` where the best has no rival.
    pub fn between<T>(topic: Topic, best: &T, rivals: &[T], option: impl Fn(&T) -> Remedy) -> Option<Self> {
        (!rivals.is_empty()).then(|| Self { topic, chosen: option(best), rivals: rivals.iter().map(&option).collect() })
    }
}

/// Asks about each contest whose rivals give another record.
pub(super) fn ask(dataset: &mut Dataset, settings: &Settings) {
    for Contest { topic, chosen, mut rivals } in std::mem::take(&mut dataset.contests) {
        let own = trial(dataset, settings, &chosen, settings);
        let matters = |other: Series| own.as_ref().is_none_or(|own| differ(own, &other));
        rivals.retain(|rival| trial(dataset, settings, rival, settings).is_some_and(matters));
        if !rivals.is_empty() {
            dataset.account.warn(Doubt::Layout { topic, chosen, rivals });
        }
    }
}

/// In the largest values, or by more than a twentieth in the count or a fifth in the time that they span.
fn differ(one: &Series, other: &Series) -> bool {
    let values = |series: &Series| {
        let top = largest(series.readings.iter().map(|reading| reading.value).enumerate(), LISTED);
        Vec::from_iter(top.into_iter().map(|(_, value)| value))
    };
    let ratio = |size: fn(&Series) -> f64| size(one).max(size(other)) / size(one).min(size(other));
    values(one) != values(other)
        || ratio(|series| series.readings.len() as f64) > 1.05
        || ratio(|series| (series.readings[series.readings.len() - 1].time - series.readings[0].time).seconds()) > 1.2
}

/// Gives the readings that a doubt offers their small plots, if these tell them apart.
pub(super) fn illustrate(import: &mut Import, dataset: &Dataset, settings: &Settings) {
    let is_of_reading = |key: &str| Key::named(key).is_some_and(|key| key.scope == Scope::Reading);
    for warning in import.warnings.iter_mut().filter(|warning| warning.severity != Severity::Note) {
        let is_bare =
            |remedy: &Remedy| remedy.outline.is_empty() && remedy.changes.iter().all(|(key, _)| is_of_reading(key));
        if warning.remedies.len() < 2 || !warning.remedies.iter().all(is_bare) {
            continue;
        }
        let plot = |remedy: &Remedy| {
            let readings =
                trial(dataset, settings, remedy, &import.chosen).map_or(Vec::new(), |series| series.readings);
            let values = || readings.iter().map(|reading| reading.value);
            let top = largest(values().enumerate(), 1).first().map_or(0, |(place, _)| *place);
            let start = top.saturating_sub(READINGS_DRAWN / 2).min(readings.len().saturating_sub(READINGS_DRAWN));
            outline(&Vec::from_iter(values().skip(start).take(READINGS_DRAWN)))
        };
        let plots = Vec::from_iter(warning.remedies.iter().map(plot));
        if plots.iter().any(|plot| *plot != plots[0]) {
            warning.remedies.iter_mut().zip(plots).for_each(|(remedy, plot)| remedy.outline = plot);
        }
    }
}

/// The series that the first lines give once a `remedy` is applied.
fn trial(dataset: &Dataset, settings: &Settings, remedy: &Remedy, in_force: &Settings) -> Option<Series> {
    let mut settings = Settings { channels: None, vehicles: None, ..settings.clone() };
    remedy.action(in_force)?.changes.iter().try_for_each(|(key, value)| settings.set(key, value)).ok()?;
    let mut table = Table::new("", &settings, Some(usize::MAX));
    table.declared = dataset.declared.clone();
    dataset.excerpt.lines().take(LINES_TRIED).try_for_each(|(number, line)| table.line(number, line)).ok()?;
    table.end().ok()?;
    let mut gathering = Gathering::new(&settings);
    gathering.end_file(&table.into_dataset());
    gathering.finish(None).series.ok()
}
