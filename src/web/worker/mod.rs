//! The worker: it holds the record, answers the page's requests in order, and hands resampling to a pool.

mod arrival;
mod exports;
mod files;
mod pool;
mod rows;

use std::cell::RefCell;
use std::collections::VecDeque;

use js_sys::Array;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, File, MessageEvent};

use super::protocol::{Analysed, Arrival, Export, Reply, Request, Want, decode, encode};
use crate::analysis::source::{FileIdentity, Source, fingerprint};
use crate::analysis::studies::Summary;
use crate::analysis::{Analysis, Engine};
use crate::export::link::{Carrier, Link};
use crate::ingest::{Channels, Readings};
use crate::notice::{Cause, Error, Result};
use crate::present::page;
use crate::settings::Settings;

/// New rows of a table are shown at most this often, in milliseconds, since drawing them competes with making them.
const ROWS_EVERY: f64 = 200.0;

/// Starts listening, as the page's worker or as a member of its pool.
pub fn start() {
    // The page names its worker for the size of pool that it may keep.
    match scope().name().parse() {
        Ok(size) => {
            listen(|request, files| {
                enqueue(Task::Request(request, Array::from(&files).iter().map(File::from).collect()))
            });
            pool::open(
                size,
                |outputs| enqueue(Task::Resampled(outputs)),
                |member, summary| enqueue(Task::Summarised(member, Box::new(summary))),
            );
        }
        Err(_) => pool::serve(),
    }
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn listen<T: DeserializeOwned>(mut handle: impl FnMut(T, JsValue) + 'static) {
    let listener = move |event: MessageEvent| {
        decode(&event).into_iter().for_each(|(message, attachment)| handle(message, attachment))
    };
    scope().set_onmessage(Some(Closure::<dyn FnMut(_)>::new(listener).into_js_value().unchecked_ref()));
    scope().post_message(&JsValue::NULL).unwrap_throw();
}

fn send(message: &impl Serialize) {
    scope().post_message(&encode(message, &JsValue::NULL)).unwrap_throw();
}

/// Puts a stage on the worker's performance timeline, for the browser's profiler and the benchmark.
fn mark(name: &str) {
    if let Some(performance) = scope().performance() {
        performance.clear_marks_with_mark_name(name);
        performance.mark(name).unwrap_throw();
    }
}

enum Task {
    Request(Request, Vec<File>),
    Resampled(pool::Outputs),
    /// By this member of the pool.
    Summarised(usize, Box<Summary>),
}

thread_local! {
    static TASKS: RefCell<VecDeque<Task>> = const { RefCell::new(VecDeque::new()) };
    /// Taken while a task runs, since reading a file yields to other messages.
    static SESSION: RefCell<Option<Session>> = RefCell::new(Some(Session::default()));
}

fn enqueue(task: Task) {
    TASKS.with_borrow_mut(|tasks| tasks.push_back(task));
    let Some(mut session) = SESSION.take() else { return };
    wasm_bindgen_futures::spawn_local(async move {
        while let Some(task) = TASKS.with_borrow_mut(VecDeque::pop_front) {
            match task {
                Task::Request(request, files) => session.answer(request, &files).await,
                Task::Resampled(outputs) => session.finish(outputs),
                Task::Summarised(member, summary) => session.add_row(member, *summary),
            }
        }
        SESSION.set(Some(session));
    });
}

#[derive(Default)]
struct Session {
    engine: Engine,
    /// Which source the engine holds, and the settings it was read with.
    loaded: Option<(u32, Settings)>,
    /// Every channel of that source's files, so that another column needs no second reading.
    held: Option<(u32, Vec<FileIdentity>, Channels)>,
    hashing: Option<files::Hashing>,
    /// Why it could not be loaded.
    failure: Option<Error>,
    /// If the files are a saved analysis, its fingerprint.
    saved: Option<String>,
    /// The new source that has yet to be given its usual question. One that is refused waits until it is mended.
    unasked: Option<u32>,
    /// The last request that was analysed.
    current: Option<Request>,
    /// Exports that must wait for the intervals.
    waiting: Vec<Export>,
    orders: rows::Orders,
    /// When rows were last shown, in milliseconds.
    shown_at: f64,
}

impl Session {
    async fn answer(&mut self, mut request: Request, files: &[File]) {
        match request.want {
            Want::Export(Export::Template) => return exports::send_template(),
            Want::Intervals => return self.work_on(),
            _ => {}
        }
        let reading = |request: &Request| request.link.settings().0.of_reading();
        let is_loaded = |(source, read_with): &(u32, Settings)| {
            *source == request.source && (*read_with == reading(&request) || self.saved.is_some() || files.is_empty())
        };
        if !self.loaded.as_ref().is_some_and(is_loaded) {
            // The old record goes first, so that two need not fit in memory together.
            self.engine = Engine::default();
            pool::keep_only(None);
            self.orders.forget();
            mark("read-start");
            match self.load(&mut request, files).await {
                Ok(source) => (self.engine, self.failure) = (Engine::new(source), None),
                Err(error) => self.failure = Some(error),
            }
            mark("read-end");
            if self.failure.as_ref().is_some_and(|error| error.is(Cause::NeedsFormats)) {
                return send(&Reply::NeedsFormats);
            }
            self.loaded = Some((request.source, reading(&request)));
        }
        self.finish_hashing(&request.link).await;
        let mut analysis = self.analyse(&request.link);
        let asked = request.link.clone();
        if request.want == Want::Document {
            if let Some(link) = request.link.with_plain_unit(&analysis) {
                (analysis, request.link) = (self.analyse(&link), link);
            }
            // A link that was made for this file, or that holds settings of its sender's, keeps their meaning.
            if request.arrival != Arrival::Known {
                self.unasked = (asked == Link::default()).then_some(request.source);
            }
            let is_new = self.unasked == Some(request.source) && asked.get("ask").is_none();
            if let Some(link) = request.link.with_the_usual_question(&analysis).filter(|_| is_new) {
                (analysis, request.link) = (self.analyse(&link), link);
            }
            self.unasked = self.unasked.filter(|_| analysis.headline().is_none());
            if let Some(opened) = self.fingerprint(&analysis) {
                let link = if request.link.file.is_some() { request.link } else { request.link.pointed_at(&analysis) };
                request.link = link.opening(&opened);
            }
        }
        let is_amended = request.link != asked || request.arrival != Arrival::Known;
        pool::keep_only(self.engine.outstanding().filter(|_| analysis.headline().is_some()).as_ref());
        let waits = |export: &Export| match export {
            Export::Report | Export::Json => self.is_unfinished(&analysis),
            Export::Table(_) | Export::Svg(_) => lacks_rows(&analysis),
            _ => false,
        };
        match &request.want {
            Want::Export(export) if waits(export) => {
                self.waiting.push(export.clone());
                self.work_on();
            }
            Want::Export(export) => exports::send(export, &analysis),
            _ => {
                self.show(&request, &analysis, is_amended);
                if !std::mem::take(&mut self.waiting).is_empty() {
                    let message = "The settings changed before the download was ready. Ask for it again.";
                    send(&Reply::Refused(message.into()));
                }
            }
        }
        self.current = Some(Request { arrival: Arrival::Known, ..request });
    }

    async fn load(&mut self, request: &mut Request, files: &[File]) -> Result<Option<Source>> {
        (self.saved, self.hashing) = (None, None);
        let settings = request.link.settings().0;
        let held = self.held.take().filter(|(source, ..)| *source == request.source);
        if let Some((identities, readings)) =
            held.and_then(|(_, files, channels)| Some((files, channels.pick(&settings)?)))
        {
            return self.hold(request.source, identities, readings);
        }
        if files.is_empty() {
            return request.link.source(Carrier::Link);
        }
        let is_new = request.arrival != Arrival::Known;
        let offered = if is_new { std::mem::take(&mut request.link) } else { Link::default() };
        let Some((saved, fingerprint)) = files::saved_analysis(files).await? else {
            if is_new {
                request.link = arrival::link_for(files, offered, request.arrival).await;
            }
            let (hashing, readings) = files::read(files, &request.link.settings().0).await?;
            let identities = hashing.files.clone();
            self.hashing = (!hashing.is_done()).then_some(hashing);
            return self.hold(request.source, identities, readings);
        };
        let source = saved.source(Carrier::SavedFile)?;
        if is_new {
            let is_awaited = request.arrival == Arrival::Awaited && offered.opened.as_ref() == Some(&fingerprint);
            request.link = if is_awaited { offered } else { Link::of_saved(&saved, fingerprint.clone()) };
        }
        self.saved = Some(fingerprint);
        Ok(source)
    }

    /// Of the bytes of the user's files. There is none for a large file that was refused part-way through.
    fn fingerprint(&self, analysis: &Analysis) -> Option<String> {
        let is_whole = !analysis.files.is_empty() && analysis.files.iter().all(|file| !file.sha256.is_empty());
        let of_files = || analysis.import.as_ref().map(|_| fingerprint(&analysis.files));
        self.saved.clone().or_else(of_files).filter(|_| is_whole && analysis.given.example.is_none())
    }

    /// Analyses while it waits for the digests. The engine remembers that work.
    async fn finish_hashing(&mut self, link: &Link) {
        let Some(hashing) = self.hashing.take() else { return };
        self.analyse(link);
        let files = hashing.done().await;
        self.engine.identify(&files);
        self.held.iter_mut().for_each(|(_, held, _)| held.clone_from(&files));
    }

    fn hold(&mut self, source: u32, files: Vec<FileIdentity>, mut readings: Readings) -> Result<Option<Source>> {
        if let Some(error) = readings.series.as_ref().err().filter(|error| error.is(Cause::NeedsFormats)) {
            return Err(error.clone());
        }
        self.held = readings.channels.take().map(|channels| (source, files.clone(), channels));
        Ok(Some(Source::of_readings(files, readings)))
    }

    fn analyse(&mut self, link: &Link) -> Analysis {
        mark("analyse-start");
        let (settings, complaint) = link.settings();
        let analysis = match self.failure.clone().or(complaint) {
            Some(error) => self.engine.refuse(&settings, error),
            None => self.engine.analyse(&settings),
        };
        mark("analyse-end");
        link.checked(analysis)
    }

    fn show(&self, request: &Request, analysis: &Analysis, is_amended: bool) {
        let resampling = self.is_unfinished(analysis);
        let (link, fingerprint) = (is_amended.then(|| request.link.clone()), self.fingerprint(analysis));
        let analysed = Analysed { id: request.id, document: page(analysis), link, fingerprint, resampling };
        send(&Reply::Analysed(Box::new(analysed)));
    }

    fn is_unfinished(&self, analysis: &Analysis) -> bool {
        self.engine.outstanding().is_some() && analysis.headline().is_some() || lacks_rows(analysis)
    }

    fn work_on(&mut self) {
        self.engine.study.iter().for_each(|study| self.orders.place(study));
        self.engine.outstanding().into_iter().for_each(pool::run);
    }

    fn finish(&mut self, pool::Outputs { plan, pieces }: pool::Outputs) {
        // A request that was queued ahead of these outputs may have made them stale.
        if self.engine.outstanding() == Some(plan) {
            self.engine.deliver(pieces);
            self.show_again();
        }
    }

    fn add_row(&mut self, member: usize, summary: Summary) {
        self.orders.receive(member, summary, self.engine.study.as_mut());
        let Some(study) = &self.engine.study else { return };
        self.orders.place(study);
        if study.pending().next().is_none() || js_sys::Date::now() > self.shown_at + ROWS_EVERY {
            self.show_again();
        }
    }

    fn show_again(&mut self) {
        let Some(request) = self.current.clone() else { return };
        let analysis = self.analyse(&request.link);
        self.show(&request, &analysis, false);
        self.shown_at = js_sys::Date::now();
        if !self.is_unfinished(&analysis) {
            self.waiting.drain(..).for_each(|export| exports::send(&export, &analysis));
        }
    }
}

fn lacks_rows(analysis: &Analysis) -> bool {
    analysis.study.as_ref().is_some_and(|study| study.pending().next().is_some())
}
