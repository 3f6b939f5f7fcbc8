//! Keeps recent files in this browser's IndexedDB, each under the fingerprint of its own bytes, so that a reload or Back
//! loses nothing.

use js_sys::{Array, Date, Promise, Uint8Array};
use leptos::prelude::window;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, IdbDatabase, IdbObjectStore, IdbRequest, IdbTransactionMode};

use super::visits::{self, Visit};
use crate::analysis::source::fingerprint_of;
use crate::export::link::{Link, SAVED_MARK};

const NAME: &str = "pulsemax-files";
const MOST_RECORDS: usize = 10;
const MOST_BYTES: f64 = 2e9;
/// The settings of a saved analysis lie within its first so many bytes.
const HEAD: f64 = 500e3;

async fn outcome(request: &IdbRequest) -> Result<JsValue, JsValue> {
    let finished = Promise::new(&mut |resolve, reject| {
        request.set_onsuccess(Some(&resolve));
        request.set_onerror(Some(&reject));
    });
    JsFuture::from(finished).await?;
    request.result()
}

/// The store, in a new transaction. An entry is `[fingerprint, time kept, files]`.
async fn store() -> Result<IdbObjectStore, JsValue> {
    let request = window().indexed_db()?.ok_or(JsValue::NULL)?.open_with_u32(NAME, 1)?;
    let opening = request.clone();
    let create = move || opening.result()?.unchecked_into::<IdbDatabase>().create_object_store(NAME).map(drop);
    request.set_onupgradeneeded(Some(Closure::once_into_js(create).unchecked_ref()));
    let database: IdbDatabase = outcome(&request).await?.unchecked_into();
    database.transaction_with_str_and_mode(NAME, IdbTransactionMode::Readwrite)?.object_store(NAME)
}

/// Deletes and adds in one transaction, so that a failure loses nothing.
async fn write(deleted: &[String], added: Option<&Entry>) -> Result<(), JsValue> {
    let store = store().await?;
    deleted.iter().try_for_each(|fingerprint| store.delete(&fingerprint.into()).map(drop))?;
    if let Some(Entry { fingerprint, time, files, .. }) = added {
        let key = JsValue::from(fingerprint);
        store.put_with_key(&Array::of3(&key, &(*time).into(), &files.iter().collect::<Array>()), &key)?;
    }
    let finished = Promise::new(&mut |resolve, reject| {
        store.transaction().set_oncomplete(Some(&resolve));
        store.transaction().set_onabort(Some(&reject));
    });
    JsFuture::from(finished).await?;
    visits::forget(deleted);
    Ok(())
}

#[derive(Clone, Default)]
pub(super) struct Entry {
    pub fingerprint: String,
    /// When it was last open, in milliseconds from 1970.
    pub time: f64,
    pub files: Vec<File>,
    /// For a saved analysis, its own address.
    pub saved: Option<Link>,
    pub visit: Option<Visit>,
}

impl Entry {
    pub fn bytes(&self) -> f64 {
        self.files.iter().map(|file| file.size()).sum()
    }
}

async fn start_of(file: &File, length: f64) -> Option<Vec<u8>> {
    let buffer = JsFuture::from(file.slice_with_f64_and_f64(0.0, length).ok()?.array_buffer()).await.ok()?;
    Some(Uint8Array::new(&buffer).to_vec())
}

/// Reads a saved analysis's settings. One that is kept under its original file's fingerprint, as the released versions
/// kept them, is moved to its own.
async fn read_saved(entry: &mut Entry) -> Option<()> {
    let [file] = &entry.files[..] else { return None };
    start_of(file, SAVED_MARK.len() as f64).await.filter(|start| start == SAVED_MARK.as_bytes())?;
    let saved = Link::parse_saved(&start_of(file, HEAD).await?).ok()?;
    if saved.file.as_ref() == Some(&entry.fingerprint) {
        let own = fingerprint_of(&start_of(file, file.size()).await?);
        let misplaced = std::mem::replace(&mut entry.fingerprint, own);
        write(&[misplaced], Some(entry)).await.ok();
    }
    entry.saved = Some(Link::of_saved(&saved, entry.fingerprint.clone()));
    Some(())
}

/// The one that was last open comes first.
pub(super) async fn list() -> Result<Vec<Entry>, JsValue> {
    let (mut entries, visits) = (Vec::new(), visits::all());
    for parts in Array::from(&outcome(&store().await?.get_all()?).await?).iter().map(|entry| Array::from(&entry)) {
        let fingerprint = parts.get(0).as_string().unwrap_or_default();
        let visit = visits.iter().find(|visit| visit.fingerprint == fingerprint).cloned();
        let time = visit.as_ref().map(|visit| visit.time).or(parts.get(1).as_f64()).unwrap_or(0.0);
        let files = Array::from(&parts.get(2)).iter().map(File::from).collect();
        let mut entry = Entry { fingerprint, time, files, saved: None, visit };
        read_saved(&mut entry).await;
        entries.push(entry);
    }
    entries.sort_by_key(|entry| -(entry.time as i64));
    Ok(entries)
}

/// The bytes that `link` names. A saved analysis stands in for its file only if the link would make the same events.
pub(super) async fn find(link: &Link) -> Option<Entry> {
    let entries = list().await.ok()?;
    let named = entries.iter().find(|entry| link.bytes() == Some(&entry.fingerprint));
    let stands_in =
        |entry: &&Entry| entry.saved.as_ref().is_some_and(|saved| link.opened.is_none() && saved.makes_events_of(link));
    named.or_else(|| entries.iter().find(stands_in)).cloned()
}

/// Keeps `files`, in place of an entry that held them under a wrong fingerprint. Beyond the limits, the oldest others go.
pub(super) async fn keep(fingerprint: String, files: Vec<File>, misplaced: Option<String>) -> Result<(), JsValue> {
    let new = Entry { fingerprint, time: Date::now(), files, ..Entry::default() };
    let mut others = list().await?;
    others.retain(|other| other.fingerprint != new.fingerprint && Some(&other.fingerprint) != misplaced.as_ref());
    let mut deleted = Vec::from_iter(misplaced);
    while (others.len() >= MOST_RECORDS || others.iter().chain([&new]).map(Entry::bytes).sum::<f64>() > MOST_BYTES)
        && let Some(oldest) = others.pop()
    {
        deleted.push(oldest.fingerprint);
    }
    write(&deleted, Some(&new)).await
}

pub(super) async fn forget(fingerprints: &[String]) -> Result<(), JsValue> {
    write(fingerprints, None).await
}
