//! Makes what the user asked to download.

use js_sys::Uint8Array;
use wasm_bindgen::UnwrapThrowExt;

use super::scope;
use crate::analysis::Analysis;
use crate::export::link::{Carrier, Link};
use crate::export::{csv, report::report, svg::svg};
use crate::present::{Block, Table, document};
use crate::simulate::{BRIDGE_FILE, bridge_csv};
use crate::time::Instant;
use crate::web::protocol::{Export, Reply, encode};

/// The longest link that is offered, in characters. Browsers take more, but little else does.
const LONGEST_LINK: usize = 100_000;

pub(super) fn send_template() {
    // The byte-order mark lets a spreadsheet read the µ.
    download(BRIDGE_FILE.into(), "text/csv", format!("\u{FEFF}{}", bridge_csv()).as_bytes());
}

pub(super) fn send(export: &Export, analysis: &Analysis) {
    let (ending, media_type, bytes) = match export {
        Export::Template => return send_template(),
        Export::LinkWithEvents => return super::send(&Reply::LinkWithEvents(link_with_events(analysis))),
        Export::Report => (
            "-report.html".into(),
            "text/html",
            Some(report(analysis, Instant::from_seconds(js_sys::Date::now() / 1e3)).into()),
        ),
        Export::Json => (".json".into(), "application/json", Some(analysis.to_json().into())),
        Export::Events => ("-events.csv".into(), "text/csv", analysis.events().map(csv::events)),
        Export::Saved => (".pulsemax".into(), "application/octet-stream", Link::saved(analysis).map(String::into)),
        Export::Table(id) => (format!("-{id}.csv"), "text/csv", blocks(analysis).find_map(|block| table(&block, id))),
        Export::Svg(id) => {
            (format!("-{id}.svg"), "image/svg+xml", blocks(analysis).find_map(|block| drawing(&block, id)))
        }
    };
    match bytes {
        Some(bytes) => download(stem(analysis) + &ending, media_type, &bytes),
        None => super::send(&Reply::Refused("There is no record of events, so there is nothing to download.".into())),
    }
}

fn link_with_events(analysis: &Analysis) -> Option<String> {
    let is_short = analysis.events().map_or(analysis.study.is_some(), |record| record.len() <= LONGEST_LINK);
    is_short.then_some(())?;
    Some(Link::with_events(analysis, Carrier::Link).fragment()).filter(|fragment| fragment.len() <= LONGEST_LINK)
}

fn stem(analysis: &Analysis) -> String {
    let name = analysis.files.first().map_or("pulsemax", |file| &file.name);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem).into()
}

fn blocks(analysis: &Analysis) -> impl Iterator<Item = Block> {
    let document = document(analysis);
    let plot = Block::Charts(Vec::from_iter(document.answer.and_then(|answer| answer.plot)));
    document
        .preface
        .into_iter()
        .chain(document.study)
        .chain(document.sections)
        .flat_map(|section| section.blocks)
        .chain([plot])
}

fn table(block: &Block, id: &str) -> Option<Vec<u8>> {
    match block {
        Block::Table(table) if table.id == id => Some(csv::table(table)),
        Block::Charts(charts) => {
            charts.iter().find(|chart| chart.id == id).map(|chart| csv::table(&Table::of_chart(chart)))
        }
        _ => None,
    }
}

fn drawing(block: &Block, id: &str) -> Option<Vec<u8>> {
    let Block::Charts(charts) = block else { return None };
    charts.iter().find(|chart| chart.id == id).map(|chart| svg(chart).into())
}

fn download(name: String, media_type: &str, bytes: &[u8]) {
    let reply = Reply::Download { name, media_type: media_type.into() };
    scope().post_message(&encode(&reply, &Uint8Array::from(bytes))).unwrap_throw();
}
