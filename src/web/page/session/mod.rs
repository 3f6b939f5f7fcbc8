//! What the page is showing, and how the address and the files keep in step with it.

mod columns;
mod exchange;

use std::cell::RefCell;
use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;
use web_sys::File;

use super::store;
use crate::export::link::Link;
use crate::notice::Error;
use crate::present::Document;
use crate::settings::{Action, KEYS, Key, Trait};
use crate::web::protocol::{Connection, Export, Want};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Empty,
    Running,
    Done,
    Error,
}

/// The signals that components read.
#[derive(Clone, Copy)]
pub(super) struct Session {
    pub link: RwSignal<Link>,
    pub phase: RwSignal<Phase>,
    /// `None` until the present source has a result.
    pub document: RwSignal<Option<Arc<Document>>>,
    /// The name by which the record that is shown has settings of its own.
    pub column: RwSignal<String>,
    /// The share read, while files are being read.
    pub reading: RwSignal<Option<f64>>,
    /// The share done, while the intervals are being computed.
    pub resampling: RwSignal<Option<f64>>,
    /// A passing message.
    pub notice: RwSignal<String>,
    /// The last link with events that the worker made; `Some(None)` if they were too many.
    pub link_with_events: RwSignal<Option<Option<String>>>,
}

#[derive(Clone, Default)]
struct Input {
    /// A new number for each new source.
    number: u32,
    files: Vec<File>,
}

/// Which build of the worker is wanted.
#[derive(Clone, Copy, Default, PartialEq)]
enum Readers {
    #[default]
    Text,
    /// That with every format, which has not yet answered.
    Fetching,
    All,
}

#[derive(Default)]
struct Wiring {
    worker: Option<Connection>,
    readers: Readers,
    input: Input,
    dropped: bool,
    /// The files are not those that the link asks for.
    differs: bool,
    /// Numbers both sources and requests.
    counter: u32,
    /// The newest request; replies to any other are not final.
    latest: u32,
    /// One request is out at a time, so that a moving slider builds no queue.
    in_flight: Option<u32>,
    /// What Cancel returns to.
    settled: Option<(Link, Input, Arc<Document>)>,
    settled_lacks_intervals: bool,
}

impl Wiring {
    fn next_number(&mut self) -> u32 {
        self.counter += 1;
        self.counter
    }
}

thread_local! {
    static WIRING: RefCell<Wiring> = RefCell::default();
    static SESSION: Session = Session {
        link: RwSignal::default(),
        phase: RwSignal::new(Phase::Empty),
        document: RwSignal::default(),
        column: RwSignal::default(),
        reading: RwSignal::default(),
        resampling: RwSignal::default(),
        notice: RwSignal::default(),
        link_with_events: RwSignal::default(),
    };
}

/// First called by the root component, which then owns the signals.
pub(super) fn session() -> Session {
    SESSION.with(|session| *session)
}

/// The document that components show in place of the session's, where it is in their context.
pub(super) type StandIn = RwSignal<Option<Arc<Document>>>;

/// Reads part of the document that is shown.
pub(super) fn part<T: Default + PartialEq + Send + Sync + 'static>(read: fn(&Document) -> T) -> Memo<T> {
    let shown = use_context::<StandIn>().unwrap_or(session().document);
    Memo::new(move |_| shown.with(|document| document.as_deref().map(read).unwrap_or_default()))
}

impl Session {
    /// Shows what the address bar says.
    pub fn follow_address(self) {
        self.notice.set(String::new());
        let link = match Link::parse(&window().location().href().unwrap_or_default()) {
            Ok(link) => link,
            Err(error) => {
                self.change_source(Link::default(), Vec::new());
                return self.fail(error);
            }
        };
        let same_source = self.link.with_untracked(|old| {
            old.file == link.file && old.data == link.data && old.get("example") == link.get("example")
        });
        let has_files = WIRING.with_borrow(|wiring| !wiring.input.files.is_empty());
        if same_source && (link.is_complete() || has_files && link.file.is_some()) {
            self.link.set(link);
            return self.analyse();
        }
        let number = self.change_source(link.clone(), Vec::new());
        if link.is_complete() {
            return self.analyse();
        }
        let Some(fingerprint) = link.file else { return self.wait_for_file() };
        self.phase.set(Phase::Running);
        spawn_local(async move {
            let files = store::find(&fingerprint).await;
            match files {
                _ if WIRING.with_borrow(|wiring| wiring.input.number != number) => {}
                Some(files) => {
                    WIRING.with_borrow_mut(|wiring| wiring.input.files = files);
                    self.analyse();
                }
                None => self.wait_for_file(),
            }
        });
    }

