//! Time that runs along two dimensions, such as days and the hours of each.

use netcdf_reader::NcDimension;

use super::time;
use super::variable::Variable;
use crate::ingest::heading::Heading;
use crate::ingest::names::TIMES;
use crate::ingest::seconds::DAY;
use crate::numeric::extent;

pub(super) struct Subdivision<'a> {
    pub clock: &'a Variable<'a>,
    pub dimension: &'a NcDimension,
    /// For each of the clock's times and each place along the dimension, in the clock's unit.
    pub times: Vec<f64>,
}

impl<'a> Subdivision<'a> {
    /// The places must fill one step of the clock evenly. Wave periods and overlapping forecasts do not.
    pub fn find(anchor: &Variable<'a>, all: &'a [Variable<'a>]) -> Option<Self> {
        let axis = |dimension: &NcDimension| {
            all.iter().find(|variable| variable.is_coordinate() && variable.dimensions()[0] == *dimension)
        };
        let dimensions = || anchor.dimensions().iter().filter(|dimension| dimension.size > 1);
        let clock = dimensions().filter_map(axis).find(|axis| axis.is_time() || axis.heading(&[]).mentions(TIMES))?;
        let units = clock.text("units");
        let seconds = units.split(' ').next().and_then(time::seconds_in);
        dimensions().filter(|dimension| **dimension != clock.dimensions()[0]).find_map(|dimension| {
            let (name, starts) = (Heading::new(&dimension.name), clock.numbers().ok()?);
            let step = extent(starts.windows(2).map(|pair| pair[1] - pair[0]))[0];
            let part = step / dimension.size as f64;
            let factor = |own: String| if own == units { Some(1.0) } else { Some(time::seconds_in(&own)? / seconds?) };
            let offsets = match axis(dimension).and_then(|axis| Some((axis, factor(axis.text("units"))?))) {
                _ if units.is_empty() || name.mentions("duration durations") => return None,
                Some((axis, factor)) => Vec::from_iter(axis.numbers().ok()?.iter().map(|count| count * factor)),
                None if step * seconds? == DAY && name.is_called("hour hours subday subdaily timeofday") => {
                    Vec::from_iter((0..dimension.size).map(|place| place as f64 * part))
                }
                None => return None,
            };
            let is_even = offsets.windows(2).all(|pair| ((pair[1] - pair[0]) / part - 1.0).abs() < 1e-3);
            let times = starts.iter().flat_map(|start| offsets.iter().map(move |offset| start + offset));
            (is_even && offsets[0].abs() <= step).then(|| Self { clock, dimension, times: times.collect() })
        })
    }
}
