//! The frame of the page.

use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, ScrollIntoViewOptions};

use super::answer::{AnswerView, Problem};
use super::chart::Display;
use super::intake::{Intake, pick_files};
use super::keyed;
use super::landing::{Landing, Lessons};
use super::section::section_view;
use super::session::{Phase, session};
use super::share::Toolbar;
use crate::present::{Document, Section};

#[component]
pub(super) fn App() -> impl IntoView {
    let session = session();
    provide_context(Display::watch());
    window_event_listener(ev::popstate, move |_| session.follow_address());
    session.follow_address();
    let state = move || match session.phase.get() {
        Phase::Empty => "empty",
        Phase::Running => "running",
        Phase::Done => "done",
        Phase::Error => "error",
    };
    let intervals = move || if session.resampling.with(Option::is_some) { "pending" } else { "settled" };
    let screen = Memo::new(move |_| (session.document.with(Option::is_some), session.phase.get() == Phase::Empty));
    Effect::new(move |shown_before: Option<()>| {
        // Whatever had the focus has gone with the old screen.
        if screen.get() != (false, false) && shown_before.is_some() {
            request_animation_frame(|| focus("h1"));
        }
    });
    let content = move || match screen.get() {
        (true, _) => view! { <Outcome /> }.into_any(),
        (false, true) => view! { <Landing /> }.into_any(),
        (false, false) => view! { <h1 class="waiting">"Opening the record…"</h1> }.into_any(),
    };
    view! {
        <header class="masthead">
            <a class="wordmark" href="#v=1">"pulsemax"</a>
            <button on:click=|_| pick_files()>"Open a record"</button>
        </header>
        <main data-state=state data-intervals=intervals>
            <Intake />
            {content}
            <Status />
        </main>
        <footer class="small">
            "pulsemax " {env!("CARGO_PKG_VERSION")}
            ". The method and the equation numbers are those of B. Bhattacharya, “The Extremal Index and the Maximum of a Dependent Stationary Pulse Load Process Observed above a High Threshold”."
        </footer>
    }
}

fn focus(selector: &str) {
    if let Ok(Some(element)) = document().query_selector(selector) {
        element.scroll_into_view_with_scroll_into_view_options(&ScrollIntoViewOptions::new());
        element.unchecked_into::<HtmlElement>().focus().unwrap_or_default();
    }
}

/// Reads part of the document that is shown.
pub(super) fn part<T: Default + PartialEq + Send + Sync + 'static>(read: fn(&Document) -> T) -> Memo<T> {
    Memo::new(move |_| session().document.with(|document| document.as_deref().map(read).unwrap_or_default()))
}

#[component]
fn Outcome() -> impl IntoView {
    let title = part(|document| document.title.clone());
    Effect::new(move || document().set_title(&format!("{} · pulsemax", title.get())));
    on_cleanup(|| document().set_title("pulsemax"));
    let preface = part(|document| Vec::from_iter(document.preface.clone()));
    let sections = part(|document| document.sections.clone());
    let contents = part(|document| {
        Vec::from_iter(document.sections.iter().map(|section| (section.id.clone(), section.title.clone())))
    });
    let in_lab = part(|document| document.preface.is_some());
    let entry = |(id, title): (String, String)| {
        let go = move |_| {
            if let Ok(Some(closed)) = document().query_selector(&format!("#{id} h2 button[aria-expanded=false]")) {
                closed.unchecked_into::<HtmlElement>().click();
            }
            focus(&format!("#{id} h2"));
        };
        view! { <li><button on:click=go>{title}</button></li> }
    };
    let id = |sections: &[Section], index: usize| sections[index].id.clone();
    view! {
        <div class="outcome">
            <article>
                <h1 tabindex="-1">{move || title.get()}</h1>
                <Toolbar />
                <Problem />
                {keyed(preface, id, section_view)}
                {move || in_lab.get().then(|| view! { <nav class="lesson-links" aria-label="Lessons"><Lessons /></nav> })}
                <AnswerView />
                {keyed(sections, id, section_view)}
            </article>
            <nav class="contents" aria-label="Contents">
                <ul>
                    <li><button on:click=|_| focus("h1")>"The answer"</button></li>
                    {move || contents.get().into_iter().map(entry).collect_view()}
                </ul>
            </nav>
        </div>
    }
}

/// Progress with Cancel, passing notices, and what a screen reader is told.
#[component]
fn Status() -> impl IntoView {
    let session = session();
    let running = move || session.phase.get() == Phase::Running;
    let share = move || if running() { session.reading.get() } else { session.resampling.get() };
    let activity = Memo::new(move |_| match (running(), share()) {
        (true, Some(_)) => "Reading",
        (true, None) => "Computing",
        (false, Some(_)) => "Computing the intervals",
        (false, None) => "",
    });
    let cancel = move |_| if running() { session.cancel() } else { session.change(&[("resamples", "0")]) };
    let answer = part(|document| {
        let answer = document.answer.as_ref();
        answer.map(|answer| {
            format!("{}: {} {}. {} {}", answer.heading, answer.value, answer.unit, answer.interval, answer.verdict)
        })
    });
    let announcement = Memo::new(move |_| match (session.phase.get(), share()) {
        (Phase::Running, Some(share)) => format!("Reading, {}%.", (share * 4.0) as u32 * 25),
        (Phase::Running, None) => "Computing.".into(),
        (Phase::Done, _) => answer.get().unwrap_or_default(),
        (Phase::Empty | Phase::Error, _) => String::new(),
    });
    view! {
        <div class="status">
            <div class="activity" hidden=move || activity.get().is_empty()>
                <label for="progress">{move || activity.get()}</label>
                <progress id="progress" max="100" value=move || share().map(|share| (100.0 * share) as u32) />
                <button on:click=cancel>"Cancel"</button>
            </div>
            <div class="notice" class:unseen=move || session.notice.with(String::is_empty)>
                <span role="status">{move || session.notice.get()}</span>
                <button hidden=move || session.notice.with(String::is_empty) on:click=move |_| session.notice.set(String::new())>"Close"</button>
            </div>
        </div>
        <p id="announcement" class="unseen" role="status">{move || announcement.get()}</p>
    }
}
