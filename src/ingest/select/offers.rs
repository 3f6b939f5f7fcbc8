//! The columns and the series that the user may pick from, each with the outline of its readings.

use crate::ingest::dataset::{Dataset, Form};
use crate::ingest::extract::{Cleaner, Fate, kept};
use crate::ingest::heading;
use crate::ingest::report::{Offer, quoted};
use crate::notice::Remedy;
use crate::numeric::extent;
use crate::settings::Settings;

/// More plots than this are no help.
pub(super) const MOST_DRAWN: usize = 12;
const MOST_RIVALS: usize = 4;
const STRETCHES: usize = 60;

/// The `chosen` column and the best of the `others` by their scores, in the file's order. None, unless there is a choice.
pub(super) fn columns(dataset: &Dataset, chosen: usize, mut others: Vec<(usize, f64)>) -> Vec<Offer> {
    others.sort_by(|one, next| next.1.total_cmp(&one.1));
    let mut columns = Vec::from_iter([chosen].into_iter().chain(others.iter().map(|other| other.0)).take(MOST_DRAWN));
    columns.sort_unstable();
    let headings = dataset.headings();
    let offer = |column: usize| {
        let heading = headings[column];
        Offer {
            value: heading::reference(&headings, column),
            label: match &*heading.unit {
                // Its brackets may hold a height, which tells it from its twin.
                "" if heading.written.ends_with([')', ']']) => heading.written.clone(),
                "" => heading.label(column),
                unit => format!("{} ({unit})", heading.label(column)),
            },
            is_chosen: column == chosen,
            outline: of_column(dataset, column, &|_| {}),
        }
    };
    if columns.len() > 1 { columns.into_iter().map(offer).collect() } else { Vec::new() }
}

/// The first few that are not chosen, as the options of a doubt.
pub(super) fn rivals(key: &str, offers: &[Offer], is_rival: impl Fn(&Offer) -> bool) -> Vec<Remedy> {
    let option = |offer: &Offer| Remedy {
        outline: offer.outline.clone(),
        ..Remedy::set(format!("Read {}", quoted(&offer.label)), key, &offer.value)
    };
    offers.iter().filter(|offer| !offer.is_chosen && is_rival(offer)).take(MOST_RIVALS).map(option).collect()
}

pub(super) fn of_column(dataset: &Dataset, column: usize, wanted: &dyn Fn(&mut [Fate])) -> Vec<[u8; 2]> {
    let channel = &dataset.channels[column];
    let mut cleaner = Cleaner::new(dataset, column, &Settings { flags: Some(false), ..Settings::default() });
    let fates = (channel.form == Form::Numbers).then(|| cleaner.fates(dataset, wanted).ok()).flatten();
    outline(&Vec::from_iter(kept(&channel.values, &fates.unwrap_or_default())))
}

/// The lowest and the highest of each stretch of the values, from 0 to 100.
pub(in crate::ingest) fn outline(values: &[f64]) -> Vec<[u8; 2]> {
    let [low, high] = extent(values.iter().copied());
    let height = |value: f64| (100.0 * (value - low) / (high - low)).round() as u8;
    let stretches = values.chunks(values.len().div_ceil(STRETCHES).max(1));
    stretches.map(|stretch| extent(stretch.iter().copied()).map(height)).collect()
}
