//! The columns and the series of a file, as small plots to pick from.

use leptos::html::Div;
use leptos::prelude::*;
use web_sys::Element;

use super::keyed;
use super::section::action_view;
use super::session::{part, session};
use crate::present::{Picker, Thumbnail};

/// Beyond this many, they are listed by name.
const MOST_PLOTS: usize = 12;

#[component]
pub(super) fn Pickers() -> impl IntoView {
    let (pickers, offers) = (part(|document| document.pickers.clone()), part(|document| document.offers.clone()));
    let buttons = move || offers.get().into_iter().map(action_view).collect_view();
    view! { {keyed(pickers, |pickers, index| pickers[index].key.clone(), picker_view)} <div class="actions">{buttons}</div> }
}

pub(super) fn outline_view(points: Signal<String>) -> AnyView {
    view! { <svg class="outline" viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true"><polygon points=move || points.get() /></svg> }.into_any()
}

/// On a narrow screen the row scrolls, and the choice must not be hidden in it.
fn reveal_choice(row: &Element) -> Option<()> {
    let chosen = row.query_selector("[aria-pressed=true]").ok()??;
    let [outer, inner] = [row, &chosen].map(Element::get_bounding_client_rect);
    let hidden = (inner.right() - outer.right()).max(0.0) + (inner.left() - outer.left()).min(0.0);
    row.scroll_by_with_x_and_y(hidden + 8.0 * hidden.clamp(-1.0, 1.0), 0.0);
    Some(())
}

fn picker_view(picker: Memo<Picker>) -> AnyView {
    let Picker { key, label, .. } = picker.get_untracked();
    let (id, name) = (format!("pick-{key}"), label.clone());
    let options = Memo::new(move |_| picker.with(|picker| picker.options.clone()));
    let is_long = Memo::new(move |_| options.with(Vec::len) > MOST_PLOTS);
    let choose = move |value: &str| session().change(&[(&picker.with_untracked(|picker| picker.key.clone()), value)]);
    let plot = move |index: usize| {
        let read = move |part: fn(&Thumbnail) -> String| {
            options.with(|options| options.get(index).map(part).unwrap_or_default())
        };
        view! {
            <button aria-pressed=move || read(|option| option.is_chosen.to_string()) title=move || read(|option| option.label.clone()) on:click=move |_| choose(&read(|option| option.value.clone()))>
                {outline_view(Signal::derive(move || read(|option| option.points.clone())))}
                <span>{move || read(|option| option.label.clone())}</span>
            </button>
        }
    };
    let count = Memo::new(move |_| options.with(Vec::len));
    let (row, chosen) = (
        NodeRef::<Div>::new(),
        Memo::new(move |_| options.with(|options| options.iter().position(|option| option.is_chosen))),
    );
    Effect::new(move || {
        if let Some(row) = chosen.get().and(row.get()) {
            request_animation_frame(move || _ = reveal_choice(&row));
        }
    });
    let listed = |Thumbnail { value, label, is_chosen, .. }| view! { <option value=value prop:selected=is_chosen>{label}</option> };
    let choices = move || match is_long.get() {
        true => view! {
            <select aria-label=name.clone() on:change=move |event| choose(&event_target_value(&event))>
                {move || options.get().into_iter().map(listed).collect_view()}
            </select>
        }
        .into_any(),
        false => view! { <div node_ref=row>{(0..count.get()).map(plot).collect_view()}</div> }.into_any(),
    };
    view! { <fieldset class="picker" id=id><legend>{label}</legend>{choices}</fieldset> }.into_any()
}
