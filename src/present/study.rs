//! The table of a study's cases, and their curves on one plot.

use super::checks::interval_name;
use super::checks::reliability::capacity_controls;
use super::context::Context;
use super::document::{Control, Fact, Picker, Section, Thumbnail, fact};
use super::pickers::polygon;
use super::question::Question;
use super::table::{Cell, Table};
use super::{exclusions, metocean};
use crate::analysis::Analysis;
use crate::analysis::studies::{Case, Kind, Study, Summary};
use crate::charts::{Axis, Chart, Ink, Series, Style};
use crate::finding::Trust;
use crate::format;
use crate::ingest::SUM;
use crate::record::Tail;
use crate::settings::{Action, Ask, Resistance, Settings, Variable};
use crate::units::Conversion;

const MOST_CURVES: usize = 12;

pub(super) fn thumbnail(context: &Context, case: &Case) -> Thumbnail {
    let points = case.summary.as_ref().map(|summary| polygon(&summary.outline)).unwrap_or_default();
    Thumbnail { value: case.name(), label: case.name(), is_chosen: case.name() == context.analysis.column, points }
}

fn name_cell(kind: Kind, case: &Case) -> Cell {
    let window = case.settings.moving.as_ref().filter(|_| kind == Kind::Durations).and_then(|moving| moving.window());
    Cell { text: case.name(), ..window.map(Cell::period).unwrap_or_default() }
}

/// For the views that do not show the table.
pub(super) fn picker(context: &Context) -> Option<Picker> {
    let study = context.analysis.study.as_ref().filter(|study| study.kind != Kind::Angles)?;
    let options = study.cases.iter().map(|case| thumbnail(context, case)).collect();
    Some(Picker { key: "channel".into(), label: study.kind.noun().into(), options })
}

/// The ways into a table, where there is none.
pub(super) fn offers(context: &Context) -> Vec<Action> {
    let analysis = context.analysis;
    let Some(import) =
        analysis.import.as_ref().filter(|_| analysis.written.channels.is_none() && analysis.study.is_none())
    else {
        return Vec::new();
    };
    let has_columns =
        import.files.first().is_some_and(|file| !file.offered_columns.is_empty()) && analysis.given.example.is_none();
    let offers =
        [(has_columns, "All columns at once", "all"), (analysis.files.len() > 1, "Compare the files", "files")];
    offers
        .into_iter()
        .filter(|(applies, ..)| *applies)
        .map(|(_, label, value)| Action::new(label, "channels", value))
        .collect()
}

pub(super) fn verdict(case: &Case) -> &'static str {
    case.summary.as_ref().map_or("Computing", |summary| {
        if summary.row.error.is_some() { "No answer" } else { summary.row.trust.in_words() }
    })
}

pub(super) fn progress(context: &Context) -> Option<(f64, Option<Action>)> {
    let study = context.analysis.study.as_ref()?;
    let left = Some(study.pending().count()).filter(|left| *left > 0)?;
    let way_out = context.analysis.import.as_ref().and(ways_out(context, study).into_iter().next());
    Some((1.0 - left as f64 / study.cases.len() as f64, way_out))
}

