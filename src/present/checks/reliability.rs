//! The failure probability and the reliability index against service life (Eqs. 1 and 2).

use super::{ink, interval_name};
use crate::analysis::cross_checks::result::ServiceLife;
use crate::charts::{Axis, Chart, Ink, Series, Style};
use crate::checks::reliability::{INDICES, Reliability};
use crate::format;
use crate::present::context::Context;
use crate::present::document::Section;
use crate::present::table::{Cell, Table};
use crate::record::{DAY, Tail};

const EQUATIONS: &[(&str, &str, &str)] = &[
    (
        "Eq. 2",
        r"P_f = P(R − D − L_{\text{max}, t} < 0)",
        "P is a probability, f stands for failure, and L is the live load’s maximum over the life t.",
    ),
    ("Index", r"β = −Φ^{−1} (P_f)", "Φ is the standard normal CDF."),
];

pub(super) fn section(context: &Context) -> Option<Section> {
    let checks = &context.analysis.checks;
    let horizon = context.analysis.headline()?.horizon_days * DAY;
    let rows = [&checks.reliability, &checks.cross_check.reliability];
    let longest = rows.map(|rows| rows.iter().max_by(|a, b| a.horizon_days.total_cmp(&b.horizon_days)));
    let findings = checks
        .service_life
        .iter()
        .zip(longest)
        .filter_map(|(life, row)| Some(format!("{} ({})", index(row?), life.model.name())));
    let findings: Vec<String> = findings.collect();
    let summary = match findings.is_empty() {
        true => "Give a resistance and a dead load to get the failure probability and β.".into(),
        false => format!("Over {}, β is {}.", format::duration(horizon), findings.join(" and ")),
    };
    let mut section = Section::new("reliability", "Reliability").folded(summary);
    let mut text = "The structure fails if the dead load D and the lifetime live load together pass the resistance R. \
                    Give each in the units of the record: as a number, or as normal:mean:cov or lognormal:mean:cov. \
                    R is taken not to age."
        .to_owned();
    if context.analysis.quantity.tail == Tail::Lower {
        text += " For this lower tail they take the record’s sign, and failure is a total below R.";
    }
    section.text(text).controls([
        context.field("resistance", &context.titled("Resistance R"), "such as lognormal:1200:0.12"),
        context.field("dead", &context.titled("Dead load D"), "such as normal:300:0.1"),
        context.slider("target_beta", "Target β", [1.0, 6.0], 0.1),
    ]);
    if let Some(first) = checks.service_life.first() {
        section.list(checks.service_life.iter().zip(longest).map(|(life, row)| in_words(context, life, row)));
        section.charts([chart(context, first.target_beta, horizon)]).table(table(context));
    }
    Some(section.finish(EQUATIONS))
}

fn written(beta: f64) -> String {
    match INDICES {
        [least, _] if beta <= least => format!("under {}", format::fixed(least, 0)),
        [_, most] if beta >= most => format!("over {}", format::fixed(most, 0)),
        _ => format::fixed(beta, 2),
    }
}

fn index(row: &Reliability) -> String {
    written(row.beta.unwrap_or(INDICES[usize::from(row.failure_probability < 0.5)]))
}

fn in_words(context: &Context, life: &ServiceLife, longest: Option<&Reliability>) -> String {
    let (name, target) = (life.model.name(), format::short(life.target_beta, 3));
    let meets = |row: &Reliability| row.beta.map_or(row.failure_probability < 0.5, |beta| beta >= life.target_beta);
    let after = |row: &Reliability| format::duration(row.horizon_days * DAY);
    let mut text = match (life.days, life.curve.first().zip(life.curve.last())) {
        (Some(days), _) => format!("{name}: β falls to the target of {target} after {}.", format::duration(days * DAY)),
        (None, Some((_, last))) if meets(last) => {
            format!("{name}: β is still above the target of {target} after {}.", after(last))
        }
        (None, Some((first, _))) if !meets(first) => {
            format!("{name}: β is below the target of {target} even for {}.", after(first))
        }
        _ => format!("{name}: R − D lies too often short of the threshold for this model to give a service life."),
    };
    if let Some((row, [low, high])) = longest.and_then(|row| Some((row, row.beta_interval?))) {
        let (low, high) = (written(low), written(high));
        text +=
            &format!(" At {}, the {} of the live load puts β at {low} to {high}.", after(row), interval_name(context));
    }
    text
}

fn chart(context: &Context, target: f64, horizon: f64) -> Chart {
    let (unit, name) = format::time_unit(horizon);
    let curve = |life: &ServiceLife| {
        let points = life.curve.iter().filter_map(|row| Some([row.horizon_days * DAY / unit, row.beta?]));
        Series::new(life.model.name(), Style::Line, ink(context, life.model), points)
    };
    let axes = (Axis::log(format!("Service life ({name}s)")), Axis::linear("Reliability index β"));
    let chart = Chart::new("reliability-index", "The reliability index against service life.", axes.0, axes.1)
        .with_all(context.analysis.checks.service_life.iter().map(curve));
    if chart.series.is_empty() { chart } else { chart.with(Series::horizontal("Target", Ink::Data, target)).wide() }
}

fn table(context: &Context) -> Table {
    let checks = &context.analysis.checks;
    let columns =
        |life: &ServiceLife| ["Failure probability", "β"].map(|title| format!("{title}, {}", life.model.name()));
    let cells = |row: Option<&Reliability>| {
        let write = |probability: f64| {
            if probability < 1e-15 { "under 1e−15".into() } else { format::significant(probability, 2) }
        };
        let beta = row.map_or(Cell::text(format::NO_VALUE), |row| Cell { text: index(row), value: row.beta });
        [Cell::written(row.map(|row| row.failure_probability), write), beta]
    };
    let row = |row: &Reliability| {
        let other = checks.cross_check.reliability.iter().find(|other| other.horizon_days == row.horizon_days);
        let figures = [Some(row), other].into_iter().take(checks.service_life.len()).flat_map(cells);
        std::iter::once(Cell::text(format::duration(row.horizon_days * DAY))).chain(figures).collect()
    };
    let header = std::iter::once("Service life".into()).chain(checks.service_life.iter().flat_map(columns));
    Table::new(
        "reliability",
        "The failure probability and β for each service life.",
        header,
        checks.reliability.iter().map(row),
    )
}
