//! The address bar.

use leptos::prelude::window;
use wasm_bindgen::JsValue;

use crate::export::link::Link;
use crate::notice::Result;

/// That of the first page. It has no query, whose settings would otherwise go on to the next analysis.
pub(super) fn home() -> String {
    window().location().pathname().unwrap_or_default() + "#"
}

pub(super) fn of(link: &Link) -> String {
    home() + &link.fragment()
}

pub(super) fn read() -> Result<Link> {
    Link::parse(&window().location().href().unwrap_or_default())
}

/// Adds a step to the history, unless the address is already this one. Says whether the browser let it.
pub(super) fn push(link: &Link) -> bool {
    let push = || window().history()?.push_state_with_url(&JsValue::NULL, "", Some(&of(link)));
    read().as_ref() == Ok(link) || push().is_ok()
}

/// Rewrites the present step.
pub(super) fn replace(link: &Link) {
    window().history().and_then(|history| history.replace_state_with_url(&JsValue::NULL, "", Some(&of(link)))).ok();
}
