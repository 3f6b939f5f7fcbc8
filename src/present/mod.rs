//! [`Analysis`] → [`Document`]: the words, charts, tables and controls, one file a section.

mod annual;
mod answer;
mod arrivals;
mod bridge;
mod change;
mod chart_table;
mod checks;
mod combination;
mod context;
mod dependence;
mod document;
mod durations;
mod events;
mod exclusions;
mod glossary;
mod grid;
mod import;
mod lab;
mod largest;
mod levels;
mod lifetime;
mod math;
mod method;
mod metocean;
mod period;
mod pickers;
mod printed;
mod question;
mod recommended;
mod record;
pub(crate) mod study;
mod table;
#[cfg(test)]
mod tests;
mod timeline;

pub(crate) use document::{Answer, Basis, Block, Control, Document, Equation, Fact, Input, Section};
#[cfg(feature = "page")]
pub(crate) use document::{Picker, Tab, Thumbnail};
#[cfg(feature = "page")]
pub(crate) use pickers::polygon;
pub(crate) use question::question_asked;
pub(crate) use table::{Cell, Detail, Table};
#[cfg(feature = "page")]
pub(crate) use table::{Toggle, Toggles};

use self::context::Context;
use crate::analysis::Analysis;
use crate::format;
use crate::record::Load;
use crate::settings::{Example, Scope, Value, View};

type Part = fn(&Context) -> Option<Section>;

#[rustfmt::skip]
const VIEWS: [(View, &str, &[Part]); 5] = [
    (View::Answer, "Answer", &[
        bridge::code::section, bridge::section, combination::section, durations::section, annual::selected, study::curves, levels::section,
        metocean::associated::section, metocean::waves::section, metocean::wind::section, metocean::contour::corners,
        annual::plot::section, change::section,
    ]),
    (View::Record, "Record", &[
        bridge::governing::section, bridge::cleaning::section, bridge::cleaning::list, record::section, largest::section,
        change::history::section, import::section, import::settings,
    ]),
    (View::Paper, "The paper’s method", &[
        events::section, printed::section, dependence::section, arrivals::section, period::section, lifetime::section,
        checks::estimators::section,
    ]),
    (View::Checks, "Checks", &[
        checks::assumptions::section, change::residuals::section, levels::every_model, recommended::section, checks::threshold::section,
        checks::block_maxima::section, annual::lp3_as_a_check, annual::l_moments_as_a_check, checks::back_test::section,
    ]),
    (View::Design, "Design", &[checks::reliability::section, checks::values::section, checks::questions::section]),
];

fn sections(context: &Context, wanted: &dyn Fn(View) -> bool) -> Vec<Section> {
    let parts = VIEWS.iter().filter(|(view, ..)| wanted(*view)).flat_map(|(.., parts)| *parts);
    parts.filter_map(|part| part(context)).collect()
}

/// Everything, for the report and the terminal.
pub(crate) fn document(analysis: &Analysis) -> Document {
    let context = &Context::new(analysis);
    Document {
        title: title(analysis),
        preface: lab::section(context),
        study: study::section(context),
        answer: answer::answer(context, true),
        error: analysis.results.failure.clone(),
        sections: sections(context, &|_| true).into_iter().filter(|section| section.id != import::SETTINGS).collect(),
        ..Document::default()
    }
}

/// The answer's plot alone.
pub(crate) fn plot(analysis: &Analysis) -> Option<crate::charts::Chart> {
    levels::chart(&Context::new(analysis), analysis.headline()?)
}

