//! The return-level chart: every model and its band, over the observed peaks.

use super::{ink, interval_name};
use crate::charts::{Axis, Chart, Ink, Series, Style};
use crate::checks::law::{Fitted, Law, Model};
use crate::checks::tail::diagnostics::observed_block_levels;
use crate::format;
use crate::numeric::{evenly, extent};
use crate::present::context::Context;
use crate::record::DAY;

const POINTS: usize = 36;

pub(in crate::present) fn return_levels(context: &Context) -> Option<Chart> {
    let analysis = context.analysis;
    let (checks, estimate) = (&analysis.checks, analysis.estimate?);
    let (cross, headline) = (&checks.cross_check, &checks.models.first()?.1);
    let mut observed = match (&cross.diagnostics, cross.blocks.ok()) {
        (Some(diagnostics), _) => diagnostics.observed.clone(),
        (None, Some(fits)) => observed_block_levels(&fits.maxima.ascending, fits.maxima.exposure),
        (None, None) => Vec::new(),
    };
    let [first, last] = extent(observed.iter().map(|[period, _]| *period).chain([estimate.period]));
    let shortest = first.max(estimate.period / 4.0);
    let longest = 2.0 * last.max(analysis.headline()?.horizon_days * DAY).max(10.0 * shortest);
    observed.retain(|[period, _]| *period >= shortest);
    let (unit, unit_name) = format::time_unit(longest / 3.0);
    let periods = || evenly(shortest.ln(), longest.ln(), POINTS).map(f64::exp);

    let line = |name: &str, style: Style, ink: Ink, law: Law, floor: f64| {
        let levels = periods().map(|period| (period, law.return_level(period))).filter(|(_, level)| *level >= floor);
        Series::new(name, style, ink, levels.map(|(period, level)| [period / unit, context.signed(level)]))
    };
    let band = |(model, fitted): &(Model, Fitted)| {
        let range = |period: f64| {
            let [low, high] = analysis.quantity.tail.orient_interval(fitted.interval(|law| law.return_level(period))?);
            (fitted.law.return_level(period) >= fitted.floor).then_some([period / unit, low, high])
        };
        Series::ranges(model.name(), Style::Band, ink(context, *model), periods().filter_map(range))
    };
    let independent = (estimate.theta < 1.0).then(|| Law::of(estimate.with_theta(1.0)));
    let third = cross.gev.as_ref().filter(|_| cross.model != Some(Model::Gev)).map(|gev| {
        let floor = gev.model.law.return_level(gev.block_days * DAY);
        line(Model::Gev.name(), Style::Line, ink(context, Model::Gev), gev.model.law, floor)
    });

    // A heavy tail's band can reach many times the answer, and would flatten everything else.
    let low = headline.law.return_level(shortest);
    let top = observed.iter().map(|[_, load]| *load).fold(headline.law.return_level(longest), f64::max);
    let limit = low + 2.0 * (top - low);
    let reach = checks.models.iter().filter_map(|(_, fitted)| fitted.interval(|law| law.return_level(longest)));
    let reach = reach.map(|[_, high]| high).chain(cross.gev.iter().map(|gev| gev.model.law.return_level(longest)));
    let mut axis = context.load_axis();
    let is_cut = reach.fold(top, f64::max) > limit;
    if is_cut {
        axis.limits[usize::from(context.signed(1.0) > 0.0)] = Some(context.signed(limit));
    }
    let bands = if observed.is_empty() { String::new() } else { format!(" Bands are {}s.", interval_name(context)) };
    let cut = if is_cut { " The widest runs off the chart." } else { "" };
    let caption = format!("Return levels: the load passed on average once in each period.{bands}{cut}");
    let points = observed.iter().map(|&[period, load]| [period / unit, context.signed(load)]);
    let lines = checks
        .models
        .iter()
        .map(|(model, fitted)| line(model.name(), Style::Line, ink(context, *model), fitted.law, fitted.floor));
    let chart = Chart::new("return-levels", caption, Axis::log(format!("Return period ({unit_name}s)")), axis)
        .with_all(checks.models.iter().map(band))
        .with_all(independent.map(|law| line("With θ = 1", Style::Dashed, Ink::Muted, law, f64::NEG_INFINITY)))
        .with_all(third)
        .with_all(lines)
        .with(Series::new("Observed", Style::Points, Ink::Data, points));
    Some(chart)
}
