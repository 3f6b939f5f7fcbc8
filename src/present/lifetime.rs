//! The lifetime maximum for each horizon, and what θ does to it (Table 2).

use super::context::{Context, adjective};
use super::document::Section;
use super::table::{Cell, Table};
use crate::analysis::result::{LifetimeRow, ThetaEffect};
use crate::charts::{Axis, Chart, Ink, Series, Style};
use crate::format;
use crate::model::lifetime::Maximum;
use crate::model::pipeline::Estimate;
use crate::numeric::evenly;
use crate::record::DAY;

const EQUATIONS: &[(&str, &str)] = &[
    ("Eq. 35", r"F(x) = {\hat F(x)}^θ"),
    ("Eq. 43", r"u_r = \hat u − \frac 1 α ln \frac 1 θ + \frac 1 α ln r \quad \text{for r periods}"),
];

pub(super) fn section(context: &Context) -> Option<Section> {
    let analysis = context.analysis;
    if analysis.period_maximum.is_none() && analysis.estimate.is_none() {
        return None;
    }
    let mut section = Section::new("lifetime", format!("The lifetime {}", context.side("maximum", "minimum")));
    if let Some((estimate, headline)) = analysis.estimate.zip(analysis.headline()) {
        section.text(in_words(context, estimate, headline.horizon_days * DAY));
        section.charts([distribution(context, estimate, headline.horizon_days * DAY)]);
        section.table(horizons(context)).table(theta_effect(context));
    }
    section.controls([context.field("horizons", "Horizons", "such as 1y,50y")]);
    Some(section.finish(EQUATIONS))
}

fn in_words(context: &Context, estimate: Estimate, horizon: f64) -> String {
    let step = estimate.over(horizon).median() - estimate.over(horizon / 10.0).median();
    let mut text = format!(
        "Clustering shortens the horizon in effect: {} with θ = {} count as {} of independent events. The last \
         tenfold step in the horizon moves the median by {}.",
        format::duration(horizon),
        format::fixed(estimate.theta, 2),
        format::duration(horizon * estimate.theta),
        context.load(step),
    );
    if let Maximum::Frechet { shape: ..=2.0, .. } = estimate.period_maximum {
        let missing = if estimate.period_maximum.mean().is_some() { "c.o.v. does" } else { "mean and the c.o.v. do" };
        text += &format!(" This Fréchet tail is so heavy that the {missing} not exist; a dash marks the place.");
    }
    text
}

/// The density of `maximum` over its central range, in the file's sign.
pub(super) fn density(context: &Context, maximum: Maximum) -> impl Iterator<Item = [f64; 2]> {
    let loads = evenly(-2.2, 5.5, 90).map(move |variate| maximum.at_reduced_variate(variate));
    loads.map(move |load| [context.signed(load), maximum.density(load)])
}

fn distribution(context: &Context, estimate: Estimate, horizon: f64) -> Chart {
    let subject = format!("{} {}", adjective(horizon), context.side("maximum", "minimum"));
    let axes = (Axis::linear(context.titled(&subject)), Axis::linear("Probability density").from(0.0));
    let independent = (estimate.theta < 1.0).then(|| density(context, estimate.with_theta(1.0).over(horizon)));
    let name = format!("θ = {}", format::fixed(estimate.theta, 2));
    Chart::new(
        "lifetime-distribution",
        format!("The distribution of the {subject}, with and without dependence."),
        axes.0,
        axes.1,
    )
    .with(Series::new(name, Style::Line, Ink::Blue, density(context, estimate.over(horizon))))
    .with_all(independent.map(|curve| Series::new("Independent, θ = 1", Style::Dashed, Ink::Muted, curve)))
}

fn horizons(context: &Context) -> Table {
    let row = |row: &LifetimeRow| {
        vec![
            Cell::text(format::duration(row.horizon_days * DAY)),
            context.load_cell(row.median),
            context.load_cell(row.mean),
            Cell::significant(row.cov, 2),
            context.load_cell(row.quantile_95),
        ]
    };
    let caption = context.titled(&format!("The {} over each horizon", context.side("maximum", "minimum"))) + ".";
    Table::new(
        "lifetime",
        caption,
        ["Horizon", "Median", "Mean", "c.o.v.", "1 in 20"],
        context.analysis.lifetime.iter().map(row),
    )
}

fn theta_effect(context: &Context) -> Table {
    let analysis = context.analysis;
    let rows = analysis.theta_effect.chunks((analysis.theta_effect.len() / analysis.lifetime.len()).max(1));
    let thetas = rows.clone().next().unwrap_or_default().iter();
    let header = thetas.flat_map(|cell| [format!("Mean, θ = {}", format::short(cell.theta, 2)), "c.o.v.".into()]);
    let row = |cells: &[ThetaEffect]| {
        let figures = cells.iter().flat_map(|cell| [context.load_cell(cell.mean), Cell::significant(cell.cov, 3)]);
        std::iter::once(Cell::text(format::duration(cells[0].horizon_days * DAY))).chain(figures).collect()
    };
    let caption = context.titled("The effect of θ on the mean") + " and the c.o.v.";
    Table::new("table-2", caption, std::iter::once("Horizon".into()).chain(header), rows.map(row)).labelled("Table 2")
}
