//! Simulated records give back their trend, their season and their clipped tail. `--show-output` prints the figures.

use std::f64::consts::TAU;

use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};

use crate::design::figures::Reader;
use crate::extremes::gev_curve::{GevCurve, from_gumbel_variate};
use crate::models::{Fit, Part, Purpose, model};
use crate::numeric::{Random, stream};
use crate::record::{Kind, Quantity, Record, Span, Tail};
use crate::settings::{ModelName, Settings};
use crate::time::{Instant, YEAR};

const RECORDS: usize = 600;
/// That of the tests' `shape_prior`, from which each record's ξ is drawn.
const SHAPE_SD: f64 = 0.1;
const PEAKS_A_YEAR: f64 = 40.0;

/// The location and the scale of the annual maximum, at so many years from the start.
type Course = fn(f64) -> [f64; 2];
const STEADY: Course = |_| [100.0, 10.0];
const RISING: Course = |years| [100.0 + 0.4 * years, 10.0];
const SEASONAL: Course = |years| [100.0 + 8.0 * (TAU * years).cos(), 10.0 * (0.2 * (TAU * years).sin()).exp()];

fn simulate(kind: Kind, years: f64, course: Course, shape: f64, random: &mut Random) -> Record {
    let (mut time, mut times, mut peaks) = (0.0, Vec::new(), Vec::new());
    loop {
        let wait: f64 = random.sample(Exp1);
        // The rate of the peaks beyond this one, a year.
        let (step, beyond) = if kind == Kind::Maxima {
            (1.0, wait)
        } else {
            (wait / PEAKS_A_YEAR, PEAKS_A_YEAR * random.random::<f64>())
        };
        time += step;
        let at = if kind == Kind::Maxima { time - 0.5 } else { time };
        if at > years {
            return Record::new(
                Quantity { kind, ..Quantity::default() },
                times,
                peaks,
                vec![Span::from_origin(years * YEAR)],
            );
        }
        let [location, scale] = course(at);
        times.push(Instant::at(at * YEAR));
        peaks.push(location + scale * from_gumbel_variate(shape, -beyond.ln()));
    }
}

/// The share of records for which `holds` of the fit and the true ξ. The sensor saturates at `limit`.
fn share(
    name: ModelName,
    (kind, years, course): (Kind, f64, Course),
    query: &str,
    holds: impl Fn(&Fit, f64) -> bool,
) -> f64 {
    let settings = Settings::of(&format!("shape_prior=0:{SHAPE_SD}&{query}"));
    let trial = |seed: &usize| {
        let random = &mut stream(1, "regression", *seed);
        let shape = SHAPE_SD * random.sample::<f64, _>(StandardNormal);
        let mut record = simulate(kind, years, course, shape, random);
        if query.is_empty() {
            record.peaks.iter_mut().for_each(|peak| *peak = peak.min(100.0 + 10.0 * from_gumbel_variate(shape, -1.0)));
        }
        let fit = model(name).try_on(&Part::new(record).sample(&settings, Purpose::Answer));
        fit.is_ok_and(|fit| fit.regression.is_some() && holds(&fit, shape))
    };
    // A season takes several times as long to fit.
    let records = if settings.season.is_some() { RECORDS / 2 } else { RECORDS };
    let share = (0..records).filter(trial).count() as f64 / records as f64;
    println!("{}, {kind:?}, {query}: {share:.3}", name.title());
    share
}

fn covers(fit: &Fit, name: &str, truth: f64) -> bool {
    let term = fit.regression.iter().flat_map(|found| &found.terms).find(|term| term.name == name);
    term.and_then(|term| term.interval).is_some_and(|[low, high]| (low..=high).contains(&truth))
}

/// Whether the interval holds the true median of the maximum over the next `years`, by a plain sum over their days.
fn covers_median(fit: &Fit, from: f64, years: f64, course: Course, shape: f64) -> bool {
    let steps = (20.0 * years).max(365.0);
    let expected = |load: f64| {
        let rate = |step: usize| {
            let [location, scale] = course(from + years * (step as f64 + 0.5) / steps);
            GevCurve::new(location, scale, shape, 1.0).unwrap().rate_above(load)
        };
        (0..steps as usize).map(rate).sum::<f64>() * years / steps
    };
    let interval = Reader::new(&fit.fitted, Tail::Upper).load_at(years * YEAR, 0.5).and_then(|figure| figure.interval);
    interval.is_some_and(|[low, high]| (expected(high.number())..=expected(low.number())).contains(&2f64.ln()))
}

#[track_caller]
fn assert_covered(shares: &[f64]) {
    assert!(shares.iter().all(|share| (0.85..=0.95).contains(share)), "{shares:?}");
}

#[test]
fn a_trend_comes_back() {
    let (maxima, events, query) =
        ((Kind::Maxima, 50.0, RISING), (Kind::Events, 20.0, RISING), "trend=linear&trend_after=continues");
    assert_covered(&[
        share(ModelName::Recommended, maxima, query, |fit, _| covers(fit, "year", 0.4)),
        share(ModelName::Gev, maxima, query, |fit, _| covers(fit, "year", 0.4)),
        share(ModelName::Recommended, events, query, |fit, _| covers(fit, "year", 0.4)),
        share(ModelName::Recommended, maxima, query, |fit, shape| covers_median(fit, 50.0, 50.0, RISING, shape)),
    ]);
}

#[test]
fn a_stationary_record_seldom_supports_a_trend() {
    let is_supported =
        |fit: &Fit, _| fit.regression.iter().flat_map(|found| &found.terms).any(|term| term.supported == Some(true));
    let (maxima, events) = ((Kind::Maxima, 50.0, STEADY), (Kind::Events, 20.0, STEADY));
    let cases = [
        (ModelName::Recommended, maxima),
        (ModelName::Gev, maxima),
        (ModelName::Recommended, events),
        (ModelName::Gpd, events),
    ];
    let shares = cases.map(|(name, case)| share(name, case, "trend=linear", is_supported));
    assert!(shares.iter().all(|share| (0.005..=0.07).contains(share)), "{shares:?}");
}

#[test]
fn a_season_comes_back() {
    let events = (Kind::Events, 20.0, SEASONAL);
    assert_covered(&[
        share(ModelName::Gpd, events, "season=year", |fit, _| covers(fit, "cos", 8.0)),
        share(ModelName::Recommended, events, "season=year", |fit, _| covers(fit, "scale_sin", 0.2)),
        share(ModelName::Recommended, events, "season=year", |fit, shape| {
            covers_median(fit, 20.0, 10.0, SEASONAL, shape)
        }),
    ]);
}

/// The sensor is exceeded nearly three times a year, and no setting says so.
#[test]
fn a_clipped_tail_comes_back() {
    let holds = |fit: &Fit, shape| covers_median(fit, 20.0, 20.0, STEADY, shape);
    assert_covered(&[share(ModelName::Recommended, (Kind::Events, 20.0, STEADY), "", holds)]);
}
