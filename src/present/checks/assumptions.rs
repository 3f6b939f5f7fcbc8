//! What was assumed, and what the record says of it.

use super::{at_headline, p_value, with_range};
use crate::charts::{Axis, Chart, Ink, Series, Style};
use crate::checks::assumptions::change::Change;
use crate::checks::assumptions::cycles::{Cycle, Pattern};
use crate::checks::verdict::rough_moment;
use crate::format;
use crate::present::context::Context;
use crate::present::document::Section;
use crate::present::table::{Cell, Table};
use crate::record::{Clock, DAY, Kind, Record};

/// One assumption: what it is, the evidence, and whether it stands. `None` if it could not be tested.
type Finding = (String, String, Option<bool>);

pub(super) fn section(context: &Context) -> Option<Section> {
    let analysis = context.analysis;
    let (assumptions, record) = (analysis.checks.assumptions.as_deref()?, analysis.events()?);
    let (unit, name) = format::time_unit(10.0 / record.rate());
    let (peaks, rate) = (assumptions.change_in_peaks.as_ref(), assumptions.change_in_rate.as_ref());
    let mut findings = vec![change("The size of the peaks is steady", peaks, record, |load| context.load(load))];
    if record.quantity.kind != Kind::Maxima {
        findings.push(change("The rate of events is steady", rate, record, |rate| {
            format!("{} per {name}", format::short(rate * unit, 2))
        }));
    }
    findings.extend(assumptions.cycles.iter().map(cycle));
    findings.extend(of_the_answer(context, record)?);

    let count = |wanted: Option<bool>| findings.iter().filter(|(.., holds)| *holds == wanted).count();
    let tested = findings.len() - count(None);
    let summary = match count(Some(false)) {
        0 => format!("None of the {tested} assumptions tested is in doubt."),
        1 => format!("One of the {tested} assumptions tested is in doubt."),
        doubts => format!("{doubts} of the {tested} assumptions tested are in doubt."),
    };
    let mut section = Section::new("assumptions", "The assumptions, checked").folded(summary);
    section.text(
        "An assumption is put in doubt only by evidence that is both beyond chance (a small p-value) and large enough to matter. A short \
         record can hide a fault: passing these checks does not prove that the loads are stationary.",
    );
    let row = |(assumption, evidence, holds): Finding| {
        let outcome = holds.map_or("Not tested", |holds| if holds { "Passes" } else { "In\u{A0}doubt" });
        vec![Cell::text(assumption), Cell::text(outcome), Cell::text(evidence)]
    };
    let header = ["Assumption", "Finding", "Evidence"];
    section.table(Table::new(
        "assumptions",
        "Each assumption against the record.",
        header,
        findings.into_iter().map(row),
    ));
    let caption = match record.len() < 80 {
        true => "The peaks through the record.".into(),
        false => format!(
            "The level of the {} peaks in successive stretches of equally many events.",
            context.side("largest", "lowest")
        ),
    };
    let of_peaks =
        peaks.map(|change| course(context, record, ("change-in-peaks", &caption), context.load_axis(), change, 1.0));
    let axis = Axis::linear(format!("Events per {name}")).from(0.0);
    let caption = "The rate of events in successive stretches of equal observed time.";
    let of_rate = rate.map(|change| course(context, record, ("change-in-rate", caption), axis, change, unit));
    section.charts(
        of_peaks.into_iter().chain(of_rate).chain(assumptions.cycles.iter().map(|cycle| profile(cycle, record))),
    );
    Some(section.finish(&[]))
}

fn change(assumption: &str, change: Option<&Change>, record: &Record, write: impl Fn(f64) -> String) -> Finding {
    let evidence = change.map_or("The record is too short.".into(), |change| {
        let [before, after] = change.levels.map(&write);
        let course = if change.is_step {
            format!("a step around {}", rough_moment(change.moment, record))
        } else {
            "a trend".into()
        };
        format!("The likeliest change is {course}, from {before} to {after}; {}.", p_value(change.p_value))
    });
    (assumption.into(), evidence, change.map(|change| !change.matters))
}

fn cycle(cycle: &Cycle) -> Finding {
    let swing = |pattern: &Pattern| format!("±{} ({})", format::percent(pattern.amplitude), p_value(pattern.p_value));
    let size = cycle.size.as_ref().map(|size| format!(", and the share of exceedances by {}", swing(size)));
    let evidence = format!("The rate swings by {}{}.", swing(&cycle.rate), size.unwrap_or_default());
    (format!("There is no cycle of a {}", cycle.period), evidence, Some(!cycle.matters()))
}

