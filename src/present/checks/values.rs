//! The values that codes name, each with its definition and its source.

use super::reliability::index_name;
use super::{interval_name, range_cell};
use crate::design::figures::Figure;
use crate::design::target::design_chance;
use crate::format;
use crate::present::context::Context;
use crate::present::document::Section;
use crate::present::table::{Cell, Table};
use crate::settings::LoadType;

pub(in crate::present) fn section(context: &Context) -> Option<Section> {
    let (analysis, headline) = (context.analysis, context.analysis.headline()?);
    let (values, life) = (headline.design.values(), format::duration(headline.horizon()));
    let target = format::short(values.target_beta, 3);
    let load = |name: &str, figure: Option<Figure>, definition: &str| {
        let (value, interval) = (figure.map(|figure| figure.value), figure.and_then(|figure| figure.interval));
        vec![
            Cell::text(context.titled(name)),
            context.load_cell(value),
            range_cell(context, interval),
            Cell::text(definition),
        ]
    };
    let factor = |name: &str, value: Option<f64>, definition: &str| {
        vec![Cell::text(name), Cell::fixed(value, 2), Cell::text(""), Cell::text(definition)]
    };
    let reference = headline.design.target().period;
    let (beta, period) = headline.design.target().of_design(headline.horizon());
    let (chance, period) = (format::percent(design_chance(beta)), format::duration(period));
    let converted = reference.map(|own| format!(", which is {target} in {} converted", format::duration(own)));
    let is_traffic = analysis.settings.load_type.is_none_or(|load_type| load_type == LoadType::Traffic);
    let mut rows = vec![
        load(
            "Characteristic, annual",
            values.characteristic_annual,
            "An annual probability of 2%: EN 1990, for snow and wind.",
        ),
        load(
            "Characteristic, traffic",
            values.characteristic_50_years,
            "A chance of 5% in 50 years: EN 1991-2, for road traffic.",
        ),
        load(
            "Design value",
            values.design_value,
            &format!(
                "A chance of Φ(−0.7 β) = {chance} in {period}, for β = {}{}: EN 1990, Annex C.",
                format::short(beta, 3),
                converted.unwrap_or_default()
            ),
        ),
        factor(
            "Partial factor",
            values.partial_factor,
            &format!(
                "The design value over the {} characteristic value, before any factor for the model.",
                if is_traffic { "traffic" } else { "annual" }
            ),
        ),
    ];
    let rating = format!(
        "The multiple of the live load at which {} {} {life} is {target}. Under 1, the target is not met.",
        index_name(reference),
        if reference.is_some() { "at its lowest in" } else { "over" }
    );
    rows.extend(analysis.given.resistance.map(|_| factor("Rating", values.rating, &rating)));
    let medians =
        [("Posterior median, annual", values.median_annual), ("Posterior median, traffic", values.median_50_years)];
    let medians = medians.into_iter().filter_map(|(name, median)| {
        let figure = Some(Figure { value: median?, interval: None });
        Some(load(name, figure, "The best estimate of that characteristic value, which is what a code means by it."))
    });
    rows.extend(medians);
    let kind = if headline.fit.fitted.is_predictive() { " The first three are predictive." } else { "" };
    let caption = format!(
        "Design values of the live load, by the {}.{kind} Check them against your own code’s text.",
        headline.model.noun()
    );
    let mut section = Section::new("values", "Design values");
    section.table(Table::new(
        "design-values",
        caption,
        ["Name".into(), "Value".into(), interval_name(context), "Definition and source".into()],
        rows,
    ));
    Some(section.finish(&[]))
}
