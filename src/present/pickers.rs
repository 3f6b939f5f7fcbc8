//! The columns and the series to pick from, and the words for what was picked.

use super::context::Context;
use super::document::{Fact, Picker, Thumbnail, fact};
use crate::ingest::{FileImport, Offer};
use crate::settings::Settings;

fn first_file<'a>(context: &Context<'a>) -> Option<(&'a FileImport, &'a Settings)> {
    let import = context.analysis.import.as_ref().filter(|_| context.analysis.given.example.is_none())?;
    Some((import.files.first()?, &import.chosen))
}

pub(super) fn pickers(context: &Context) -> Vec<Picker> {
    let Some((file, _)) = first_file(context) else { return Vec::new() };
    let thumbnail = |offer: &Offer| Thumbnail {
        value: offer.value.clone(),
        label: if offer.label.is_empty() { "No label".into() } else { offer.label.clone() },
        is_chosen: offer.is_chosen,
        points: polygon(&offer.outline),
    };
    [("value", "Column", &file.offered_columns), ("where", "Series", &file.offered_series)]
        .into_iter()
        .filter(|(.., offers)| !offers.is_empty())
        .map(|(key, label, offers)| Picker {
            key: key.into(),
            label: label.into(),
            options: offers.iter().map(thumbnail).collect(),
        })
        .collect()
}

/// Along the highs, and back along the lows.
pub(crate) fn polygon(outline: &[[u8; 2]]) -> String {
    let corner = |place: usize, side: usize| {
        format!("{},{} ", 100 * place / (outline.len() - 1).max(1), 100 - outline[place][side])
    };
    let places = 0..outline.len();
    places.clone().map(|place| corner(place, 1)).chain(places.rev().map(|place| corner(place, 0))).collect()
}

/// The sheet and the series that the answer is of, where the file has others.
pub(super) fn facts(context: &Context) -> Vec<Fact> {
    let Some((file, chosen)) = first_file(context) else { return Vec::new() };
    let sheet = chosen.sheet.as_ref().filter(|_| file.sheets.len() > 1).map(|sheet| fact("Sheet", sheet));
    let series = file.offered_series.iter().find(|offer| offer.is_chosen).map(|offer| fact("Series", &offer.label));
    sheet.into_iter().chain(series).collect()
}
