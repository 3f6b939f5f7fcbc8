//! The recommended model: its prior against its posterior, and the fits that it averages.

use super::checks::{block_length, interval_name, lifetime_table, with_range};
use super::context::Context;
use super::document::{Control, Input, Section, fact};
use super::table::{Cell, Table};
use crate::analysis::outcomes::Answered;
use crate::charts::{Axis, Chart, Ink, Series, Style};
use crate::design::figures::Lifetime;
use crate::format;
use crate::models::Fit;
use crate::models::recommended::track_record::TrackRecord;
use crate::models::recommended::{Posterior, Source};
use crate::numeric::evenly;
use crate::settings::{LoadType, ModelName, ShapePrior, Value};
use crate::time::Duration;

const LOAD_TYPES: [(LoadType, &str); 8] = [
    (LoadType::Traffic, "Traffic"),
    (LoadType::Wind, "Wind"),
    (LoadType::Wave, "Waves"),
    (LoadType::Sea, "Sea level"),
    (LoadType::Flow, "River flow"),
    (LoadType::Rain, "Rain"),
    (LoadType::Snow, "Snow"),
    (LoadType::Other, "Other"),
];

const EQUATIONS: &[(&str, &str, &str)] = &[
    (
        "Predictive",
        r"F(x) = E {[1 + \frac{t S(x)} T]}^{−(k + 1/2)}",
        "F is the CDF of the maximum over t, and k peaks exceeded the threshold in the time T. E is the mean over the posterior of σ and ξ.",
    ),
    ("GPD", r"S(x) = {[1 + \frac{ξ (x − u)} σ]}^{−1/ξ}", "u is the threshold, σ the scale and ξ the shape."),
];

pub(super) fn load_type_control(context: &Context) -> Control {
    let options = LOAD_TYPES.map(|(load_type, label)| (load_type.write(), label.into())).into();
    let label = match context.analysis.automatic.load_type {
        _ if context.analysis.given.load_type.is_some() => "Type of load",
        Some(LoadType::Other) => "Type of load: not known, and choosing it narrows the interval",
        _ => "Type of load, guessed from the file",
    };
    Control {
        input: Input::Buttons(options),
        automatic: context.analysis.automatic.get("load_type").unwrap_or_default(),
        ..context.field("load_type", label, "the guess")
    }
}

/// "the prior for river flow".
fn prior_name(context: &Context) -> String {
    let settings = &context.analysis.settings;
    match LOAD_TYPES.into_iter().find(|(load_type, _)| Some(*load_type) == settings.load_type) {
        _ if settings.class.is_some() && context.analysis.study.is_some() => "the fit to the whole record".into(),
        _ if settings.shape_prior != context.analysis.automatic.shape_prior => "your prior".into(),
        Some((LoadType::Other, _)) | None => "the prior for a quantity of unknown type".into(),
        Some((_, label)) => format!("the prior for {}", label.to_lowercase()),
    }
}

/// How much of the answer is the prior's.
pub(super) fn share_in_words(context: &Context) -> Option<String> {
    let (fit, asked) = (&context.analysis.headline()?.fit, context.analysis.asked()?);
    let stationary = context.analysis.results.posterior.as_ref().filter(|_| fit.regression.is_none());
    let share = match (10.0 * prior_share(context, fit)?).round() as u32 {
        0 => "Almost none".into(),
        10 => "Almost all".into(),
        tenths => format!("About {}%", 10 * tenths),
    };
    let effect = stationary.filter(|_| fit.fitted.life().is_none()).and_then(|posterior| {
        let [lighter, heavier] = posterior.with_prior_moved().each_ref().map(|moved| {
            Some(asked.quote(&moved.clone().within(fit.fitted.physical_range()))?.in_words(&context.loads))
        });
        Some(format!(
            "; a prior with a tail one standard deviation lighter or heavier would give {} or {}",
            lighter?, heavier?
        ))
    });
    let (name, effect) = (prior_name(context), effect.unwrap_or_default());
    Some(format!(
        "{share} of what is known of the tail’s shape comes from {name}, and the rest from the record{effect}."
    ))
}

