//! The page. It holds the settings and shows a [`Document`](crate::present::Document); the worker does the rest.

mod address;
mod answer;
mod app;
mod chart;
mod control;
mod download;
mod fields;
mod filter;
mod gesture;
mod grid;
mod intake;
mod kept;
mod landing;
mod picker;
mod report;
mod rows;
mod schedule;
mod section;
mod session;
mod share;
mod status;
mod store;
mod study;
mod table;
mod tabs;
mod visits;

use std::hash::Hash;

use leptos::prelude::*;

/// Replaces the loading message with the page.
pub fn start() {
    if let Some(placeholder) = document().get_element_by_id("loading") {
        placeholder.remove();
    }
    mount_to_body(app::App);
}

/// Whether it is the second click of a double click. By then the first has changed what lies under the pointer.
fn is_repeat(click: &web_sys::MouseEvent) -> bool {
    click.detail() > 1
}

/// Shows a list whose items keep their elements, and so their focus, for as long as their keys last.
fn keyed<T, K>(
    items: Memo<Vec<T>>,
    key: fn(&[T], usize) -> K,
    show: impl Fn(Memo<T>) -> AnyView + Copy + Send + 'static,
) -> AnyView
where
    T: Clone + PartialEq + Send + Sync + 'static,
    K: Clone + Eq + Hash + Send + Sync + 'static,
{
    let keys = move || items.with(|items| (0..items.len()).map(|index| key(items, index)).collect::<Vec<K>>());
    let item = move |wanted: K| {
        show(Memo::new(move |previous: Option<&T>| {
            let found = items.with(|items| {
                (0..items.len()).find(|&index| key(items, index) == wanted).map(|index| items[index].clone())
            });
            // An item that has just left the list may be read once more before its view is removed.
            found.or_else(|| previous.cloned()).expect("an item is first read while it is in the list")
        }))
    };
    view! { <For each=keys key=K::clone children=item /> }.into_any()
}
