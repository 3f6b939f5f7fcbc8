//! The covariate within the time of a record.

use std::sync::Arc;

use crate::format;
use crate::ingest::metocean::is_direction;
use crate::ingest::{Reading, Series};
use crate::notice::{NoRecord, Result};
use crate::numeric::extent;
use crate::record::{Covariate, Record};
use crate::time::Instant;

pub(super) fn within(series: &Series, name: &str, record: &Record) -> Result<Arc<Covariate>> {
    let (found, name) = (series.companion(name), name.to_owned());
    let column = match found {
        Ok(column) if column.is_the_load => return Err(NoRecord::CovariateIsTheLoad(name).into()),
        Ok(column) => column,
        Err(flaw) => return Err(NoRecord::CovariateColumn { name, flaw: flaw.to_string() }.into()),
    };
    let is_observed = |time: Instant| {
        record.spans.get(record.spans.partition_point(|span| span.end < time)).is_some_and(|span| span.start <= time)
    };
    let readings = series.readings.iter().zip(&column.values).map(|(reading, &value)| Reading { value, ..*reading });
    let mut readings = Vec::from_iter(readings.filter(|reading| is_observed(reading.time)));
    let when = |time| format::moment(time, record.quantity.clock);
    if let [first, rest @ ..] = &Vec::from_iter(readings.iter().filter(|reading| !reading.value.is_finite()))[..] {
        return Err(NoRecord::CovariateGaps { name, rows: rest.len() + 1, first: when(first.time) }.into());
    }
    readings.dedup();
    if let Some(pair) = readings.windows(2).find(|pair| pair[0].time == pair[1].time) {
        return Err(NoRecord::CovariateClash { name, time: when(pair[0].time) }.into());
    }
    let (times, values): (Vec<Instant>, Vec<f64>) =
        readings.iter().map(|reading| (reading.time, reading.value)).unzip();
    match extent(values.iter().copied()) {
        [least, most] if is_direction(&column.name, &column.unit, [least, most]) => {
            Err(NoRecord::DirectionAsCovariate(name).into())
        }
        [least, most] if least < most => {
            Ok(Arc::new(Covariate { name: column.name.clone(), unit: column.unit.clone(), times, values }))
        }
        _ => Err(NoRecord::ConstantCovariate(name).into()),
    }
}
