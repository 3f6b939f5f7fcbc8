//! Whatever the record and the settings, everything from the model to the report must hold together.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::link::{Carrier, Link};
use super::report::report;
use crate::analysis::Engine;
use crate::analysis::source::Source;
use crate::numeric::{Random, stream};
use crate::settings::Settings;
use crate::time::Instant;

const SETTINGS: &str = "kind=events kind=series kind=maxima tail=lower detrend=drift scale=-1e-9 scale=1e90 trigger=1 \
    separation=1s gap=1s gap=none exposure=1ms exposure=1000000y run=2 run=100000 theta=0.001 theta=1 period=1h \
    period=100y levels=3 levels=100 levels=0,1,2,1e99 levels=1,1,1 draws=100 family=frechet horizons=1ms,9999999y \
    horizons=1y,1y threshold=1 threshold=-1e99 threshold=1e99 k=0 k=10000 d=0 block_size=2 block_size=1000000 block=1ms \
    block=1d block=999y confidence=0.5 confidence=0.99 training=0.05 training=0.9 load=-1e99 load=1e99 probability=1e-12 \
    probability=0.999999 return_period=1ms traffic=0.01 resistance=0 resistance=lognormal:1e99:2 resistance=normal:5:0 \
    dead=normal:-3:2 estimator=runs estimator=blocks estimator=intervals estimator=k_gaps estimator=d_gaps \
    estimator=sliding_maxima model=paper model=gpd model=gev model=gumbel load_type=snow shape_prior=0.5:0.5 \
    shape_prior=-0.5:0.001 peak_window=1h peak_window=180d year_start=7 return_periods=1ms,9999999 independent=yes keep=0s";

fn awkward_record(random: &mut Random) -> String {
    let peaks: [fn(f64, f64) -> f64; 9] = [
        |u, _| -u.ln(),
        |u, _| u,
        |u, _| u.powi(-3),
        |u, _| (-u.ln()).floor(),
        |u, _| f64::from(u < 0.05),
        |u, _| 1e9 + 1e-6 * u,
        |u, _| -1e-200 * u,
        |u, row| row + u,
        |u, row| if row == 7.0 { 1e30 } else { u },
    ];
    let waits: [fn(f64) -> f64; 7] = [
        |u| -3600.0 * u.ln(),
        |_| 60.0,
        |_| 86_400.0,
        |u| u.powi(-2),
        |u| f64::from(u < 0.1),
        |u| 1e-5 * u,
        |u| 1e7 * u,
    ];
    let (peak, wait, mut time) = (peaks.choose(random).unwrap(), waits.choose(random).unwrap(), 0.0);
    let rows = *[1, 10, 20, 23, 60, 400].choose(random).unwrap();
    let row = |row| {
        time += wait(random.random());
        format!("{time:.7},{:e}\n", peak(random.random(), f64::from(row)))
    };
    format!("time (s),load\n{}", (0..rows).map(row).collect::<String>())
}

/// Returns whether there was an answer.
fn holds_together(text: &str, query: &str) -> bool {
    let settings = Settings::of(&format!("resamples=50&{query}"));
    let source = Source::of_bytes(&[("awkward.csv", text.as_bytes())], &settings);
    let analysis = Engine::new(Some(source)).analyse_fully(&settings);
    let html = report(&analysis, Instant::ORIGIN);
    assert!(!html.split(|letter: char| !letter.is_alphabetic()).any(|word| matches!(word, "NaN" | "inf")));
    let answered = crate::present::page(&analysis).answer.is_some();
    assert_eq!(answered, analysis.results.failure.is_none(), "an answer or a failure, and not both");
    assert!(answered || analysis.error().is_some());
    assert!(!answered || Link::with_events(&analysis, Carrier::Link).source(Carrier::Link).is_ok(), "can be shared");
    answered
}

#[test]
fn nothing_panics_and_no_figure_is_not_a_number() {
    let choices: Vec<&str> = SETTINGS.split_whitespace().collect();
    let cases = std::env::var("PULSEMAX_CASES").map_or(500, |count| count.parse().unwrap());
    let (mut answers, mut failures) = (0, Vec::new());
    for case in 0..cases {
        let random = &mut stream(1, "awkward", case);
        let text = awkward_record(random);
        let query = (0..case % 4).map(|_| *choices.choose(random).unwrap()).collect::<Vec<_>>().join("&");
        match std::panic::catch_unwind(|| holds_together(&text, &query)) {
            Ok(answered) => answers += usize::from(answered),
            Err(_) => failures.push(format!("case {case}: {query} on {:.90?}", text.replace('\n', " "))),
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
    assert!(answers > cases / 4);
}
