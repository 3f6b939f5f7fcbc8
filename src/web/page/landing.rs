//! The empty page: what it does, the drop zone and the examples.

use leptos::prelude::*;

use super::address;
use super::intake::pick_files;
use super::kept::Kept;
use super::session::session;
use crate::export::link::Link;
use crate::web::protocol::Export;

/// `(settings, title, description)`.
type Entry = (&'static str, &'static str, &'static str);

const EXAMPLES: &[Entry] = &[
    ("example=bridge", "A simulated bridge", "533 strain peaks in 11 days, with every figure and table."),
    (
        "example=traffic&spans=20,20&ask=level&return_period=1000y",
        "Simulated traffic",
        "Four weeks of weighed trucks on two spans, against the Eurocode.",
    ),
    (
        "example=flood&model=lp3&ask=level&historic=1897:25000,1919:21000,1927:18500&history=1890:1929:18000&regional_skew=-0.5:0.3025",
        "Floods of the Big Sandy River",
        "Bulletin 17C with three historical floods. Real peaks, from the US Geological Survey.",
    ),
    ("example=paper", "The paper’s example", "Its published summary, with the printed values beside ours."),
    ("example=lab", "The classroom lab", "Simulate a record, and hold the estimate against the truth."),
];

const LESSONS: &[Entry] = &[
    (
        "example=lab&model=paper&lesson=clustering&lab_theta=0.25&lab_length=365d&lab_seed=2",
        "What clustering does to the maximum",
        "",
    ),
    ("example=lab&model=paper&lesson=run&lab_length=120d&run=40", "Choosing the run length", ""),
    (
        "example=lab&model=paper&lesson=arrivals&lab_theta=1&lab_sigma=1.2&lab_length=60d",
        "Poisson against Cox arrivals",
        "",
    ),
    (
        "example=lab&model=paper&lesson=extrapolation&lab_theta=1&lab_shape=0.15&lab_length=11d&lab_seed=4",
        "Why 11 days cannot tell you about 75 years",
        "",
    ),
    (
        "example=lab&lesson=prior&lab_theta=1&lab_shape=0.15&lab_length=11d&shape_prior=0:0.5",
        "What a prior buys and costs",
        "",
    ),
    ("example=traffic&lesson=meetings&spans=30", "Trucks that meet", ""),
];

fn links(entries: &'static [Entry]) -> impl IntoView {
    let item = |&(settings, title, description): &Entry| view! { <li><a href=format!("{}&{settings}", address::of(&Link::default()))>{title}</a> <span>{description}</span></li> };
    entries.iter().map(item).collect_view()
}

#[component]
pub(super) fn Lessons() -> impl IntoView {
    view! { <ol class="lessons">{links(LESSONS)}</ol> }
}

#[component]
pub(super) fn Landing() -> impl IntoView {
    let session = session();
    let request = move || {
        let text = session.link.with(|link| match (&link.name, &link.file) {
            (Some(name), _) if link.opened.is_some() => Some(format!(
                "This link holds the settings for “{name}”, but not its data. Open that file, or the saved analysis of it."
            )),
            (Some(name), _) => Some(format!(
                "This link holds the settings for “{name}”, but not its data. Open that file to see the analysis."
            )),
            (None, Some(_)) => {
                Some("This link holds settings, but not its data. Open the file to see the analysis.".into())
            }
            (None, None) => (!link.settings.is_empty())
                .then(|| "This link holds settings, which will apply to the file you open.".into()),
        });
        text.map(|text| view! { <p class="request">{text}</p> })
    };
    view! {
        <div class="landing">
            <h1 tabindex="-1">"The largest load in a lifetime, from a record of load events"</h1>
            <p class="lead">
                "pulsemax turns strain peaks, truck loads, gusts, waves or floods into the distribution of the lifetime maximum, allows for extremes that come in clusters, and says how far the answer can be trusted."
            </p>
            {request}
            <button class="drop-zone" on:click=|_| pick_files()>
                <strong>"Drop a record here, choose a file, or paste cells"</strong>
                <span>"CSV, Excel, NetCDF, TDMS, MAT, Parquet, logger and agency files, as they are. Nothing leaves this device."</span>
            </button>
            <div class="starters">
                <div>
                    <h2>"Examples"</h2>
                    <ul class="examples">{links(EXAMPLES)}</ul>
                </div>
                <div>
                    <h2>"Lessons"</h2>
                    <Lessons />
                </div>
                <Kept />
            </div>
            <p class="small">
                <button class="quiet" on:click=move |_| session.export(Export::Template)>"Download the simulated bridge as a template"</button>
            </p>
            <p class="small">"This browser keeps the last ten records you opened, so that a reload loses nothing."</p>
        </div>
    }
}
