//! How each kept record was last left. It is in local storage and not beside the files, since it changes with every
//! setting, and writing an entry of IndexedDB again may copy its files.

use leptos::prelude::window;
use web_sys::Storage;

const NAME: &str = "pulsemax-visits";

/// One line of the stored text, with tabs between its fields.
#[derive(Clone)]
pub(super) struct Visit {
    pub fingerprint: String,
    /// In milliseconds from 1970.
    pub time: f64,
    pub fragment: String,
    /// What the record holds, in a few words.
    pub description: String,
}

fn storage() -> Option<Storage> {
    window().local_storage().ok().flatten()
}

pub(super) fn all() -> Vec<Visit> {
    let visit = |line: &str| {
        let [fingerprint, time, fragment, description] = line.splitn(4, '\t').collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Visit {
            fingerprint: fingerprint.into(),
            time: time.parse().ok()?,
            fragment: fragment.into(),
            description: description.into(),
        })
    };
    storage().and_then(|storage| storage.get_item(NAME).ok()?).unwrap_or_default().lines().filter_map(visit).collect()
}

/// A browser that refuses loses only the settings that the address holds too.
fn write(deleted: &[String], added: Option<Visit>) {
    let line = |Visit { fingerprint, time, fragment, description }| {
        format!("{fingerprint}\t{time}\t{fragment}\t{}\n", description.replace(char::is_control, " "))
    };
    let others = all().into_iter().filter(|visit| !deleted.contains(&visit.fingerprint));
    storage().and_then(|storage| storage.set_item(NAME, &String::from_iter(others.chain(added).map(line))).ok());
}

pub(super) fn remember(visit: Visit) {
    write(std::slice::from_ref(&visit.fingerprint.clone()), Some(visit));
}

pub(super) fn forget(fingerprints: &[String]) {
    write(fingerprints, None);
}
