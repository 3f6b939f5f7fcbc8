//! The records that this browser keeps, to open again as they were left, or to delete.

use js_sys::Date;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::File;

use super::address;
use super::session::session;
use super::store::{self, Entry};
use crate::export::link::Link;
use crate::format;
use crate::record::Clock;
use crate::time::{Instant, MINUTE};

#[derive(Clone)]
struct Line {
    fingerprint: String,
    name: String,
    address: String,
    details: String,
}

fn name(entry: &Entry) -> String {
    Vec::from_iter(entry.files.iter().map(File::name)).join(", ")
}

fn line(entry: &Entry, all: &[Entry]) -> Line {
    let (fingerprint, plain_name, bytes) = (entry.fingerprint.clone(), name(entry), entry.bytes());
    let of_file = || Link { file: Some(fingerprint.clone()), name: Some(plain_name.clone()), ..Link::default() };
    let as_left = entry.visit.as_ref().and_then(|visit| Link::parse(&format!("#{}", visit.fragment)).ok());
    let address = address::of(&as_left.or_else(|| entry.saved.clone()).unwrap_or_else(of_file));
    let size = if bytes < 1e6 { format::short(bytes / 1e3, 2) + " kB" } else { format::short(bytes / 1e6, 2) + " MB" };
    let local = Instant::from_seconds(entry.time / 1e3) - MINUTE * Date::new(&entry.time.into()).get_timezone_offset();
    let when = format::moment(Instant::at(local.in_units_of(MINUTE).floor() * MINUTE), Clock::Calendar)
        .chars()
        .take(16)
        .collect();
    let description = entry.visit.as_ref().map(|visit| visit.description.clone()).filter(|words| !words.is_empty());
    let has_twin = all.iter().filter(|other| name(other) == plain_name).count() > 1;
    let (name, description) = match description {
        Some(words) if has_twin => (format!("{plain_name} ({words})"), None),
        description => (plain_name, description),
    };
    Line {
        fingerprint,
        name,
        address,
        details: Vec::from_iter(description.into_iter().chain([size, when])).join(" · "),
    }
}

#[component]
pub(super) fn Kept() -> impl IntoView {
    let lines = RwSignal::new(Vec::new());
    let list = move || async move {
        let entries = store::list().await.unwrap_or_default();
        lines.try_set(entries.iter().map(|entry| line(entry, &entries)).collect());
    };
    spawn_local(list());
    let forget = move |fingerprints: Vec<String>| {
        spawn_local(async move {
            let outcome = store::forget(&fingerprints).await;
            session().tell(outcome.map_or("This browser would not delete it.", |()| "Deleted from this browser."));
            list().await;
        });
    };
    let item = move |Line { fingerprint, name, address, details }| {
        view! {
            <li>
                <a href=address>{name.clone()}</a> " "
                <button class="quiet" aria-label=format!("Delete {name}") on:click=move |_| forget(vec![fingerprint.clone()])>"Delete"</button>
                <span>{details}</span>
            </li>
        }
    };
    view! {
        <div class="kept" hidden=move || lines.with(Vec::is_empty)>
            <h2>"Kept in this browser"</h2>
            <ul>{move || lines.get().into_iter().map(item).collect_view()}</ul>
            <button on:click=move |_| forget(lines.get().into_iter().map(|line| line.fingerprint).collect())>"Delete all"</button>
        </div>
    }
}