pub(super) fn section(context: &Context) -> Option<Section> {
    let (analysis, study) = (context.analysis, context.analysis.study.as_ref()?);
    match study.kind {
        Kind::Sectors | Kind::Months => return metocean::classes::section(context, study),
        Kind::Angles => return Some(metocean::contour::section(context, study)),
        _ => {}
    }
    let (noun, ranked) = (study.kind.noun(), study.ranked());
    let has_resistance = ranked.iter().any(|case| case.settings.resistance.is_some());
    let ask = analysis.given.ask.filter(|ask| *ask != Ask::Beta).unwrap_or(Ask::Lifetime);
    let heading = Question::new(context, ask).map_or("Figure".into(), |question| question.heading());
    let header = [
        noun.into(),
        "Tail".into(),
        heading.replace("maximum", "extreme").replace("minimum", "extreme"),
        interval_name(context),
        "Unit".into(),
    ];
    let has_dead = has_resistance && ranked.iter().any(|case| case.settings.dead.is_some());
    let of_capacity = [("Mean R", has_resistance), ("Mean D", has_dead), ("β", has_resistance)];
    let of_capacity = of_capacity.into_iter().filter(|(_, is_shown)| *is_shown).map(|(name, _)| name.into());
    let code = analysis.settings.code.filter(|_| study.kind == Kind::Sections);
    let header = header
        .into_iter()
        .chain(code.map(|code| format!("Site over {}", code.title())))
        .chain(of_capacity)
        .chain(["Verdict".into()]);
    let row = |case: &&Case| {
        let waiting = Summary::default();
        let Summary { row, figure, loads, code: found, .. } = case.summary.as_deref().unwrap_or(&waiting);
        let mut cells = vec![
            name_cell(study.kind, case),
            Cell::text(case.summary.as_ref().map_or("", |_| if row.tail == Tail::Upper { "Upper" } else { "Lower" })),
            Cell::of_load(figure.map(|figure| figure.value), |load| loads.digits(load, 0)),
            Cell::of_loads(figure.and_then(|figure| figure.interval), |ends| loads.range(ends)),
            Cell::text(&row.unit),
        ];
        cells.extend(
            code.map(|_| Cell::fixed(found.as_ref().and_then(|found| found.ratio).map(|ratio| ratio.value), 2)),
        );
        let mean = |mean: Option<f64>| Cell::written(mean, |mean| format::short(mean, 5));
        cells.extend(has_resistance.then(|| mean(case.settings.resistance.map(Resistance::mean))));
        cells.extend(has_dead.then(|| mean(case.settings.dead.map(Variable::mean))));
        cells.extend(has_resistance.then(|| Cell::written(row.beta, format::index)));
        cells.into_iter().chain([Cell::text(verdict(case))]).collect()
    };
    let order = match (has_resistance, ranked.iter().all(|case| case.settings.resistance.is_some())) {
        _ if !study.kind.is_ranked() => "Each row is fitted on its own",
        (false, _) if code.is_some() => "The largest ratio to the code comes first",
        (false, _) => "The largest figure comes first",
        (_, true) => "The lowest β governs, and comes first. A verdict is on the figure, not on the structure",
        (_, false) => "The lowest β comes first, but one with no resistance may be weaker still",
    };
    let caption_if_sorted = format!("The analysis that follows is of “{}”.", analysis.column);
    let caption = format!("{order}. {caption_if_sorted}");
    let openers = ranked.iter().map(|case| thumbnail(context, case)).collect();
    let mut section = Section::new("gauges", format!("Every {}", noun.to_lowercase()));
    section.table(Table {
        openers,
        caption_if_sorted,
        ..Table::new("gauges", caption, header, ranked.iter().map(row))
    });
    let warned = analysis.warnings().into_iter().zip(&analysis.findings);
    for (warning, finding) in warned.filter(|(warning, _)| warning.code == "columns_left_out") {
        section.text(warning.message);
        let add = finding.remedies().into_iter().filter_map(|remedy| remedy.action(&analysis.written));
        section.actions(add.filter(|_| analysis.import.is_some()));
    }
    if analysis.given.ask == Some(Ask::Beta) {
        let [resistance, dead] = capacity_controls(context);
        let shared_unit = analysis.written.shared_unit(&analysis.columns()).unwrap_or_default();
        let of = |like: &Control, name: &str, label: &str, unit: &str| {
            let label = format::titled(label, unit);
            Control { key: format!("{}@{name}", like.key), label, ..like.clone() }
        };
        let shared = [(&resistance, "Resistance, unless given below"), (&dead, "Dead load, unless given below")];
        section.controls(shared.map(|(like, label)| of(like, "", label, &shared_unit)));
        section.controls(analysis.columns().iter().map(|column| {
            let label = format!("Resistance of {}", column.name);
            of(&resistance, &column.name, &label, &column.units(&analysis.written).shown)
        }));
    }
    section.controls(super::combination::controls(context, study));
    section.actions(ways_out(context, study).into_iter().filter(|_| analysis.import.is_some()));
    Some(section)
}

fn ways_out(context: &Context, study: &Study) -> Vec<Action> {
    let (analysis, open) = (context.analysis, &context.analysis.column);
    if analysis.written.independent_sum.is_some() {
        return vec![Action::new("Remove the sum", "independent_sum", "")];
    } else if study.kind == Kind::Files {
        return vec![Action::of("Join the files", &[("channels", ""), ("channel", "")])];
    } else if study.kind == Kind::Angles {
        return vec![metocean::contour::way_out()];
    } else if study.kind.has_a_whole() {
        return metocean::classes::ways_out(context);
    } else if study.kind.is_derived() {
        let key = if study.kind == Kind::Sections { "at" } else { "moving" };
        let own = analysis.given.get(key).unwrap_or_default();
        return vec![Action::of(format!("Show {open} alone"), &[(key, &own), ("channel", "")])];
    }
    let is_sum = |name: &str| analysis.written.combine.is_some() && name == SUM;
    let others = Vec::from_iter(study.cases.iter().map(Case::name).filter(|name| name != open && !is_sum(name)));
    let mut alone = vec![("channels", ""), ("channel", "")];
    alone.extend([("value", open.as_str()), ("combine", "")].into_iter().filter(|_| !is_sum(open)));
    let without = match is_sum(open) {
        true => Action::of("Remove the sum", &[("combine", ""), ("channel", "")]),
        false => Action::of(format!("Leave out {open}"), &[("channels", &others.join(",")), ("channel", "")]),
    };
    let can_list = !others.is_empty() && !others.iter().any(|name| name.contains(','));
    [Action::of(format!("Show {open} alone"), &alone)].into_iter().chain(can_list.then_some(without)).collect()
}

