//! The ranges of a filter: each can be removed, and one more is typed beneath them.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;

use super::control::Setting;
use super::is_repeat;
use crate::settings::{Condition, Filter, Value};

/// Nothing is known here of the size of the other column, and "1,500" is more often a weight than a share.
const USUAL_SIZE: f64 = 1000.0;

/// `options` are the columns, as `(value, label)` pairs.
pub(super) fn table(setting: Setting, options: Vec<(String, String)>) -> AnyView {
    let conditions = move || setting.given.with(|given| Filter::read(given)).map_or(Vec::new(), |filter| filter.0);
    let row = move |(place, condition): (usize, Condition)| {
        let remove = move |click| {
            let mut rest = conditions();
            if !is_repeat(&click) && place < rest.len() {
                rest.remove(place);
                setting.commit(&Filter(rest).write());
            }
        };
        let label = setting.name_of(&format!("remove {}", condition.column));
        let cells = condition.cells().map(|cell| view! { <span>{cell}</span> });
        view! { {cells} <button type="button" aria-label=label on:click=remove>"Remove"</button> }.into_any()
    };
    let column = RwSignal::new(options.last().map(|(value, _)| value.clone()).unwrap_or_default());
    let option = move |(value, label): (String, String)| {
        let is_chosen = column.with_untracked(|column| *column == value);
        view! { <option value=value selected=is_chosen>{label}</option> }
    };
    let ends = [(); 2].map(|()| RwSignal::new(String::new()));
    let field = move |(end, name): (RwSignal<String>, &str)| {
        let take = move |event| end.set(event_target_value(&event));
        view! { <input type="text" autocomplete="off" aria-label=setting.name_of(name) prop:value=move || end.get() on:input=take /> }
    };
    let add = move |event: SubmitEvent| {
        event.prevent_default();
        let [low, high] = ends.map(|end| setting.habit(Some(USUAL_SIZE)).plain(&end.get_untracked()));
        let new = format!("{}:{low}..{high}", column.get_untracked());
        if setting.accepts(&Vec::from_iter(conditions().iter().map(Value::write).chain([new])).join(";")) {
            ends.iter().for_each(|end| end.set(String::new()));
        }
    };
    view! {
        <form class="rows ranges" on:submit=add>
            <b>"Column"</b> <b>"From"</b> <b>"To"</b> <span />
            {move || conditions().into_iter().enumerate().map(row).collect_view()}
            <select id=setting.id() on:change=move |event| column.set(event_target_value(&event))>
                {options.into_iter().map(option).collect_view()}
            </select>
            {[(ends[0], "from"), (ends[1], "to")].map(field)}
            <button aria-label=setting.name_of("add the range")>"Add"</button>
        </form>
    }
    .into_any()
}