    /// Opens dropped files. They take the link's settings only if the link was waiting for them.
    pub fn open(self, files: Vec<File>) {
        let link = self.link.get_untracked();
        let awaited =
            !link.is_complete() && WIRING.with_borrow(|wiring| wiring.input.files.is_empty() || wiring.differs);
        self.notice.set(String::new());
        self.change_source(if awaited { link } else { Link::default() }, files);
        WIRING.with_borrow_mut(|wiring| wiring.dropped = true);
        self.analyse();
    }

    /// Changes settings without a step in the history, as while a slider moves.
    pub fn preview(self, changes: &[(&str, &str)]) {
        let mut link = self.link.get_untracked();
        columns::apply(&mut link, changes, &self.column.get_untracked());
        if self.link.with_untracked(|old| *old != link) {
            self.link.set(link);
            self.retry();
        }
    }

    pub fn change(self, changes: &[(&str, &str)]) {
        self.notice.set(String::new());
        self.preview(changes);
        self.write_address();
    }

    /// Changes one setting, and clears those that spoke of other loads than it now selects.
    pub fn choose(self, key: &str, value: &str) {
        let has_unit = self.document.with_untracked(|shown| shown.as_ref().is_some_and(|shown| shown.has_unit));
        let converts = has_unit && untrack(|| self.given("scale")).is_none();
        let is_stale = |other: &&Key| match key {
            "scale" => other.is(Trait::InLoads),
            "unit" => other.is(Trait::InLoads) && converts,
            // Its other settings stay with the column.
            "value" => other.is(Trait::OfColumn) && !other.may_differ() || other.name == "combine",
            "sheet" => other.is(Trait::OfColumn) || other.name == "where",
            "where" => other.is(Trait::OfColumn) && !matches!(other.name, "tail" | "detrend"),
            "life" => other.name == "horizons",
            "horizons" => other.name == "life",
            _ => false,
        };
        let is_set = |other: &&str| untrack(|| self.given(other)).is_some();
        let keeps = matches!(key, "value" | "combine") && ["resistance", "exclude"].iter().any(is_set);
        let link = self.link.get_untracked();
        // Another sheet has other columns.
        let of_columns =
            link.settings.iter().map(|(other, _)| &**other).filter(|other| key == "sheet" && other.contains('@'));
        let stale =
            Vec::from_iter(KEYS.iter().filter(is_stale).map(|other| other.name).filter(is_set).chain(of_columns));
        self.change(&Vec::from_iter(stale.iter().map(|&other| (other, "")).chain([(key, value)])));
        // The page itself may have set the first two, and the others replace one another.
        if matches!(key, "scale" | "unit") && !stale.is_empty() {
            let names = stale.join(", ");
            self.notice.set(format!("These were in the old unit, so they were reset: {names}. Back restores them."));
        } else if stale.iter().any(|other| !matches!(*other, "load_type" | "unit" | "life" | "horizons")) {
            self.notice.set("The settings that spoke of the other loads were reset. Back restores them.".into());
        } else if keeps {
            self.notice.set("Each column keeps its own resistance and exclusions.".into());
        }
    }

    pub fn act(self, action: &Action) {
        self.change(&Vec::from_iter(action.changes.iter().map(|(key, value)| (key.as_str(), value.as_str()))));
    }