/// How often the 1-in-20 value was exceeded on real records like this one.
pub(super) fn track_record_in_words(context: &Context) -> Option<String> {
    let (analysis, found) = (context.analysis, context.analysis.track_record()?);
    let records = match analysis.settings.load_type? {
        LoadType::Traffic => "traffic records",
        LoadType::Wind => "wind records",
        LoadType::Wave => "wave records",
        LoadType::Sea => "sea-level records",
        LoadType::Flow => "river records",
        LoadType::Rain => "rain records",
        LoadType::Snow => "snow records",
        LoadType::Other => "records of unstated type",
    };
    let Some(found @ TrackRecord { length, stations, above_95, .. }) = found else {
        return Some(format!("Track record: there is none, since no {records} as short as this one have been tried."));
    };
    let length = match found.is_like(analysis.events()?.exposure) {
        true => format!("about this length ({})", format::duration(length)),
        false => format!("{} (the nearest length tried)", format::duration(length)),
    };
    Some(match above_95 {
        Some(share) => format!(
            "Track record: on {stations} {records}, each of {length}, the value that the model gave a 5% chance was \
             exceeded in {}% of trials. The ideal is 5%.",
            format::fixed(100.0 * share, 0)
        ),
        None => format!(
            "Track record: the trials with {records} of {length} come from only {}. That is too few to say how \
             often the model’s values are exceeded.",
            format::counted(stations, "station")
        ),
    })
}

fn prior_share(context: &Context, fit: &Fit) -> Option<f64> {
    match &fit.regression {
        Some(regression) => Some(regression.prior_share),
        None => Some(context.analysis.results.posterior.as_ref()?.prior_share()),
    }
}

pub(super) fn section(context: &Context) -> Option<Section> {
    let analysis = context.analysis;
    let result = analysis.results.outcomes.result(ModelName::Recommended).filter(|_| analysis.prepared.is_some())?;
    let mut section = Section::new("recommended", "The recommended model");
    let mut controls =
        vec![context.control("shape_prior", "Prior on ξ", Input::Pair(["±".into(), "standard deviation".into()]))];
    controls.extend(
        analysis
            .automatic
            .peak_window
            .map(|_| context.control("peak_window", "Time between separate peaks", Input::Duration)),
    );
    let has_years =
        analysis.settings.between_years.is_some_and(|sd| sd > 0.0) || analysis.given.between_years.is_some();
    controls.extend(
        has_years.then(|| context.field("between_years", "Variation between years, as the sd of a logarithm", "")),
    );
    let Ok(answered) = result else {
        section.text(result.as_ref().err()?.to_string()).controls(controls);
        return Some(section.finish(&[]));
    };
    let (horizon, prior @ ShapePrior { mean, sd }) = (answered.horizon(), analysis.settings.shape_prior?);
    if analysis.results.outcomes.headline != Some(ModelName::Recommended) {
        let median = answered.longest().median.map(|median| format!("It gives {}.", context.load(median)));
        section = section.folded(median.unwrap_or("It gives no figure for this horizon.".into()));
        controls.push(load_type_control(context));
    }
    section.text(format!(
        "No record is long enough to determine the shape ξ of its tail, which controls the extrapolation. So the \
         model starts from what long records show of ξ (the prior). It updates that with this record, and averages \
         over the uncertainty that remains. Here {} is ξ = {} ± {}.",
        prior_name(context),
        format::short(mean, 3),
        format::short(sd, 3),
    ));
    let posterior = analysis.results.posterior.as_ref().filter(|_| answered.fit.regression.is_none());
    let (chart, centre, interval) = match &answered.fit.regression {
        Some(found) => (
            shapes_about(prior, found.shape, &|shape| normal_density(found.shape, shape)),
            found.shape[0],
            found.shape_interval(),
        ),
        None => (
            shapes(posterior?),
            posterior?.shape_moments()[0],
            posterior?.shape_interval(analysis.settings.confidence?),
        ),
    };
    section.charts([chart, distribution(context, answered, horizon)]).controls(controls).facts([
        fact(
            format!("Shape ξ ({})", interval_name(context)),
            interval.map_or(format::NO_VALUE.into(), |ends| with_range(centre, ends)),
        ),
        fact("The prior’s share in it", format::percent(prior_share(context, &answered.fit)?)),
    ]);
    section.table(lifetime_table(context, ModelName::Recommended));
    if let Some(posterior) = posterior.filter(|_| answered.fit.fitted.life().is_none()) {
        section.table(members(context, posterior, answered));
    }
    Some(section.finish(EQUATIONS))
}

