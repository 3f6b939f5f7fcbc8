//! The official examples of Bulletin 17C, and the low flows of four rivers.

use serde_json::Value;

use super::{Flood, FloodFit, LowFlowFit, LowOutliers, Period, RegionalSkew, outliers, years};
use crate::testing::{assert_close, shared_file};

/// Each with whether it has a file of intervals, and one of thresholds.
const EXAMPLES: [(&str, bool, bool); 6] = [
    ("moose", false, false),
    ("orestimba", false, false),
    ("back_creek", true, true),
    ("arkansas", true, true),
    ("bear_creek", false, true),
    ("big_sandy", true, true),
];

struct Example {
    floods: Vec<Flood>,
    periods: Vec<Period>,
    expected: Value,
}

impl Example {
    /// With the regional skew of the published run, if `run` is the weighted one.
    fn fit(&self, run: &str) -> FloodFit {
        let published = self.expected["published"].as_array().unwrap().iter().find(|block| block["run"] == run);
        let regional = published.and_then(|block| {
            Some(RegionalSkew { skew: block["regional_skew"].as_f64()?, mse: block["regional_mse"].as_f64()? })
        });
        FloodFit::new(&self.floods, &self.periods, LowOutliers::Test, regional).unwrap()
    }
}

fn expected(part: &str) -> Option<Value> {
    Some(serde_json::from_slice::<Value>(&shared_file("studies/flood/expected.json")?).unwrap()[part].take())
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().into_iter().flatten().map(|number| number.as_f64().unwrap()).collect()
}

fn examples() -> Vec<Example> {
    let Some(expected) = expected("bulletin17c") else { return Vec::new() };
    let example = |(name, has_intervals, has_thresholds)| {
        let rows = |suffix: &str, exists: bool| -> Vec<Vec<f64>> {
            let bytes = exists.then(|| shared_file(&format!("studies/flood/data/{name}{suffix}.csv")).unwrap());
            let text = String::from_utf8(bytes.unwrap_or_default()).unwrap();
            text.lines().skip(1).map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
        };
        let gauged = |row: Vec<f64>| Flood::gauged(row[0] as i32, row[1]);
        let historical =
            |row: Vec<f64>| Flood { year: row[0] as i32, lower: row[1], upper: row[2], is_historical: true };
        let period = |row: Vec<f64>| Period { first: row[0] as i32, last: row[1] as i32, threshold: row[2] };
        let mut floods = Vec::from_iter(rows("", true).into_iter().map(gauged));
        floods.extend(rows("_intervals", has_intervals).into_iter().map(historical));
        let periods = rows("_thresholds", has_thresholds).into_iter().map(period).collect();
        Example { floods, periods, expected: expected[name].clone() }
    };
    EXAMPLES.map(example).into()
}

/// Checks every figure that `block` has. The tolerances of the flows and of their limits are relative.
fn compare(fit: &FloodFit, block: &Value, [of_moments, of_flows, of_limits]: [f64; 3]) {
    let figures = [
        ("mean", fit.logs.mean),
        ("sd", fit.logs.sd),
        ("skew", fit.logs.skew),
        ("station_skew_mse", fit.station_skew_mse.unwrap()),
        ("years", fit.years as f64),
        ("low_outliers", fit.low_outliers as f64),
        ("low_threshold", fit.low_threshold),
    ];
    for (name, found) in figures {
        if let Some(expected) = block[name].as_f64() {
            assert_close(found, expected, of_moments);
        }
    }
    let exceedances = numbers(&block["aep"]);
    for (exceedance, flow) in exceedances.iter().zip(numbers(&block["flow"])) {
        assert_close(fit.flow(*exceedance) / flow, 1.0, of_flows);
    }
    for (side, name) in ["lower", "upper"].into_iter().enumerate() {
        for (exceedance, limit) in exceedances.iter().zip(numbers(&block[name])) {
            let found = fit.limits.as_ref().unwrap().of_flow(*exceedance, block["level"].as_f64().unwrap());
            assert_close(found.unwrap()[side] / limit, 1.0, of_limits);
        }
    }
}

#[test]
fn the_published_figures_are_met() {
    for example in examples() {
        for block in
            example.expected["published"].as_array().unwrap().iter().filter(|block| block["run"] != "superseded")
        {
            // The Bulletin's tables print three decimals.
            let of_moments = if block["source"] == "tables" { 5e-4 } else { 1e-5 };
            compare(&example.fit(block["run"].as_str().unwrap()), block, [of_moments, 5e-4, 0.01]);
        }
    }
}

#[test]
fn an_independent_program_gives_the_same_figures() {
    for example in examples() {
        for (run, block) in example.expected["computed_by_reference"].as_object().unwrap() {
            let fit = example.fit(run);
            compare(&fit, block, [1e-7, 1e-7, 1e-5]);
            assert!(!fit.limits.unwrap().is_approximate);
        }
    }
}

#[test]
fn an_independent_program_gives_the_same_p_values() {
    for example in examples() {
        let found = outliers::p_values(&outliers::tested(&years::years(&example.floods, &example.periods).unwrap()));
        let expected = numbers(&example.expected["mgbt_computed"]["p_by_rank"]);
        assert_eq!(found.len(), expected.len());
        found
            .into_iter()
            .zip(expected)
            .for_each(|(found, expected)| assert_close(found, expected, 1e-7 + 2e-3 * expected));
    }
}

#[test]
fn the_low_flows_of_four_rivers_are_met() {
    let Some(rivers) = expected("low_flows") else { return };
    for river in rivers.as_object().unwrap().values() {
        let fit = LowFlowFit::new(&numbers(&river["minimum"])).unwrap();
        let figures = [
            ("zero_years", fit.zero_years as f64),
            ("mean", fit.logs.mean),
            ("sd", fit.logs.sd),
            ("skew", fit.logs.skew),
            ("7Q2", fit.flow(0.5)),
            ("7Q10", fit.flow(0.1)),
        ];
        figures.into_iter().for_each(|(name, found)| assert_close(found, river[name].as_f64().unwrap(), 1e-9));
    }
}
