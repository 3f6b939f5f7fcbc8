//! Which bytes are open: those that the address names, or those that were just dropped.

use js_sys::Date;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::File;

use super::{Phase, Session, WIRING};
use crate::export::link::Link;
use crate::web::page::visits::{self, Visit};
use crate::web::page::{address, store};
use crate::web::protocol::Arrival;

#[derive(Clone, Default)]
pub(super) struct Input {
    /// A new number for each new source.
    pub number: u32,
    pub files: Vec<File>,
    /// Of the files' own bytes, once the worker has read them.
    pub fingerprint: Option<String>,
    /// That under which this browser keeps them, or is about to.
    pub kept_as: Option<String>,
    /// For a file that was kept with other settings: those that it has now. The kept ones last until these change.
    pub reopened_with: Option<Vec<(String, String)>>,
}

impl Session {
    /// Shows what the address bar says.
    pub fn follow_address(self) {
        self.tell("");
        WIRING.with_borrow_mut(|wiring| wiring.unanswered = None);
        let link = match address::read() {
            Ok(link) => link,
            Err(error) => {
                self.change_source(Link::default(), Input::default());
                return self.fail(error);
            }
        };
        let is_alike =
            self.link.with_untracked(|old| old.data == link.data && old.get("example") == link.get("example"));
        let is_open = WIRING.with_borrow(|wiring| match link.bytes() {
            Some(wanted) => wiring.input.fingerprint.as_deref() == Some(wanted),
            None => link.is_complete() && is_alike && wiring.input.files.is_empty(),
        });
        if is_open {
            self.link.set(link);
            return self.analyse();
        }
        let number = self.change_source(link.clone(), Input::default());
        if link.bytes().is_none() {
            return self.retry();
        }
        self.phase.set(Phase::Running);
        spawn_local(async move {
            let entry = store::find(&link).await;
            if WIRING.with_borrow(|wiring| wiring.input.number == number) {
                let (files, kept_as) = entry.map(|entry| (entry.files, entry.fingerprint)).unzip();
                let input = Input { number, files: files.unwrap_or_default(), kept_as, ..Input::default() };
                WIRING.with_borrow_mut(|wiring| wiring.input = input);
                self.retry();
            }
        });
    }

    /// Opens dropped files. The worker gives them the settings of a link only if they are the files that it is for.
    pub fn open(self, files: Vec<File>) {
        let link = self.link.get_untracked();
        let (link, arrival) = WIRING.with_borrow(|wiring| {
            let is_waiting = match link.bytes() {
                Some(_) => wiring.input.fingerprint.is_none() && wiring.arrival != Arrival::Dropped,
                None => !link.is_complete() && wiring.input.files.is_empty(),
            };
            match link.file.is_some() && (link.opened.is_some() || link.data.is_some()) {
                _ if is_waiting => (link, Arrival::Awaited),
                true => (Link { data: None, ..link }, Arrival::Dropped),
                false => (wiring.unanswered.clone().unwrap_or_default(), Arrival::Dropped),
            }
        });
        self.tell("");
        self.change_source(link, Input { files, ..Input::default() });
        WIRING.with_borrow_mut(|wiring| wiring.arrival = arrival);
        self.analyse();
    }

    pub(super) fn change_source(self, link: Link, input: Input) -> u32 {
        self.link.set(link);
        self.document.set(None);
        self.basis.set(Default::default());
        self.reading.set(None);
        self.resampling.set(None);
        let number = WIRING.with_borrow_mut(|wiring| {
            // Stopping the worker is the only way to interrupt it.
            if wiring.in_flight.take().is_some() {
                wiring.worker = None;
            }
            wiring.latest = wiring.next_number();
            (wiring.input, wiring.arrival) = (Input { number: wiring.latest, ..input }, Arrival::Known);
            wiring.latest
        });
        self.connect();
        number
    }

    /// Gives files that were just dropped their step in the history, under the `link` that the worker made for them.
    pub(super) fn adopt(self, link: Link) {
        let offered = self.link.get_untracked();
        let is_other_file = offered.file.is_some() && offered.file != link.file;
        let was_awaited = WIRING.with_borrow_mut(|wiring| {
            let was_awaited = std::mem::take(&mut wiring.arrival) == Arrival::Awaited;
            if was_awaited || !is_other_file {
                wiring.unanswered = is_other_file.then(|| offered.clone());
            }
            was_awaited
        });
        self.link.set(link.clone());
        self.write_address();
        if let Some(file) =
            link.file.filter(|_| was_awaited && is_other_file && link.opened.is_none() && !offered.settings.is_empty())
        {
            self.tell("This is not the file that the link is for, so it has none of the link’s settings.");
            self.offer.set(Some(("Use them anyway", address::of(&offered.opening(&file)))));
        }
    }

    /// Keeps files that gave an answer, and how they were left. A refused file takes no record's place.
    pub(super) fn keep(self, description: String) {
        let Input { files, fingerprint, kept_as, reopened_with, .. } =
            WIRING.with_borrow(|wiring| wiring.input.clone());
        let Some(fingerprint) = fingerprint else { return };
        let (link, is_new) = (self.link.get_untracked(), kept_as.as_ref() != Some(&fingerprint));
        let earlier = visits::all().into_iter().find(|visit| visit.fingerprint == fingerprint);
        let earlier = earlier.and_then(|visit| Link::parse(&visit.fragment).ok());
        let work = link.work();
        let kept = earlier.filter(|earlier| match is_new {
            true => earlier.work().iter().any(|pair| !work.contains(pair)),
            false => reopened_with.as_ref() == Some(&work),
        });
        WIRING.with_borrow_mut(|wiring| wiring.input.reopened_with = kept.as_ref().map(|_| work));
        if let Some(kept) = kept.as_ref().filter(|_| is_new && self.notice.with_untracked(String::is_empty)) {
            self.tell(
                "This browser has kept other settings for this file. They are replaced once you change one here.",
            );
            self.offer.set(Some(("Open it as you left it", address::of(kept))));
        }
        if is_new || !WIRING.with_borrow(|wiring| wiring.store_refuses) {
            let fragment = kept.unwrap_or(link).fragment();
            visits::remember(Visit { fingerprint: fingerprint.clone(), time: Date::now(), fragment, description });
        }
        if is_new {
            WIRING.with_borrow_mut(|wiring| {
                (wiring.input.kept_as, wiring.store_refuses) = (Some(fingerprint.clone()), false)
            });
            spawn_local(async move {
                if store::keep(fingerprint.clone(), files, kept_as).await.is_err() {
                    visits::forget(&[fingerprint]);
                    WIRING.with_borrow_mut(|wiring| wiring.store_refuses = true);
                    self.tell("This browser would not keep the file, so a reload will ask for it again.");
                }
            });
        }
    }
}