/// What was given for each, and the worst that was found, for the report.
pub(crate) fn notes(analysis: &Analysis) -> Vec<String> {
    let note = |case: &Case| {
        let (own, summary) = (&case.settings, case.summary.as_ref()?);
        let capacity = capacity(own, &summary.loads).map(|Fact { label, value }| format!("{label} {value}."));
        let left_out = own.exclude.as_ref().map(|_| exclusions::facts(&case.record()));
        let left_out = left_out.into_iter().flatten().map(|Fact { label, value }| format!("{label}: {value}."));
        let worst = summary.row.error.as_ref().map(|error| &error.message).or(summary
            .row
            .warnings
            .first()
            .map(|warning| &warning.message));
        let worst = worst.filter(|_| summary.row.trust == Trust::Unfit).cloned();
        let parts = Vec::from_iter(capacity.chain(left_out).chain(worst));
        (!parts.is_empty()).then(|| format!("{}: {}", case.name(), parts.join(" ")))
    };
    analysis
        .study
        .iter()
        .filter(|study| !study.kind.has_a_whole())
        .flat_map(|study| study.ranked())
        .filter_map(note)
        .collect()
}

/// R and D, where they are given.
pub(crate) fn capacity(given: &Settings, loads: &format::Loads) -> impl Iterator<Item = Fact> + use<> {
    let resistance =
        given.resistance.map(|Resistance { variable, zero }| fact("Resistance", in_words(variable, zero, loads)));
    resistance.into_iter().chain(given.dead.map(|dead| fact("Dead load", in_words(dead, 0.0, loads))))
}

/// "1200 kN, lognormal, c.o.v. 12%", for a variable that is measured from `zero`.
pub(super) fn in_words(variable: Variable, zero: f64, loads: &format::Loads) -> String {
    let scatter = match variable {
        Variable::Fixed(_) => String::new(),
        Variable::Normal { cov, .. } => format!(", normal, c.o.v. {}", format::percent(cov)),
        Variable::Lognormal { cov, .. } => format!(", lognormal, c.o.v. {}", format::percent(cov)),
    };
    let load = |load: f64| loads.with_unit(format::short(load, 6));
    let origin = (zero != 0.0 && !scatter.is_empty()).then(|| format!(" of its distance from {}", load(zero)));
    load(zero + variable.mean()) + &scatter + &origin.unwrap_or_default()
}

pub(super) fn curves(context: &Context) -> Option<Section> {
    let (analysis, horizon) = (context.analysis, context.horizon()?);
    let summaries = analysis
        .study
        .as_ref()
        .filter(|study| !study.kind.has_a_whole())?
        .ranked()
        .into_iter()
        .filter_map(|case| case.summary.as_deref());
    let conversion = |summary: &Summary| Conversion::between(&summary.row.unit, &analysis.quantity.unit);
    let alike = Vec::from_iter(summaries.filter_map(|summary| Some((summary, conversion(summary)?))).take(MOST_CURVES));
    let (unit, name) = format::time_unit(horizon);
    let line = |(place, (summary, conversion)): (usize, &(&Summary, Conversion))| {
        let style = if place < Ink::CYCLE.len() { Style::Line } else { Style::Dashed };
        Series::new(
            &summary.row.name,
            style,
            Ink::CYCLE[place % Ink::CYCLE.len()],
            summary.curve.iter().map(|&(period, level)| [period / unit, level.converted(*conversion).number()]),
        )
    };
    let which = match analysis.study.as_ref()?.kind {
        kind if kind.is_derived() => format!("each {}", kind.noun().to_lowercase()),
        _ => format!("those that measure what “{}” does", analysis.column),
    };
    let caption = format!(
        "The return levels of {which}{}: those {} {}.",
        if alike.len() == MOST_CURVES { ", up to twelve" } else { "" },
        context.exceeded(),
        context.once_in_each_period()
    );
    let chart = Chart::new(
        "gauge-levels",
        caption,
        Axis::log(format!("Return period ({name}s)")),
        Axis::linear(context.titled("Level")),
    );
    let mut section = Section::new("compared", "Compared");
    section.charts([chart.with_all(alike.iter().enumerate().map(line)).wide()]);
    (alike.len() > 1).then_some(section)
}