pub(super) fn shapes(posterior: &Posterior) -> Chart {
    shapes_about(posterior.prior, posterior.shape_moments(), &|shape| posterior.shape_density(shape))
}

fn normal_density([mean, sd]: [f64; 2], shape: f64) -> f64 {
    (-((shape - mean) / sd).powi(2) / 2.0).exp() / (sd * std::f64::consts::TAU.sqrt())
}

fn shapes_about(
    ShapePrior { mean, sd }: ShapePrior,
    [centre, spread]: [f64; 2],
    posterior: &dyn Fn(f64) -> f64,
) -> Chart {
    let grid = evenly((mean - 3.5 * sd).min(centre - 3.5 * spread), (mean + 3.5 * sd).max(centre + 3.5 * spread), 121);
    let axes = (Axis::linear("Shape ξ (higher is heavier)"), Axis::linear("Probability density").from(0.0));
    Chart::new("prior-posterior", "The tail’s shape, before and after the record is seen.", axes.0, axes.1)
        .with(Series::new(
            "Prior",
            Style::Dashed,
            Ink::Muted,
            grid.clone().map(|shape| [shape, normal_density([mean, sd], shape)]),
        ))
        .with(Series::new("Posterior", Style::Line, Ink::Blue, grid.map(|shape| [shape, posterior(shape)])))
}

fn distribution(context: &Context, answered: &Answered, horizon: Duration) -> Chart {
    let fitted = &answered.fit.fitted;
    let [low, high] = [0.998, 0.02].map(|chance| fitted.load_at(horizon, chance).max(fitted.floor()));
    // The points crowd at the mild end, where the density turns fastest.
    let loads = evenly(0.0, 1.0, 40).map(|share| low + (high - low) * share.powf(1.5));
    let curve = loads.filter_map(|load| Some([context.plotted(load), fitted.density(horizon, load)?]));
    let subject = format!("{} {}", format::adjective(horizon), context.side("maximum", "minimum"));
    let axes = (Axis::linear(context.titled(&subject)), Axis::linear("Probability density").from(0.0));
    let chart =
        Chart::new("predictive-distribution", format!("The predictive distribution of the {subject}."), axes.0, axes.1)
            .with(Series::new("Predictive", Style::Line, Ink::Blue, curve));
    chart.with_all(answered.longest().median.map(|median| Series::vertical("Median", Ink::Data, median.number())))
}

fn members(context: &Context, posterior: &Posterior, answered: &Answered) -> Table {
    let (fitted, horizon) = (&answered.fit.fitted, answered.horizon());
    let rows = posterior.members.iter().map(|member| {
        let source = match member.source {
            Source::Peaks { threshold } => {
                format!("Peaks {} {}", context.side("above", "below"), context.load(context.signed(threshold)))
            }
            Source::Maxima { block } => {
                format!("{} of blocks of {}", context.side("Maxima", "Minima"), block_length(block))
            }
        };
        vec![
            Cell::text(source),
            Cell::count(member.values),
            Cell::written(member.weight, format::percent),
            Cell::fixed(member.shape_moments()[0], 2),
            context.load_cell(member.alone().and_then(|own| {
                Lifetime::of(&own.within(fitted.physical_range()), horizon, context.analysis.quantity.tail).median
            })),
        ]
    });
    let header = [
        "Fitted to".into(),
        "Values".into(),
        "Weight".into(),
        "Shape ξ".into(),
        context.titled(&format!("{} median", format::adjective(horizon))),
    ];
    Table::new("members", "The fits that are averaged. Peaks are independent ones: one for each cluster.", header, rows)
}
