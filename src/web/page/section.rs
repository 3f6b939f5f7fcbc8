//! A section and its blocks.

use std::mem::discriminant;

use leptos::prelude::*;

use super::chart::chart_view;
use super::control::control_view;
use super::grid::grid_view;
use super::picker::outline_view;
use super::session::session;
use super::study::study_view;
use super::table::table_view;
use super::{is_repeat, keyed, schedule};
use crate::present::{Block, Equation, Fact, Section, polygon};
use crate::settings::Action;

pub(super) fn section_view(section: Memo<Section>) -> AnyView {
    let summary = Memo::new(move |_| section.with(|section| section.summary.clone()));
    let foldable = Memo::new(move |_| summary.with(Option::is_some));
    let opened = RwSignal::new(false);
    // A section that was open because of an error stays open while the user mends it.
    Effect::new(move || opened.update(|opened| *opened |= !foldable.get()));
    let built = RwSignal::new(false);
    schedule::soon(move || _ = built.try_set(true));
    let shown = move || built.get() && (opened.get() || !foldable.get());
    let blocks = Memo::new(move |_| if shown() { section.with(|section| section.blocks.clone()) } else { Vec::new() });
    let title = move || section.with(|section| section.title.clone());
    let heading = move || match foldable.get() {
        false => title.into_any(),
        true => {
            let toggle = move |_| opened.update(|opened| *opened = !*opened);
            view! { <button aria-expanded=move || opened.get().to_string() on:click=toggle>{title}</button> }.into_any()
        }
    };
    let key = |blocks: &[Block], index: usize| {
        let kind =
            |block: &Block| (discriminant(block), matches!(block, Block::Table(table) if table.toggles.is_some()));
        let own = kind(&blocks[index]);
        (own, blocks[..index].iter().filter(|block| kind(block) == own).count())
    };
    view! {
        <section id=section.with_untracked(|section| section.id.clone())>
            <h2 tabindex="-1">{heading}</h2>
            {move || summary.get().map(|summary| view! { <p class="summary">{summary}</p> })}
            {keyed(blocks, key, block_view)}
        </section>
    }
    .into_any()
}

fn block_view(block: Memo<Block>) -> AnyView {
    match block.get_untracked() {
        Block::Charts(_) => {
            let charts = Memo::new(move |_| if let Block::Charts(charts) = block.get() { charts } else { Vec::new() });
            view! { <div class="charts">{keyed(charts, |charts, index| charts[index].id.clone(), chart_view)}</div> }
                .into_any()
        }
        Block::Table(first) if !first.openers.is_empty() => {
            study_view(Memo::new(move |_| if let Block::Table(table) = block.get() { table } else { first.clone() }))
        }
        Block::Table(first) if first.toggles.is_some() => {
            grid_view(Memo::new(move |_| if let Block::Table(table) = block.get() { table } else { first.clone() }))
        }
        Block::Controls(_) => {
            let controls =
                Memo::new(move |_| if let Block::Controls(controls) = block.get() { controls } else { Vec::new() });
            view! { <div class="controls">{keyed(controls, |controls, index| controls[index].key.clone(), control_view)}</div> }.into_any()
        }
        Block::Actions(_) => {
            let actions =
                Memo::new(move |_| if let Block::Actions(actions) = block.get() { actions } else { Vec::new() });
            view! { <div class="actions">{keyed(actions, |_, index| index, action_button)}</div> }.into_any()
        }
        _ => (move || plain_view(block.get())).into_any(),
    }
}

/// A block with no state of its own.
fn plain_view(block: Block) -> AnyView {
    match block {
        Block::Heading(text) => view! { <h3>{text}</h3> }.into_any(),
        Block::Text(text) => view! { <p>{text}</p> }.into_any(),
        Block::List(items) => {
            view! { <ul class="notes">{items.into_iter().map(|item| view! { <li>{item}</li> }).collect_view()}</ul> }
                .into_any()
        }
        Block::Facts(facts) => facts_view("facts", facts),
        Block::Table(table) => table_view(&table),
        Block::Method { equations, terms } => view! { <Method equations terms /> }.into_any(),
        Block::Charts(_) | Block::Controls(_) | Block::Actions(_) => ().into_any(),
    }
}

pub(super) fn facts_view(class: &'static str, facts: Vec<Fact>) -> AnyView {
    let pair = |Fact { label, value }| view! { <div><dt>{label}</dt><dd>{value}</dd></div> };
    (!facts.is_empty()).then(|| view! { <dl class=class>{facts.into_iter().map(pair).collect_view()}</dl> }).into_any()
}

pub(super) fn action_view(action: Action) -> AnyView {
    action_button(Memo::new(move |_| action.clone()))
}

/// One with nothing to change keeps its place, and the focus.
fn action_button(action: Memo<Action>) -> AnyView {
    let is_idle = move || action.with(|action| action.changes.is_empty().then_some("true"));
    let label = move || action.with(|action| action.label.clone());
    let press = move |click| {
        let action = action.get_untracked();
        let only_looks = action.changes.iter().all(|(key, _)| key == "zoom");
        if only_looks || !is_repeat(&click) {
            session().act(&action);
        }
    };
    let points = Signal::derive(move || action.with(|action| polygon(&action.outline)));
    let plot = move || (!points.get().is_empty()).then(|| outline_view(points));
    view! { <button aria-disabled=is_idle on:click=press>{plot}{label}</button> }.into_any()
}

/// The equations and the terms of a section, on demand.
#[component]
pub(super) fn Method(equations: Vec<Equation>, terms: Vec<Fact>) -> impl IntoView {
    let summary = if equations.is_empty() { "Terms" } else { "Equations and terms" };
    let equation = |Equation { label, mathml, symbols }| {
        let name = format!("Equation: {label}");
        view! {
            <div class="equation">
                <div class="scroller" tabindex="0" role="group" aria-label=name inner_html=mathml />
                <span>{label}</span>
                <p>{symbols}</p>
            </div>
        }
    };
    view! {
        <details class="method">
            <summary>{summary}</summary>
            {equations.into_iter().map(equation).collect_view()}
            {facts_view("terms", terms)}
        </details>
    }
}
