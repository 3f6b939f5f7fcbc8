//! What the page is showing, and how the address and the files keep in step with it.

mod exchange;
mod source;

use std::cell::RefCell;
use std::sync::Arc;

use leptos::prelude::*;

use self::source::Input;
use super::address;
use crate::export::link::Link;
use crate::notice::Error;
use crate::present::{Basis, Document};
use crate::settings::Action;
use crate::web::protocol::{Arrival, Connection, Export, Want};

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
    /// That of the last document from the worker.
    pub basis: RwSignal<Basis>,
    /// The share read, while files are being read.
    pub reading: RwSignal<Option<f64>>,
    /// The share done, while the intervals are being computed.
    pub resampling: RwSignal<Option<f64>>,
    /// A passing message.
    pub notice: RwSignal<String>,
    /// The address that it offers instead.
    pub offer: RwSignal<Option<(&'static str, String)>>,
    /// The last link with events that the worker made; `Some(None)` if they were too many.
    pub link_with_events: RwSignal<Option<Option<String>>>,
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
    arrival: Arrival,
    /// A link that asked for a file and was given another. Its own file still takes its settings.
    unanswered: Option<Link>,
    /// The browser would not keep the last files, so nothing else is kept of them.
    store_refuses: bool,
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
        basis: RwSignal::default(),
        reading: RwSignal::default(),
        resampling: RwSignal::default(),
        notice: RwSignal::default(),
        offer: RwSignal::default(),
        link_with_events: RwSignal::default(),
    };
}

/// First called by the root component, which then owns the signals.
pub(super) fn session() -> Session {
    SESSION.with(|session| *session)
}

/// Reads part of the document that is shown.
pub(super) fn part<T: Default + PartialEq + Send + Sync + 'static>(read: fn(&Document) -> T) -> Memo<T> {
    let shown = session().document;
    Memo::new(move |_| shown.with(|document| document.as_deref().map(read).unwrap_or_default()))
}

impl Session {
    /// Shows a passing message; an empty one takes the last away.
    pub fn tell(self, notice: impl Into<String>) {
        self.notice.set(notice.into());
        self.offer.set(None);
    }

    /// A setting as the link has it for the column that is open.
    pub fn given(self, key: &str) -> Option<String> {
        self.link.with(|link| self.basis.with(|basis| link.given(key, basis)))
    }

    /// Changes settings without a step in the history, as while a slider moves.
    pub fn preview(self, changes: &[(&str, &str)]) {
        let (link, notices) =
            self.link.with_untracked(|link| self.basis.with_untracked(|basis| link.edited(changes, basis)));
        self.tell(notices.join(" "));
        if self.link.with_untracked(|old| *old != link) {
            self.link.set(link);
            self.retry();
        }
    }

    pub fn change(self, changes: &[(&str, &str)]) {
        self.preview(changes);
        self.write_address();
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
            self.tell("The download will start when the intervals are ready.");
        }
        self.send(Want::Export(export));
    }

    /// Stops the work in hand, and returns to the last result.
    pub fn cancel(self) {
        let settled = WIRING.with_borrow(|wiring| wiring.settled.clone());
        let (link, input, document) =
            settled.map_or_else(Default::default, |(link, input, document)| (link, input, Some(document)));
        self.change_source(link, input);
        self.phase.set(document.as_deref().map_or(Phase::Empty, phase_of));
        self.basis.set(document.as_ref().map(|document| document.basis.clone()).unwrap_or_default());
        self.document.set(document);
        self.write_address();
        self.tell("Cancelled.");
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

    fn write_address(self) {
        if !self.link.with_untracked(address::push) {
            self.tell("The address bar could not be updated. Use Share to get the link.");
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
