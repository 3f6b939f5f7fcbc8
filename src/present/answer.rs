//! The answer, in a number and in plain sentences.

use super::context::{Context, adjective};
use super::document::{Answer, fact};
use crate::format;
use crate::record::{DAY, HOUR, Kind};

pub(super) fn answer(context: &Context) -> Option<Answer> {
    let analysis = context.analysis;
    let row = analysis.headline()?;
    let (median, horizon) = (row.median?, row.horizon_days * DAY);
    let mut sentences = vec![format!(
        "Over {}, the {} value is as likely as not to {} {}; there is one chance in twenty that it passes {}.",
        format::duration(horizon),
        context.side("largest", "lowest"),
        context.side("exceed", "fall below"),
        context.load(median),
        context.load(row.quantile_95?),
    )];
    let mut facts = Vec::new();
    if let Some((dependence, independent)) = analysis.dependence.as_ref().zip(row.independent_median) {
        sentences.push(effect_of_theta(context, dependence.theta, median, independent));
        facts.push(fact("Extremal index θ", format::fixed(dependence.theta, 2)));
    }
    if let Some((record, overview)) = analysis.record.as_ref().zip(analysis.overview.as_ref()) {
        let extreme = context.with_unit(format::short(context.signed(overview.ranking.largest()), 5));
        facts.push(fact(context.side("Largest observed", "Lowest observed"), extreme));
        let noun = if record.kind == Kind::Maxima { "block" } else { "event" };
        let exposure = format::duration(record.exposure_hours * HOUR);
        facts.push(fact("Record", format!("{} in {exposure}", format::counted(record.events, noun))));
    }
    Some(Answer {
        heading: format!(
            "Median {} {}: {}",
            adjective(horizon),
            context.side("maximum", "minimum"),
            analysis.quantity.name
        ),
        value: context.digits(median, 0),
        unit: analysis.quantity.unit.clone(),
        interval: String::new(),
        sentences,
        facts,
        verdict: String::new(),
        warnings: analysis.warnings.clone(),
    })
}

fn effect_of_theta(context: &Context, theta: f64, median: f64, independent: f64) -> String {
    let written = format::fixed(theta, 2);
    if context.digits(median, 0) == context.digits(independent, 0) {
        return format!(
            "With θ = {written}, allowing for clusters of extremes leaves the answer as it would be for independent events."
        );
    }
    format!(
        "Extremes come in clusters of about {} (θ = {written}); treating the events as independent would give {}.",
        format::significant(1.0 / theta, if theta > 0.9 { 3 } else { 2 }),
        context.load(independent),
    )
}
