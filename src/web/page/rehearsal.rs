//! Browsers compile each function on its first call. So the empty page builds and paints an example, detached from
//! the document, and the user's first result finds the code ready.

use leptos::prelude::*;
use wasm_bindgen::JsCast;

use super::chart::Display;
use super::section::section_view;
use super::{keyed, schedule};
use crate::present::Section;

pub(super) fn rehearse(sections: Vec<Section>, display: Memo<Display>) {
    let Ok(stage) = document().create_element("div") else { return };
    let mounted = mount_to(stage.unchecked_into(), move || {
        provide_context(display);
        keyed(Memo::new(move |_| sections.clone()), |_, index| index, section_view)
    });
    schedule::when_idle(move || drop(mounted));
}