/// Only what the open view shows.
pub(crate) fn page(analysis: &Analysis) -> Document {
    let (context, given, failure) = (&Context::new(analysis), &analysis.given, analysis.results.failure.as_ref());
    let has = |view: View| match view {
        View::Answer => true,
        View::Record => analysis.import.is_some() || analysis.prepared.is_some(),
        View::Paper => analysis.results.overview.is_some() || analysis.results.paper.is_some(),
        View::Checks => analysis.prepared.is_some() && analysis.results.outcomes.headline.is_some(),
        View::Design => analysis.headline().is_some(),
    };
    let open = given.view.filter(|view| has(*view)).unwrap_or(View::Answer);
    let mut document = Document {
        title: title(analysis),
        preface: (open == View::Answer).then(|| lab::section(context).or_else(|| bridge::preface(context))).flatten(),
        error: failure.cloned(),
        basis: basis(analysis),
        description: description(context),
        progress: study::progress(context),
        ways_out: failure
            .iter()
            .flat_map(|error| &error.remedies)
            .filter_map(|remedy| remedy.action(&analysis.settings))
            .collect(),
        ..Document::default()
    };
    if given.lesson.is_some()
        && given.view.is_none()
        && document.preface.as_ref().is_some_and(|preface| preface.id == "lab")
    {
        return document;
    }
    let tab = |&(view, label, _): &(View, &str, _)| document::Tab {
        view: view.write(),
        label: label.into(),
        is_open: view == open,
    };
    document.tabs = VIEWS.iter().filter(|(view, ..)| has(*view)).map(tab).collect();
    document.answer = answer::answer(context, open == View::Answer);

    if matches!(open, View::Answer | View::Record) {
        (document.pickers, document.offers) = (
            pickers::pickers(context),
            [study::offers(context), annual::offers(context), metocean::offers(context)].concat(),
        );
    }
    match open {
        View::Answer => document.study = study::section(context),
        _ => document.pickers.extend(study::picker(context)),
    }
    // With no answer, the record is where the trouble can be mended.
    document.sections =
        sections(context, &|view| view == open || (open, view) == (View::Answer, View::Record) && failure.is_some());
    document
}

fn basis(analysis: &Analysis) -> Basis {
    let chosen = analysis.automatic.filter(|key| key.scope == Scope::Reading || key.name == "load_type");
    let is_untimed = analysis.settings.time.as_deref() == Some("none");
    let range = analysis.prepared.as_ref().map_or([1.0; 2], |prepared| prepared.preparation.range().map(Load::number));
    let columns = analysis.columns();
    Basis {
        column: analysis.column.clone(),
        shared_unit: analysis.study.as_ref().and_then(|_| analysis.written.shared_unit(&columns)),
        columns,
        in_force: chosen
            .pairs()
            .filter(|(key, _)| *key != "interval" || is_untimed)
            .map(|(key, text)| (key.into(), text))
            .collect(),
        size: range[0].abs().max(range[1].abs()),
    }
}

fn description(context: &Context) -> Option<String> {
    let analysis = context.analysis;
    if let Some(study) = analysis.study.as_ref().filter(|study| !study.kind.has_a_whole()) {
        return Some(format!("a table of {}", study.cases.len()));
    }
    let (summary, ranking) = (&analysis.prepared.as_ref()?.preparation.summary, analysis.results.ranking.as_ref()?);
    let extreme = context.loads.exact(context.signed(ranking.largest()), 5);
    let (readings, side) = (format::counted(summary.values, "reading"), context.side("up", "down"));
    Some(format!("{}, {readings}, {side} to {extreme}", analysis.quantity.name))
}

fn title(analysis: &Analysis) -> String {
    match (analysis.given.example, &analysis.files[..]) {
        (Some(Example::Paper), _) => "The paper’s example: Bridge 1-791".into(),
        (Some(Example::Bridge), _) => "Simulated bridge record".into(),
        (Some(Example::Traffic), _) => "Simulated traffic on a bridge".into(),
        (Some(Example::Offshore), _) => "A simulated offshore site".into(),
        (Some(Example::Flood), _) => "Big Sandy River at Bruceton, Tennessee (data: US Geological Survey)".into(),
        (Some(Example::Lab), _) => "Classroom lab: a simulated record".into(),
        (None, []) => "No record".into(),
        (None, [first, rest @ ..]) if rest.len() > 2 => format!("{} and {} more files", first.name, rest.len()),
        (None, files) => files.iter().map(|file| file.name.as_str()).collect::<Vec<_>>().join(", "),
    }
}
