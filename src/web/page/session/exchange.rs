//! The session's side of the conversation with the worker.

use std::sync::Arc;

use js_sys::Array;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use super::{Phase, Readers, Session, WIRING, phase_of};
use crate::notice::Misuse;
use crate::web::page::{address, download, schedule};
use crate::web::protocol::{Analysed, Arrival, Connection, Reply, Request, Want, encode};

const LARGEST_POOL: f64 = 4.0;
/// The scripts that start the worker's two builds. The second reads every format, and is fetched only when needed.
const TEXT_WORKER: &str = "start-worker.js";
const FULL_WORKER: &str = "start-formats.js";

#[wasm_bindgen]
extern "C" {
    /// A promise of the first build's code, from the script that started the page.
    #[wasm_bindgen(js_name = workerModule)]
    fn worker_module() -> JsValue;
}

impl Session {
    /// Starts the worker early, so that it is ready when a file comes.
    pub(super) fn connect(self) {
        let Some(script) = document().get_element_by_id("worker").and_then(|meta| meta.get_attribute("content")) else {
            return;
        };
        let pool = window().navigator().hardware_concurrency().clamp(1.0, LARGEST_POOL) as u32;
        WIRING.with_borrow_mut(|wiring| {
            if wiring.worker.is_none() {
                let (script, module) = match wiring.readers {
                    Readers::Text => (script, worker_module()),
                    _ => (script.replace(TEXT_WORKER, FULL_WORKER), JsValue::UNDEFINED),
                };
                let receive = move |reply, attachment| self.receive(reply, &attachment);
                wiring.worker =
                    Connection::open(&script, module, &pool.to_string(), receive, move || self.worker_died()).ok();
            }
        });
    }

    pub(super) fn analyse(self) {
        self.phase.set(Phase::Running);
        let idle = WIRING.with_borrow_mut(|wiring| {
            wiring.latest = wiring.next_number();
            wiring.in_flight.is_none()
        });
        if idle {
            self.send(Want::Document);
        }
    }

    pub(super) fn send(self, want: Want) {
        self.connect();
        let sent = WIRING.with_borrow_mut(|wiring| {
            if want == Want::Document {
                wiring.in_flight = Some(wiring.latest);
            }
            let (id, source, arrival) = (wiring.latest, wiring.input.number, wiring.arrival);
            let request = Request { id, source, arrival, link: self.link.get_untracked(), want };
            wiring
                .worker
                .as_ref()
                .map(|worker| worker.send(encode(&request, &wiring.input.files.iter().collect::<Array>())))
        });
        if sent.is_none() {
            self.worker_died();
        }
    }

    fn receive(self, reply: Reply, attachment: &JsValue) {
        if WIRING.with_borrow(|wiring| wiring.readers == Readers::Fetching) {
            WIRING.with_borrow_mut(|wiring| wiring.readers = Readers::All);
            // The starting script then has the service worker keep these readers for use offline.
            web_sys::Event::new("formatsloaded").and_then(|event| window().dispatch_event(&event)).ok();
        }
        match reply {
            Reply::NeedsFormats => {
                WIRING.with_borrow_mut(|wiring| {
                    (wiring.worker, wiring.in_flight, wiring.readers) = (None, None, Readers::Fetching)
                });
                self.analyse();
            }
            Reply::Reading(share) => self.reading.set((share < 1.0).then_some(share)),
            Reply::Resampling(share) => self.resampling.update(|done| *done = done.map(|_| share)),
            Reply::Analysed(analysed) => self.show(*analysed),
            Reply::Download { name, media_type } => {
                self.tell("");
                download::bytes(&name, &media_type, attachment);
            }
            Reply::LinkWithEvents(fragment) => self.link_with_events.set(Some(fragment)),
            Reply::Refused(message) => self.tell(message),
        }
    }

    fn show(self, Analysed { id, document, link, fingerprint, resampling }: Analysed) {
        let (latest, answered) =
            WIRING.with_borrow_mut(|wiring| (wiring.latest, wiring.in_flight.take_if(|sent| *sent == id).is_some()));
        // Replies come in order, so the answer to the request in flight is newer than what is shown, even if a
        // slider has moved on since. Any other reply that is not the latest is stale.
        if id != latest && !answered {
            return;
        }
        WIRING.with_borrow_mut(|wiring| wiring.input.fingerprint = fingerprint);
        match link {
            Some(link) if WIRING.with_borrow(|wiring| wiring.arrival != Arrival::Known) => self.adopt(link),
            Some(link) if id == latest => {
                address::replace(&link);
                self.link.set(link);
            }
            _ => {}
        }
        if self.basis.with_untracked(|basis| *basis != document.basis) {
            self.basis.set(document.basis.clone());
        }
        let document = Arc::new(document);
        self.document.set(Some(Arc::clone(&document)));
        self.reading.set(None);
        if id != latest {
            return self.send(Want::Document);
        }
        if resampling {
            self.resampling.set(Some(0.0));
        }
        document
            .description
            .iter()
            .filter(|_| document.error.is_none() || document.study.is_some())
            .for_each(|words| self.keep(words.clone()));
        WIRING.with_borrow_mut(|wiring| {
            wiring.settled = Some((self.link.get_untracked(), wiring.input.clone(), Arc::clone(&document)));
            wiring.settled_lacks_intervals = resampling;
        });
        schedule::when_idle(move || {
            if WIRING.with_borrow(|wiring| wiring.latest == id) {
                self.phase.set(phase_of(&document));
                if resampling { self.send(Want::Intervals) } else { self.resampling.set(None) }
            }
        });
    }

    fn worker_died(self) {
        // The next request starts a new worker. Doing so here could loop for ever.
        WIRING.with_borrow_mut(|wiring| {
            (wiring.worker, wiring.in_flight, wiring.latest) = (None, None, wiring.next_number())
        });
        if WIRING.with_borrow(|wiring| wiring.readers == Readers::Fetching) {
            WIRING.with_borrow_mut(|wiring| wiring.readers = Readers::Text);
            return self.fail(Misuse::ReadersNotFetched.into());
        }
        self.fail(Misuse::WorkerDied.into());
    }
}
