//! The probability plot: every year at its plotting position, historical and censored floods too.

use crate::charts::{Axis, Chart, Ink, Series, Style};
use crate::design::figures::Reader;
use crate::models::Annual;
use crate::models::lp3::{Flood, Floods, plotting_positions};
use crate::models::years::Years;
use crate::numeric::{evenly, extent, normal_cdf, normal_quantile, sorted};
use crate::present::checks::{ink, interval_name};
use crate::present::context::Context;
use crate::present::document::{Control, Section};
use crate::record::Tail;
use crate::settings::{LoadType, PeriodBasis, Positions};
use crate::time::YEAR;

/// The curve reaches at least to this annual probability.
const RAREST: f64 = 0.002;

/// Each year at its plotting position, in percent.
pub(in crate::present) fn points(context: &Context) -> Option<Vec<Series>> {
    let (analysis, (years, floods)) = (context.analysis, context.analysis.results.years.as_ref()?);
    let offset = analysis.given.positions.unwrap_or(Positions::Weibull).offset();
    let positions = plotting_positions(&floods.all, &floods.periods, offset).ok();
    Some(match positions.filter(|_| analysis.quantity.tail == Tail::Upper) {
        Some(positions) => of_floods(floods, &positions, low_threshold(context)),
        None => ranked(context, years, offset),
    })
}

fn low_threshold(context: &Context) -> f64 {
    let annual = context.analysis.headline().and_then(|headline| headline.fit.annual.as_ref());
    if let Some(Annual::Floods(.., fit)) = annual { fit.low_threshold } else { 0.0 }
}

pub(in crate::present) fn section(context: &Context) -> Option<Section> {
    let (analysis, headline) = (context.analysis, context.analysis.headline()?);
    let ((years, floods), tail) = (analysis.results.years.as_ref()?, analysis.quantity.tail);
    let (points, low_threshold) = (points(context)?, low_threshold(context));
    let dots = || points.iter().filter(|series| series.style != Style::Horizontal).flat_map(|series| &series.points);
    let [rarest, commonest] = extent(dots().map(|point| point.x / 100.0));

    let variates = evenly(normal_quantile(commonest), normal_quantile(rarest.min(RAREST)), 30);
    let level = |chance: f64| {
        Reader::new(&headline.fit.fitted, tail).return_level(PeriodBasis::Annual.recurrence(YEAR / chance)?)
    };
    let curve = variates.map(normal_cdf).filter_map(|chance| Some((100.0 * chance, level(chance)?)));
    let curve =
        Vec::from_iter(curve.filter(|(_, figure)| low_threshold == 0.0 || figure.value.number() >= low_threshold));
    let ranges =
        curve.iter().filter_map(|(x, figure)| figure.interval.map(|[low, high]| [*x, low.number(), high.number()]));
    let (name, colour) = (headline.model.title(), ink(headline.model));

    let is_of_flow = analysis.settings.load_type == Some(LoadType::Flow) || headline.fit.floods().is_some();
    let (axis, zeros) = (context.load_axis(), years.all.iter().filter(|year| is_of_flow && year.load == 0.0).count());
    let caption = format!(
        "Each year at its plotting position, with the {} and its {}.{}{}",
        headline.model.noun(),
        interval_name(context),
        if floods.periods.iter().any(|period| period.threshold > 0.0) {
            " The positions allow for the thresholds (Hirsch and Stedinger)."
        } else {
            ""
        },
        if zeros > 0 {
            format!(" A flow of zero cannot be drawn; {zeros} of the years have it.")
        } else {
            String::new()
        },
    );
    let is_logarithmic = is_of_flow && dots().all(|point| point.y >= 0.0);
    let chance =
        Axis::probability(context.side("Annual exceedance probability (%)", "Annual non-exceedance probability (%)"));
    let chart =
        Chart::new("probability-plot", caption, chance, if is_logarithmic { Axis::log(axis.title) } else { axis })
            .with(Series::ranges(name, Style::Band, colour, ranges))
            .with(Series::new(name, Style::Line, colour, curve.iter().map(|(x, figure)| [*x, figure.value.number()])))
            .with_all(points);
    let formulas = [("weibull", "Weibull"), ("cunnane", "Cunnane"), ("gringorten", "Gringorten")];
    let mut section = Section::new("probability", "Probability plot");
    section.charts([chart.wide()]);
    section.controls([Control {
        automatic: "weibull".into(),
        ..context.choice("positions", "Plotting positions", &formulas)
    }]);
    Some(section.finish(&[]))
}

/// For minima, and for loads that have no logarithm.
fn ranked(context: &Context, years: &Years, offset: f64) -> Vec<Series> {
    let count = years.all.len() as f64;
    let point = |(load, rank): (f64, u32)| {
        [100.0 * (f64::from(rank) - offset) / (count + 1.0 - 2.0 * offset), context.plotted(load)]
    };
    vec![Series::new("Observed", Style::Points, Ink::Data, sorted(years.loads()).into_iter().rev().zip(1..).map(point))]
}

fn of_floods(floods: &Floods, positions: &[Option<f64>], low_threshold: f64) -> Vec<Series> {
    let placed =
        || floods.all.iter().zip(positions).filter_map(|(flood, position)| Some((flood, 100.0 * (*position)?)));
    let class = |flood: &Flood| match flood {
        _ if flood.upper < low_threshold => "Low outlier",
        Flood { upper: f64::INFINITY, .. } => "Greater than",
        Flood { lower: 0.0, upper, .. } if *upper > 0.0 => "Less than",
        Flood { is_historical: true, .. } => "Historical",
        _ => "Gauged",
    };
    let height = |flood: &Flood| match [flood.lower, flood.upper] {
        [0.0, only] | [only, f64::INFINITY] => only,
        [lower, upper] => (lower * upper).sqrt(),
    };
    let classes = [
        ("Gauged", Ink::Data),
        ("Historical", Ink::Vermilion),
        ("Low outlier", Ink::Amber),
        ("Less than", Ink::Green),
        ("Greater than", Ink::Purple),
    ];
    let dots = classes.map(|(name, ink)| {
        Series::new(
            name,
            Style::Points,
            ink,
            placed().filter(|(flood, _)| class(flood) == name).map(|(flood, x)| [x, height(flood)]),
        )
    });
    let bars = placed().filter(|(flood, _)| 0.0 < flood.lower && flood.lower < flood.upper && flood.upper.is_finite());
    let bars =
        bars.map(|(flood, x)| Series::new("", Style::Line, Ink::Vermilion, [[x, flood.lower], [x, flood.upper]]));
    let thresholds = floods.periods.iter().filter(|period| period.threshold > 0.0 && period.first < period.last);
    let thresholds = Series::new(
        "Perception threshold",
        Style::Horizontal,
        Ink::Muted,
        thresholds.map(|period| [0.0, period.threshold]),
    );
    [thresholds].into_iter().chain(bars).chain(dots).collect()
}