/// The findings that the verdict has already judged.
fn of_the_answer(context: &Context, record: &Record) -> Option<Vec<Finding>> {
    let analysis = context.analysis;
    let (checks, headline) = (&analysis.checks, analysis.headline()?);
    let (cross, answer) = (&checks.cross_check, context.load(headline.median?));
    let finding = |assumption: &str, evidence: Option<String>, codes: &[&str]| {
        let holds =
            evidence.as_ref().map(|_| !analysis.warnings.iter().any(|warning| codes.contains(&warning.code.as_str())));
        (assumption.to_owned(), evidence.unwrap_or("The fit that this needs gave no estimate.".into()), holds)
    };
    let shape = match record.quantity.kind {
        Kind::Maxima => cross.gev.as_ref().map(|gev| with_range(gev.parameters.shape, gev.shape_interval)),
        _ => cross.gpd.ok().map(|gpd| with_range(gpd.shape, gpd.shape_interval)),
    };
    let assumed = format::short(checks.models.first()?.1.law.shape, 2);
    let shape = shape.map(|shape| format!("ξ = {shape}, where the answer has {assumed}."));
    let other = at_headline(context, &cross.lifetime).and_then(|row| row.median).zip(cross.model);
    let other =
        other.map(|(median, model)| format!("The {} gives {}, against {answer}.", model.name(), context.load(median)));
    let without = checks
        .without_largest
        .map(|load| format!("Without it the answer is {}, against {answer}.", context.load(load)));
    let ratio = format::short(headline.horizon_days * DAY / record.exposure, 2);
    Some(vec![
        finding("The tail has the shape assumed", shape, &["heavy_tail", "light_tail"]),
        finding("The models broadly agree", other, &["heavy_tail", "light_tail", "models_disagree"]),
        finding("The most extreme peak does not decide the answer", without, &["one_peak", "unexplained_peak"]),
        finding(
            "The record is long enough",
            Some(format!("The horizon is {ratio} times the record.")),
            &["long_extrapolation"],
        ),
    ])
}

/// `factor` turns a level into the units of `axis`.
fn course(
    context: &Context,
    record: &Record,
    (id, caption): (&str, &str),
    axis: Axis,
    change: &Change,
    factor: f64,
) -> Chart {
    let (start, end) = (change.stretches[0][0], change.stretches[change.stretches.len() - 1][0]);
    let (time_axis, unit) = context.time_axis(record.spans[0].start, end);
    let [before, after] = change.levels;
    let fitted = match change.is_step {
        true => vec![[start, before], [change.moment, before], [change.moment, after], [end, after]],
        false => vec![[start, before], [end, after]],
    };
    let scaled = |&[time, level]: &[f64; 2]| [time / unit, level * factor];
    let (style, ink) = if change.matters { (Style::Line, Ink::Vermilion) } else { (Style::Dashed, Ink::Muted) };
    Chart::new(id, caption, time_axis, axis)
        .with(Series::new("Likeliest change", style, ink, fitted.iter().map(scaled)))
        .with(Series::new("Observed", Style::Points, Ink::Data, change.stretches.iter().map(scaled)))
}

fn profile(cycle: &Cycle, record: &Record) -> Chart {
    let (title, first, step) = match (cycle.period, record.quantity.clock) {
        ("day", Clock::Calendar) => ("Hour of the day", 1.0, 2.0),
        ("week", Clock::Calendar) => ("Day of the week, from Monday", 1.0, 1.0),
        (_, Clock::Calendar) => ("Month", 1.0, 1.0),
        ("day", Clock::Elapsed) => ("Hour, counted from the start", 1.0, 2.0),
        ("week", Clock::Elapsed) => ("Day, counted from the start", 1.0, 1.0),
        (_, Clock::Elapsed) => ("Month, counted from the start", 1.0, 1.0),
    };
    let series = |name: &str, ink: Ink, pattern: &Pattern| {
        let points = pattern
            .profile
            .iter()
            .zip(0..)
            .filter_map(|(share, phase)| Some([first + step * f64::from(phase), (*share)?]));
        Series::new(name, Style::LinePoints, ink, points)
    };
    let (id, caption) = (format!("cycle-{}", cycle.period), format!("The loads through the {}.", cycle.period));
    Chart::new(&id, caption, Axis::linear(title), Axis::linear("Multiple of the average").from(0.0))
        .with(series("Rate of events", Ink::Blue, &cycle.rate))
        .with_all(cycle.size.as_ref().map(|size| series("Share of exceedances", Ink::Vermilion, size)))
}
