//! The answer and its verdict, or why there is none.

use leptos::prelude::*;

use super::chart::chart_view;
use super::control::control_view;
use super::section::{Method, action_view, facts_view};
use super::session::{part, session};
use super::{address, is_repeat, keyed};
use crate::finding::Trust;
use crate::notice::{Cause, Severity, Warning};
use crate::present::Answer;
use crate::settings::{Action, Key, Scope};

fn warning_list(warnings: Vec<(Warning, Vec<Action>)>) -> impl IntoView {
    let item = |(Warning { code, message, severity, .. }, remedies): (_, Vec<_>)| {
        let remedies = (!remedies.is_empty())
            .then(|| view! { <span class="actions">{remedies.into_iter().map(action_view).collect_view()}</span> });
        view! { <li class=severity.name().to_ascii_lowercase() data-code=code><b>{severity.name()}</b> <span>{message} {remedies}</span></li> }
    };
    (!warnings.is_empty()).then(|| view! { <ul class="warnings">{warnings.into_iter().map(item).collect_view()}</ul> })
}

fn figure_view(Answer { heading, value, unit, interval, track_record, beside, .. }: Answer) -> impl IntoView {
    view! {
        <div class="headline">
            <h2>{heading}</h2>
            <p class="figure"><output aria-live="off">{value}</output> " " <span>{unit}</span></p>
            <p class="interval">{interval}</p>
            {facts_view("facts", beside)}
            {(!track_record.is_empty()).then(|| view! { <p class="track-record">{track_record}</p> })}
        </div>
    }
}

fn verdict_view((verdict, warnings): (String, Vec<(Warning, Vec<Action>)>)) -> impl IntoView {
    let (notes, warnings): (Vec<_>, Vec<_>) =
        warnings.into_iter().partition(|(warning, _)| warning.severity == Severity::Note);
    let summary = crate::format::counted(notes.len(), "further note");
    let notes =
        (!notes.is_empty()).then(|| view! { <details><summary>{summary}</summary>{warning_list(notes)}</details> });
    view! {
        <div class="verdict">
            <h2>"Verdict"</h2>
            <p>{verdict}</p>
            {warning_list(warnings)}
            {notes}
        </div>
    }
}

#[component]
pub(super) fn AnswerView() -> impl IntoView {
    // In another view the answer comes without its question.
    let answer = part(|document| document.answer.clone().filter(|answer| !answer.controls.is_empty()));
    let is_there = Memo::new(move |_| answer.with(Option::is_some));
    let is_unfit = move || answer.with(|answer| answer.as_ref().is_some_and(|answer| answer.trust == Trust::Unfit));
    // The controls keep their elements, and so the focus, while the figures around them change.
    let controls = part(|document| Vec::from_iter(document.answer.iter().flat_map(|answer| answer.controls.clone())));
    let plot = part(|document| Vec::from_iter(document.answer.iter().flat_map(|answer| answer.plot.clone())));
    let verdict =
        part(|document| document.answer.as_ref().map(|answer| (answer.verdict.clone(), answer.warnings.clone())));
    let words = |Answer { sentences, facts, terms, .. }| {
        view! { <p>{sentences.join(" ")}</p> {facts_view("facts", facts)} <Method equations=Vec::new() terms /> }
    };
    move || {
        is_there.get().then(|| {
            view! {
                <section id="answer" class="answer" class:unfit=is_unfit>
                    <div class="question">{keyed(controls, |controls, index| controls[index].key.clone(), control_view)}</div>
                    <div class="finding">
                        {move || answer.get().map(figure_view)}
                        {move || verdict.get().map(verdict_view)}
                    </div>
                    <div class="evidence">
                        {keyed(plot, |_, index| index, chart_view)}
                        {move || answer.get().map(words)}
                    </div>
                </section>
            }
        })
    }
}

/// An error, with a way to undo each setting that may have caused it.
#[component]
pub(super) fn Problem() -> impl IntoView {
    let session = session();
    let error = part(|document| document.error.clone());
    let ways_out = part(|document| document.ways_out.clone());
    let reset = move |(key, value): (String, String)| {
        let label: String = format!("Reset {} ({value})", key.replace('_', " ")).chars().take(48).collect();
        view! { <button on:click=move |click| if !is_repeat(&click) { session.change(&[(&key, "")]) }>{label}</button> }
    };
    let show = move |error: crate::Error| {
        let mut settings = session.link.with_untracked(|link| link.settings.clone());
        let has_bad_setting = session.link.with_untracked(|link| link.settings().1.is_some());
        settings.retain(|(key, _)| {
            key != "example" && (has_bad_setting || Key::named(key).is_none_or(|key| key.scope != Scope::Display))
        });
        // The latest change is the likeliest cause.
        settings.reverse();
        let retry = error
            .is(Cause::WorkerDied)
            .then(|| view! { <button on:click=move |_| session.retry()>"Try again"</button> });
        view! {
            <div class="problem" data-code=error.code>
                <p role="alert">{error.message}</p>
                <div class="actions">{retry} {ways_out.get().into_iter().map(action_view).collect_view()} {settings.into_iter().map(reset).collect_view()} <a href=address::home()>"Start again"</a></div>
            </div>
        }
    };
    move || {
        session.link.track();
        error.get().map(show)
    }
}
