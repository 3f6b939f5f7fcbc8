//! What goes at the head of the report, and its download.

use leptos::prelude::*;

use super::address;
use super::session::session;
use crate::web::protocol::Export;

#[component]
pub(super) fn ReportPanel() -> impl IntoView {
    let session = session();
    let given = move |key: &'static str| move || session.given(key).unwrap_or_default();
    // Each letter goes into the address, so that a reload loses none. The history takes one step for a field.
    let last_typed = StoredValue::new("");
    let take = move |key: &'static str| {
        move |event: web_sys::Event| {
            let text = event_target_value(&event);
            if last_typed.get_value() == key && session.link.with_untracked(|link| link.get(key).is_some()) {
                session.preview(&[(key, &text)]);
                session.link.with_untracked(address::replace);
            } else {
                session.change(&[(key, &text)]);
            }
            last_typed.set_value(key);
        }
    };
    let line = move |key: &'static str, label: &'static str| {
        view! { <label>{label} <input type="text" maxlength="200" prop:value=given(key) on:input=take(key) /></label> }
    };
    let choose_annex = move |event| session.change(&[("annex", if event_target_checked(&event) { "yes" } else { "" })]);
    view! {
        <div class="panel report">
            {line("project", "Project")}
            {line("author", "Author")}
            <label class="whole">"Notes" <textarea rows="2" maxlength="1000" prop:value=given("notes") on:input=take("notes") /></label>
            <div class="actions whole">
                <button class="primary" on:click=move |_| session.export(Export::Report)>"Download the report"</button>
                <label><input type="checkbox" prop:checked=move || given("annex")() == "yes" on:change=choose_annex /> " With the full working as an annex"</label>
            </div>
        </div>
    }
}
