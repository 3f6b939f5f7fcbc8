//! The answer, in a number and in plain sentences.

use super::checks::{at_headline, interval_name, load_range};
use super::context::{Context, adjective};
use super::document::{Answer, Fact, fact};
use super::glossary::terms_in_answer;
use crate::analysis::cross_checks::result::IntervalStatus;
use crate::analysis::result::LifetimeRow;
use crate::format;
use crate::record::{DAY, HOUR, Kind};
use crate::settings::Family;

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
    let mut facts = Vec::from_iter(cross_check(context));
    if let Some(dependence) = &analysis.dependence {
        sentences.extend(effect_of_theta(context, dependence.theta, row));
        facts.push(fact("Extremal index θ", format::fixed(dependence.theta, 2)));
    }
    if analysis.quantity.kind == Kind::Maxima {
        sentences.push(
            "The file holds one value a block, so this is the Gumbel fitted to them, and θ plays no part.".into(),
        );
    }
    if let Some((record, overview)) = analysis.record.as_ref().zip(analysis.overview.as_ref()) {
        let extreme = context.with_unit(format::short(context.signed(overview.ranking.largest()), 5));
        facts.push(fact(context.side("Largest observed", "Lowest observed"), extreme));
        let noun = if record.kind == Kind::Maxima { "block" } else { "event" };
        let exposure = format::duration(record.exposure_hours * HOUR);
        facts.push(fact("Record", format!("{} in {exposure}", format::counted(record.events, noun))));
    }
    let answer = Answer {
        heading: format!(
            "Median {} {}: {}",
            adjective(horizon),
            context.side("maximum", "minimum"),
            analysis.quantity.name
        ),
        value: context.digits(median, 0),
        unit: analysis.quantity.unit.clone(),
        interval: interval(context, row),
        sentences,
        facts,
        verdict: analysis.checks.verdict?.into(),
        warnings: analysis.warnings.clone(),
        terms: Vec::new(),
    };
    Some(Answer { terms: terms_in_answer(&answer), ..answer })
}

fn interval(context: &Context, row: &LifetimeRow) -> String {
    let name = interval_name(context);
    match (row.interval, context.analysis.checks.intervals.as_ref().map(|intervals| intervals.status)) {
        (Some(ends), _) => {
            let family =
                if context.analysis.given.family == Some(Family::Frechet) && context.analysis.dependence.is_some() {
                    "Fréchet"
                } else {
                    "Gumbel"
                };
            format!("{name}: {}, if the tail is {family}’s", context.with_unit(load_range(context, ends)))
        }
        (None, Some(IntervalStatus::Pending)) => format!("{name}: being computed"),
        (None, Some(IntervalStatus::Off)) => "No interval: resampling is turned off".into(),
        (None, Some(IntervalStatus::NoRecord)) => "No interval: the paper does not publish its record".into(),
        (None, _) => "No interval: too many resampled records could not be fitted".into(),
    }
}

fn cross_check(context: &Context) -> Option<Fact> {
    let cross = &context.analysis.checks.cross_check;
    let name = match context.analysis.record.as_ref()?.kind {
        Kind::Maxima => "GEV cross-check",
        Kind::Events | Kind::Series => "GPD cross-check",
    };
    let figure = at_headline(context, &cross.lifetime).and_then(|row| {
        let range = row.interval.map(|ends| format!(" ({})", load_range(context, ends)));
        Some(context.load(row.median?) + &range.unwrap_or_default())
    });
    Some(fact(name, figure.unwrap_or("No estimate".into())))
}

/// θ acts twice, in opposite directions: on the horizon (Eq. 35), and on the uncertainty of the tail (Eq. 33).
fn effect_of_theta(context: &Context, theta: f64, row: &LifetimeRow) -> Option<String> {
    let written = format::fixed(theta, 2);
    let (median, same_line) = (context.load(row.median?), context.load(row.independent_median?));
    let refit = context.analysis.independent?.over(row.horizon_days * DAY).median();
    let refit = context.load(context.signed(refit));
    if written == "1.00" || median == same_line && median == refit {
        return Some(format!("With θ = {written}, clusters of extremes make no real difference."));
    }
    let size = format::significant(1.0 / theta, if theta > 0.9 { 3 } else { 2 });
    let clusters = format!("Extremes come in clusters of about {size} (θ = {written})");
    Some(match refit == same_line {
        true => format!("{clusters}; treating the events as independent gives {refit}."),
        false => format!(
            "{clusters}; without them, the same fitted tail would give {same_line}. Clusters also make that tail less \
             certain, so assuming independence throughout gives {refit}."
        ),
    })
}
