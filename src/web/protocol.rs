//! Messages between the page and its worker. Both come from one build, so the encoding needs no version.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use js_sys::{Array, ArrayBuffer, Promise, Uint8Array};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{Event, MessageEvent, Worker, WorkerOptions, WorkerType};

use crate::export::link::Link;
use crate::present::Document;

/// Says everything that the worker needs, so that a replacement worker can answer it too. Files travel beside it.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Request {
    pub id: u32,
    /// Changes whenever the files or the link's events do.
    pub source: u32,
    pub arrival: Arrival,
    pub link: Link,
    pub want: Want,
}

/// How the files and the link came together.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) enum Arrival {
    /// The link is theirs.
    #[default]
    Known,
    /// They have just been dropped, and the link is only on offer.
    Dropped,
    /// The same, on a link that was asking for a file.
    Awaited,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Want {
    Document,
    /// The same document with its intervals. The page asks once it has drawn, so that the two do not compete.
    Intervals,
    Export(Export),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Export {
    Report,
    Json,
    Events,
    Saved,
    Template,
    /// The table, or the points of the chart, with this id.
    Table(String),
    Svg(String),
    LinkWithEvents,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Reply {
    /// The share of the bytes that has been read.
    Reading(f64),
    /// The files need the other build of the worker.
    NeedsFormats,
    Analysed(Box<Analysed>),
    /// The share of the resampling that is done.
    Resampling(f64),
    /// The bytes travel beside it.
    Download {
        name: String,
        media_type: String,
    },
    /// The fragment, or `None` if the events are too many for a link.
    LinkWithEvents(Option<String>),
    Refused(String),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Analysed {
    pub id: u32,
    pub document: Document,
    /// The link that now stands for the analysis, if the files were just dropped or the worker has added to it.
    pub link: Option<Link>,
    /// Of the files' own bytes.
    pub fingerprint: Option<String>,
    /// The intervals, or rows of a table of gauges, are still to be asked for.
    pub resampling: bool,
}

pub(super) fn encode(message: &impl Serialize, attachment: &JsValue) -> JsValue {
    let bytes = postcard::to_allocvec(message).expect("messages are plain data");
    Array::of2(&Uint8Array::from(&bytes[..]), attachment).into()
}

/// `None` for the empty message with which a worker says that it is listening.
pub(super) fn decode<T: DeserializeOwned>(event: &MessageEvent) -> Option<(T, JsValue)> {
    let parts: Array = event.data().dyn_into().ok()?;
    let bytes = parts.get(0).unchecked_into::<Uint8Array>().to_vec();
    Some((postcard::from_bytes(&bytes).expect("both ends come from one build"), parts.get(1)))
}

/// A buffer that travels beside the message is handed over, and not copied.
fn post(worker: &Worker, message: &JsValue) {
    let buffers: Array =
        message.unchecked_ref::<Array>().iter().filter(JsValue::is_instance_of::<ArrayBuffer>).collect();
    worker.post_message_with_transfer(message, &buffers).unwrap_throw();
}

/// A worker, which is stopped when this is dropped.
pub(super) struct Connection {
    worker: Rc<RefCell<Worker>>,
    /// What was sent before the worker could listen; `None` once it can.
    backlog: Rc<RefCell<Option<Vec<JsValue>>>>,
}

impl Connection {
    /// `module` is the worker's compiled code, or a promise of it.
    pub fn open<T: DeserializeOwned>(
        script: &str,
        module: JsValue,
        name: &str,
        on_message: impl Fn(T, JsValue) + 'static,
        on_death: impl Fn() + 'static,
    ) -> Result<Self, JsValue> {
        let (script, options) = (script.to_owned(), WorkerOptions::new());
        options.set_type(WorkerType::Module);
        options.set_name(name);
        let worker = Rc::new(RefCell::new(start(&script, &options, &module)?));
        let backlog = Rc::new(RefCell::new(Some(Vec::new())));
        let (waiting, target) = (Rc::clone(&backlog), Rc::clone(&worker));
        let listen = move |event: MessageEvent| match decode(&event) {
            Some((message, attachment)) => on_message(message, attachment),
            None => waiting.take().iter().flatten().for_each(|message| post(&target.borrow(), message)),
        };
        let (waiting, failed, has_retried) = (Rc::clone(&backlog), Rc::clone(&worker), Cell::new(false));
        let die = move |event: Event| {
            event.prevent_default();
            // Chromium may abort a worker's script while an update of the site takes over, so it gets a second try.
            let may_retry = waiting.borrow().is_some() && !has_retried.replace(true);
            let Some(Ok(second)) = may_retry.then(|| start(&script, &options, &module)) else {
                return on_death();
            };
            second.set_onmessage(failed.borrow().onmessage().as_ref());
            second.set_onerror(failed.borrow().onerror().as_ref());
            stop(&failed.replace(second));
        };
        // Handed over to the garbage collector, since a handler may drop its own connection.
        worker.borrow().set_onmessage(Some(Closure::<dyn Fn(_)>::new(listen).into_js_value().unchecked_ref()));
        worker.borrow().set_onerror(Some(Closure::<dyn Fn(_)>::new(die).into_js_value().unchecked_ref()));
        Ok(Self { worker, backlog })
    }

    pub fn send(&self, message: JsValue) {
        match &mut *self.backlog.borrow_mut() {
            Some(backlog) => backlog.push(message),
            None => post(&self.worker.borrow(), &message),
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        stop(&self.worker.borrow());
    }
}

/// Its first message is its module, or the reason why there is none.
fn start(script: &str, options: &WorkerOptions, module: &JsValue) -> Result<Worker, JsValue> {
    let worker = Worker::new_with_options(script, options)?;
    let (target, module) = (worker.clone(), JsFuture::from(Promise::resolve(module)));
    spawn_local(async move { _ = target.post_message(&module.await.unwrap_or_else(|reason| reason)) });
    Ok(worker)
}

fn stop(worker: &Worker) {
    worker.set_onmessage(None);
    worker.set_onerror(None);
    worker.terminate();
}
