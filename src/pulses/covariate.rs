//! The covariate within the time of a record.

use std::sync::Arc;

use crate::format;
use crate::ingest::{Reading, Series, quoted};
use crate::notice::{Error, Result};
use crate::numeric::extent;
use crate::record::{Covariate, Record};

pub(super) fn within(series: &Series, name: &str, record: &Record) -> Result<Arc<Covariate>> {
    let refuse = |reason: String| Err(Error::new("bad_covariate", format!("The covariate {} {reason}.", quoted(name))));
    let column = match series.companion(name) {
        Ok(column) if column.is_the_load => return refuse("is the load itself. Choose another column".into()),
        Ok(column) => column,
        Err(flaw) => return refuse(flaw.to_string()),
    };
    let is_observed = |time: f64| {
        record.spans.get(record.spans.partition_point(|span| span.end < time)).is_some_and(|span| span.start <= time)
    };
    let readings = series.readings.iter().zip(&column.values).map(|(reading, &value)| Reading { value, ..*reading });
    let mut readings = Vec::from_iter(readings.filter(|reading| is_observed(reading.time)));
    let when = |time| format::moment(time, record.quantity.clock);
    if let [first, rest @ ..] = &Vec::from_iter(readings.iter().filter(|reading| !reading.value.is_finite()))[..] {
        let rows = format::counted(rest.len() + 1, "row");
        return refuse(format!(
            "has no value in {rows}, the first at {}. Fill the gaps, or exclude that time",
            when(first.time)
        ));
    }
    readings.dedup();
    if let Some(pair) = readings.windows(2).find(|pair| pair[0].time == pair[1].time) {
        return refuse(format!("has two values at {}. Choose a column with one value at a time", when(pair[0].time)));
    }
    let (times, values): (Vec<f64>, Vec<f64>) = readings.iter().map(|reading| (reading.time, reading.value)).unzip();
    match extent(values.iter().copied()) {
        [least, most] if least < most => {
            Ok(Arc::new(Covariate { name: column.name.clone(), unit: column.unit.clone(), times, values }))
        }
        _ => refuse("is constant, so it can explain nothing. Choose another column".into()),
    }
}
