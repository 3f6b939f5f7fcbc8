//! The answer and its verdict, or why there is none.

use leptos::prelude::*;

use super::section::{Method, facts_view};
use super::session::{part, session};
use crate::notice::{Severity, Warning};
use crate::present::Answer;

fn warning_list(warnings: Vec<Warning>) -> impl IntoView {
    let item = |Warning { code, message, severity }| {
        view! { <li class=severity.name().to_lowercase() data-code=code><b>{severity.name()}</b> <span>{message}</span></li> }
    };
    (!warnings.is_empty()).then(|| view! { <ul class="warnings">{warnings.into_iter().map(item).collect_view()}</ul> })
}

#[component]
pub(super) fn AnswerView() -> impl IntoView {
    let answer = part(|document| document.answer.clone());
    let show = |Answer { heading, value, unit, interval, sentences, facts, verdict, warnings, terms }| {
        let (notes, warnings): (Vec<_>, Vec<_>) =
            warnings.into_iter().partition(|warning| warning.severity == Severity::Note);
        let summary = crate::format::counted(notes.len(), "further note");
        let notes =
            (!notes.is_empty()).then(|| view! { <details><summary>{summary}</summary>{warning_list(notes)}</details> });
        view! {
            <section id="answer" class="answer">
                <h2>{heading}</h2>
                <p class="figure"><output aria-live="off">{value}</output> " " <span>{unit}</span></p>
                <p class="interval">{interval}</p>
                <p>{sentences.join(" ")}</p>
                {facts_view("facts", facts)}
                <div class="verdict">
                    <h3>"Verdict"</h3>
                    <p>{verdict}</p>
                    {warning_list(warnings)}
                    {notes}
                </div>
                <Method equations=Vec::new() terms />
            </section>
        }
    };
    move || answer.get().map(show)
}

/// An error, with a way to undo each setting that may have caused it.
#[component]
pub(super) fn Problem() -> impl IntoView {
    let session = session();
    let error = part(|document| document.error.clone());
    let reset = move |(key, value): (String, String)| {
        let label: String = format!("Reset {key}={value}").chars().take(48).collect();
        view! { <button on:click=move |_| session.change(&[(&key, "")])>{label}</button> }
    };
    let show = move |error: crate::Error| {
        let mut settings = session.link.with_untracked(|link| link.settings.clone());
        settings.retain(|(key, _)| key != "example");
        // The latest change is the likeliest cause.
        settings.reverse();
        let retry = (error.code == "worker_died")
            .then(|| view! { <button on:click=move |_| session.retry()>"Try again"</button> });
        view! {
            <div class="problem" data-code=error.code>
                <p role="alert">{error.message}</p>
                <div class="actions">{retry} {settings.into_iter().map(reset).collect_view()} <a href="#v=1">"Start again"</a></div>
            </div>
        }
    };
    move || {
        session.link.track();
        error.get().map(show)
    }
}
