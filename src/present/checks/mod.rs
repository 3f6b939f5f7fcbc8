//! The sections that put the answer to use, and say how far it can be trusted.

mod assumptions;
mod back_test;
mod block_maxima;
mod estimators;
mod questions;
mod reliability;
mod return_levels;
mod threshold;

pub(super) use return_levels::return_levels;

use super::context::Context;
use super::document::Section;
use super::table::{Cell, Table};
use crate::analysis::cross_checks::result::CrossLifetime;
use crate::charts::{Axis, Chart, Ink, Series, Style};
use crate::checks::law::Model;
use crate::checks::tail::diagnostics::Comparison;
use crate::format;
use crate::numeric::extent;
use crate::record::DAY;

pub(super) fn sections(context: &Context) -> Vec<Section> {
    let sections = [
        questions::section,
        reliability::section,
        assumptions::section,
        threshold::section,
        block_maxima::section,
        estimators::section,
        back_test::section,
    ];
    sections.into_iter().filter_map(|section| section(context)).collect()
}

/// Blue for the headline, vermilion for its cross-check, and green for a third model.
fn ink(context: &Context, model: Model) -> Ink {
    match model {
        Model::Paper | Model::Gumbel => Ink::Blue,
        Model::Gev if context.analysis.dependence.is_some() => Ink::Green,
        Model::Gpd | Model::Gev => Ink::Vermilion,
    }
}

/// "90% interval".
pub(super) fn interval_name(context: &Context) -> String {
    format!("{} interval", format::percent(context.analysis.settings.confidence.unwrap_or_default()))
}

/// "480 to 610", for loads in the file's sign.
pub(super) fn load_range(context: &Context, [low, high]: [f64; 2]) -> String {
    format!("{} to {}", rough(context, low), rough(context, high))
}

/// A load in the file's sign, with fewer digits the further it lies from the answer.
fn rough(context: &Context, load: f64) -> String {
    let law = context.analysis.checks.models.first().map(|(_, headline)| headline.law);
    let scales = law.map_or(0.0, |law| (context.signed(load) - law.location).abs() / law.scale);
    context.digits(load, if scales > 30.0 { -((scales / 3.0).log10().min(300.0) as i32) } else { 0 })
}

pub(super) fn range_cell(context: &Context, interval: Option<[f64; 2]>) -> Cell {
    Cell::text(interval.map_or(format::NO_VALUE.into(), |interval| load_range(context, interval)))
}

/// "0.12 (−0.03 to 0.31)".
fn with_range(value: f64, [low, high]: [f64; 2]) -> String {
    format!("{} ({} to {})", format::fixed(value, 2), format::fixed(low, 2), format::fixed(high, 2))
}

fn p_value(p: f64) -> String {
    if p < 0.001 { "p\u{A0}<\u{A0}0.001".into() } else { format!("p\u{A0}=\u{A0}{}", format::significant(p, 2)) }
}

/// "1 month" for a twelfth of a year, and any other length as usual.
fn block_length(days: f64) -> String {
    if (days - 30.44).abs() < 0.03 { "1 month".into() } else { format::duration(days * DAY) }
}

/// The row of a cross-check for the horizon that the answer is stated for.
pub(super) fn at_headline<'a>(context: &Context, rows: &'a [CrossLifetime]) -> Option<&'a CrossLifetime> {
    let days = context.analysis.headline()?.horizon_days;
    rows.iter().find(|row| (row.horizon_days / days - 1.0).abs() < 1e-9)
}

/// "a median 75-year maximum of 560 µε (90% interval 480 to 610)".
fn headline_in_words(context: &Context, rows: &[CrossLifetime]) -> Option<String> {
    let row = at_headline(context, rows)?;
    let interval = row.interval.map(|ends| format!(" ({} {})", interval_name(context), load_range(context, ends)));
    let (horizon, extreme) = (super::context::adjective(row.horizon_days * DAY), context.side("maximum", "minimum"));
    Some(format!("a median {horizon} {extreme} of {}{}", context.load(row.median?), interval.unwrap_or_default()))
}

fn lifetime_table(context: &Context, id: &str, model: Model, rows: &[CrossLifetime]) -> Table {
    let with_bootstrap = model == Model::Gpd;
    let row = |row: &CrossLifetime| {
        let mut cells = vec![Cell::text(format::duration(row.horizon_days * DAY))];
        cells.extend([context.load_cell(row.median), range_cell(context, row.interval)]);
        cells.extend(with_bootstrap.then(|| range_cell(context, row.bootstrap_interval)));
        cells.extend([context.load_cell(row.quantile_95), range_cell(context, row.quantile_95_interval)]);
        cells.extend([context.load_cell(row.mean), range_cell(context, row.mean_interval)]);
        cells
    };
    let header = ["Horizon", "Median", "Interval", "Bootstrap interval", "1 in 20", "Interval", "Mean", "Interval"];
    let header = header.into_iter().filter(|title| with_bootstrap || !title.starts_with("Bootstrap"));
    let subject = context.titled(&format!(
        "The {} over each horizon by the {}",
        context.side("maximum", "minimum"),
        model.name()
    ));
    let caption = format!("{subject}, with {}s by profile likelihood.", interval_name(context));
    Table::new(id, caption, header, rows.iter().filter(|row| row.quantile_95.is_some()).map(row))
}

/// Observed loads against those of each named model, over the line on which they would agree.
fn quantile_chart(context: &Context, id: &str, caption: &str, models: &[(&str, Ink, &[Comparison])]) -> Chart {
    let points = |comparisons: &[Comparison]| -> Vec<[f64; 2]> {
        comparisons.iter().map(|point| [point.model_load, point.load].map(|load| context.signed(load))).collect()
    };
    let ends = extent(models.iter().flat_map(|(.., comparisons)| points(comparisons)).flatten());
    Chart::new(id, caption, Axis::linear(context.titled("Model")), Axis::linear(context.titled("Observed")))
        .with(Series::new("Agreement", Style::Dashed, Ink::Muted, ends.map(|load| [load, load])))
        .with_all(
            models.iter().map(|&(name, ink, comparisons)| Series::new(name, Style::Points, ink, points(comparisons))),
        )
}
