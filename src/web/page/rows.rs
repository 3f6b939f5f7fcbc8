//! A small table of a setting: its rows can be removed, and one more is typed beneath them.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;

use super::control::Setting;
use super::fields::{items, tidied};
use super::is_repeat;

const USUAL_YEAR: f64 = 1900.0;

/// The first two numbers of a row, which tell one flood or period from another.
fn start(row: &str) -> Vec<Option<f64>> {
    row.split(':').take(2).map(|cell| tidied(cell).parse().ok()).collect()
}

/// With `options`, which are `(value, label)` pairs, the last column is a choice among them.
pub(super) fn table(setting: Setting, columns: Vec<String>, options: Vec<(String, String)>) -> AnyView {
    let width = columns.len();
    let row = move |(place, item): (usize, String)| {
        let mut cells = Vec::from_iter(item.splitn(width, ':').map(tidied));
        // A load that is known exactly is both its ends.
        cells.resize(width, cells[cells.len() - 1].clone());
        let label = setting.name_of(&format!("remove {}", cells[usize::from(width == 2)]));
        let remove = move |click| {
            let mut rest = items(setting);
            if !is_repeat(&click) && place < rest.len() {
                rest.remove(place);
                setting.commit(&if rest.is_empty() && !setting.automatic().is_empty() {
                    "none".into()
                } else {
                    rest.join(",")
                });
            }
        };
        let origin = setting.given.with(String::is_empty).then(|| setting.control.with(|control| control.hint.clone()));
        let class = origin.as_ref().map(|_| "automatic");
        cells[0] += &origin.map_or(String::new(), |origin| format!(" ({origin})"));
        let cells = cells.into_iter().map(|cell| view! { <span class=class>{cell}</span> }).collect_view();
        view! { {cells} <button type="button" aria-label=label on:click=remove>"Remove"</button> }.into_any()
    };
    let typed = [(); 3].map(|()| RwSignal::new(String::new()));
    let has_choice = options.first().map(|(value, _)| typed[width - 1].set(value.clone())).is_some();
    let field = |(place, name): (usize, String)| {
        if has_choice && place == width - 1 {
            let options = options
                .iter()
                .cloned()
                .map(|(value, label)| view! { <option value=value>{label}</option> })
                .collect_view();
            let choose = move |event| typed[place].set(event_target_value(&event));
            return view! { <select aria-label=setting.name_of(&name) on:change=choose>{options}</select> }.into_any();
        }
        view! {
            <input
                type="text"
                autocomplete="off"
                id=(place == 0).then(|| setting.id())
                aria-label=setting.name_of(&name)
                prop:value=move || typed[place].get()
                on:input=move |event| typed[place].set(event_target_value(&event))
            />
        }
        .into_any()
    };
    let add = move |event: SubmitEvent| {
        event.prevent_default();
        let cell = |place: usize| {
            let text = typed[place].get_untracked();
            let is_year = !has_choice && (place == 0 || place == 1 && setting.id() == "setting-history");
            let text = match () {
                () if has_choice && place == width - 1 => text,
                () if is_year => setting.habit(Some(USUAL_YEAR)).plain(&text),
                () => setting.plain(&text),
            };
            // A comma would start another row.
            text.replace(',', ";")
        };
        let new = Vec::from_iter((0..width).map(cell)).join(":");
        // The user's first period takes the place of the one that was assumed.
        let is_assumed = setting.id() == "setting-history" && setting.given.with(String::is_empty);
        let rows = Vec::from_iter(items(setting).into_iter().filter(|_| !is_assumed));
        if rows.iter().any(|row| !has_choice && start(row) == start(&new)) {
            return setting.complain("That row is there already.");
        }
        if setting.accepts(&[rows, vec![new]].concat().join(",")) {
            typed[..width - usize::from(has_choice)].iter().for_each(|cell| cell.set(String::new()));
        }
    };
    view! {
        <form class="rows" class:pairs=has_choice on:submit=add>
            {columns.iter().map(|name| view! { <b>{name.clone()}</b> }).collect_view()}
            <span />
            {move || items(setting).into_iter().enumerate().map(row).collect_view()}
            {columns.into_iter().enumerate().map(field).collect_view()}
            <button aria-label=setting.name_of("add the row")>"Add"</button>
        </form>
    }
    .into_any()
}