    /// Analyses again, if there is anything to analyse.
    pub fn retry(self) {
        let has_files = WIRING.with_borrow(|wiring| !wiring.input.files.is_empty());
        if has_files || self.link.with_untracked(Link::is_complete) { self.analyse() } else { self.wait_for_file() }
    }

    pub fn export(self, export: Export) {
        if matches!(export, Export::Report | Export::Json) && self.resampling.get_untracked().is_some() {
            self.notice.set("The download will start when the intervals are ready.".into());
        }
        self.send(Want::Export(export));
    }

    /// Stops the work in hand, and returns to the last result.
    pub fn cancel(self) {
        let settled = WIRING.with_borrow(|wiring| wiring.settled.clone());
        let (link, input, document) =
            settled.map_or_else(Default::default, |(link, input, document)| (link, input, Some(document)));
        self.change_source(link, input.files);
        self.phase.set(document.as_deref().map_or(Phase::Empty, phase_of));
        self.column.set(document.as_ref().map(|document| document.column.clone()).unwrap_or_default());
        self.document.set(document);
        self.write_address();
        self.notice.set("Cancelled.".into());
        if WIRING.with_borrow_mut(|wiring| std::mem::take(&mut wiring.settled_lacks_intervals)) {
            self.analyse();
        }
    }

    fn wait_for_file(self) {
        self.document.set(None);
        match self.link.with_untracked(|link| link.settings().1) {
            Some(error) => self.fail(error),
            None => self.phase.set(Phase::Empty),
        }
    }

    fn change_source(self, link: Link, files: Vec<File>) -> u32 {
        self.link.set(link);
        self.document.set(None);
        self.column.set(String::new());
        self.reading.set(None);
        self.resampling.set(None);
        let number = WIRING.with_borrow_mut(|wiring| {
            // Stopping the worker is the only way to interrupt it.
            if wiring.in_flight.take().is_some() {
                wiring.worker = None;
            }
            wiring.latest = wiring.next_number();
            (wiring.input, wiring.dropped, wiring.differs) = (Input { number: wiring.latest, files }, false, false);
            wiring.latest
        });
        self.connect();
        number
    }

    /// Gives files that were just dropped their place in the history and in the store.
    fn adopt(self, link: Link, saved: bool) {
        let files = WIRING.with_borrow_mut(|wiring| {
            wiring.dropped = false;
            wiring.input.files.clone()
        });
        // A file refused part-way through has no fingerprint.
        if let Some(fingerprint) = link.file.clone().filter(|fingerprint| !fingerprint.is_empty()) {
            spawn_local(async move {
                // The original file, if it is kept, can do all that a saved analysis of it can.
                if store::keep(&fingerprint, &files, !saved).await.is_err() {
                    self.notice.set("This browser would not keep the file, so a reload will ask for it again.".into());
                }
            });
        }
        self.link.set(link);
        self.write_address();
    }

    /// Adds what the worker settled to the present step of the history.
    fn amend(self, link: Link) {
        let address = format!("{}#{}", window().location().pathname().unwrap_or_default(), link.fragment());
        window().history().and_then(|history| history.replace_state_with_url(&JsValue::NULL, "", Some(&address))).ok();
        self.link.set(link);
    }

    fn write_address(self) {
        let (location, link) = (window().location(), self.link.get_untracked());
        if Link::parse(&location.href().unwrap_or_default()).as_ref() != Ok(&link) {
            let address = format!("{}#{}", location.pathname().unwrap_or_default(), link.fragment());
            if window()
                .history()
                .and_then(|history| history.push_state_with_url(&JsValue::NULL, "", Some(&address)))
                .is_err()
            {
                self.notice.set("The address bar could not be updated. Use Share to get the link.".into());
            }
        }
    }

    fn fail(self, error: Error) {
        self.document.set(Some(Arc::new(Document {
            title: "No answer".into(),
            error: Some(error),
            ..Document::default()
        })));
        self.reading.set(None);
        self.resampling.set(None);
        self.phase.set(Phase::Error);
    }
}

fn phase_of(document: &Document) -> Phase {
    if document.error.is_some() { Phase::Error } else { Phase::Done }
}
