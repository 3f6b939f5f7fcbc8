//! The calibration study: simulated records with a known answer, put through the same analysis as any file.

use std::fmt::{self, Display};
use std::sync::Arc;

use crate::analysis::Engine;
use crate::analysis::source::{Content, Prepared, Source};
use crate::format;
use crate::ingest::Preparation;
use crate::numeric::stream;
use crate::record::{DAY, YEAR};
use crate::settings::{Duration, Settings};
use crate::simulate::{Dependence, Parent, Process};

const HORIZON: f64 = 75.0 * YEAR;
const EXPONENTIAL: Parent = Parent::Pareto { shape: 0.0 };
const HEAVY: Parent = Parent::Pareto { shape: 0.15 };
const TAILS: [(&str, Parent); 5] = [
    ("exponential", EXPONENTIAL),
    ("half-normal", Parent::HalfNormal),
    ("GPD, ξ = −0.15", Parent::Pareto { shape: -0.15 }),
    ("lognormal", Parent::Lognormal { sigma: 0.75 }),
    ("GPD, ξ = +0.15", HEAVY),
];

/// One model's median 75-year maximum and its interval, over the true median.
#[derive(Clone, Copy, Default)]
struct Ratio {
    median: Option<f64>,
    interval: Option<[f64; 2]>,
}

/// What the analysis made of one record.
#[derive(Default)]
struct Outcome {
    paper: Ratio,
    gpd: Ratio,
    bootstrap: Ratio,
    gev: Ratio,
    warnings: Vec<String>,
}

fn analyse(process: &Process, length: f64, seed: u64, case: &str, index: usize) -> Outcome {
    let record = process.simulate(length, &mut stream(seed, case, index));
    let preparation = Preparation { quantity: record.quantity.clone(), ..Preparation::default() };
    let content = Content::Stored(Arc::new(Prepared { preparation, record: Ok(record) }));
    let settings =
        Settings { horizons: Some(vec![Duration(HORIZON)]), seed: Some(index as u64), ..Settings::default() };
    let analysis = Engine::new(Some(Source { files: Vec::new(), content })).analyse_fully(&settings);
    let truth = process.true_quantile(HORIZON, 0.5);
    let ratio = |median: Option<f64>, interval: Option<[f64; 2]>| Ratio {
        median: median.map(|median| median / truth),
        interval: interval.map(|ends| ends.map(|end| end / truth)),
    };
    let cross = &analysis.checks.cross_check;
    Outcome {
        paper: analysis.headline().map(|row| ratio(row.median, row.interval)).unwrap_or_default(),
        gpd: cross.lifetime.first().map(|row| ratio(row.median, row.interval)).unwrap_or_default(),
        bootstrap: cross.lifetime.first().map(|row| ratio(row.median, row.bootstrap_interval)).unwrap_or_default(),
        gev: cross.gev_lifetime.first().map(|row| ratio(row.median, row.interval)).unwrap_or_default(),
        warnings: analysis.warnings.iter().map(|warning| warning.code.clone()).collect(),
    }
}

struct Case {
    tail: &'static str,
    parent: Parent,
    theta: f64,
    length: f64,
    outcomes: Vec<Outcome>,
}

impl Case {
    fn share(&self, counts: impl Fn(&Outcome) -> bool) -> f64 {
        self.outcomes.iter().filter(|outcome| counts(outcome)).count() as f64 / self.outcomes.len() as f64
    }

    /// A record with no interval counts as a miss.
    fn coverage(&self, model: fn(&Outcome) -> Ratio) -> f64 {
        self.share(|outcome| model(outcome).interval.is_some_and(|[low, high]| low <= 1.0 && 1.0 <= high))
    }

    /// The median of the ratio to the truth, over the records that gave an estimate.
    fn bias(&self, model: fn(&Outcome) -> Ratio) -> f64 {
        let mut ratios: Vec<f64> = self.outcomes.iter().filter_map(|outcome| model(outcome).median).collect();
        ratios.sort_by(f64::total_cmp);
        ratios.get(ratios.len() / 2).copied().unwrap_or(f64::NAN)
    }

    fn warned(&self, code: &str) -> f64 {
        self.share(|outcome| outcome.warnings.iter().any(|warning| warning == code))
    }

    /// Each target that applies: its name, the share found, and the range that it must lie in.
    fn targets(&self) -> Vec<(&'static str, f64, [f64; 2])> {
        let is_exact = matches!(self.parent, Parent::Pareto { .. });
        let mut targets =
            vec![("GPD coverage", self.coverage(|o| o.gpd), if is_exact { [0.85, 0.95] } else { [0.8, 1.0] })];
        if self.parent == EXPONENTIAL {
            targets.push(("paper coverage", self.coverage(|o| o.paper), [0.85, 1.0]));
            targets.extend(["heavy_tail", "nonstationary"].map(|code| (code, self.warned(code), [0.0, 0.1])));
        }
        if self.parent == HEAVY && self.length == YEAR {
            targets.push(("heavy_tail", self.warned("heavy_tail"), [0.8, 1.0]));
        }
        targets
    }
}

/// The results of five tails × two extremal indices × two lengths of record. It displays as a Markdown table.
pub struct Study {
    cases: Vec<Case>,
}

impl Study {
    /// Analyses `records` records of each case on `threads` threads. The result depends only on `records` and `seed`.
    pub fn run(records: usize, seed: u64, threads: usize) -> Self {
        let mut cases = Vec::new();
        for length in [11.0 * DAY, YEAR] {
            for (tail, parent) in TAILS {
                for theta in [1.0, 0.5] {
                    let process = Process {
                        parent,
                        dependence: Dependence::MaxAutoregressive(theta),
                        ..Process::like_the_paper()
                    };
                    let name = format!("{tail} {theta} {length}");
                    let share = |first: usize| -> Vec<Outcome> {
                        (first..records)
                            .step_by(threads)
                            .map(|index| analyse(&process, length, seed, &name, index))
                            .collect()
                    };
                    let outcomes = std::thread::scope(|scope| {
                        let workers: Vec<_> = (0..threads).map(|first| scope.spawn(move || share(first))).collect();
                        workers
                            .into_iter()
                            .flat_map(|worker| worker.join().expect("the analysis does not panic"))
                            .collect()
                    });
                    cases.push(Case { tail, parent, theta, length, outcomes });
                }
            }
        }
        Self { cases }
    }

    /// A line for each target that was missed.
    pub fn misses(&self) -> Vec<String> {
        let of_case = |case: &Case| -> Vec<String> {
            let missed = case.targets().into_iter().filter(|(_, found, [low, high])| found < low || found > high);
            let name = format!("{}, θ = {}, {}", case.tail, case.theta, format::duration(case.length));
            missed
                .map(|(target, found, [low, high])| format!("{name}: {target} is {found:.3}, outside {low} to {high}"))
                .collect()
        };
        self.cases.iter().flat_map(of_case).collect()
    }
}

impl Display for Study {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(
            out,
            "| Record | Tail | θ | Paper: ratio | covers | GPD: ratio | covers | bootstrap covers | GEV: ratio | covers | `heavy_tail` | `nonstationary` |"
        )?;
        writeln!(out, "|---|---|{}", "--:|".repeat(10))?;
        for case in &self.cases {
            let percent = |share: f64| format!("{:.0}%", 100.0 * share);
            let model = |model| format!("{} | {}", format::fixed(case.bias(model), 2), percent(case.coverage(model)));
            let cells = [
                format::duration(case.length),
                case.tail.into(),
                case.theta.to_string(),
                model(|o| o.paper),
                model(|o| o.gpd),
                percent(case.coverage(|o| o.bootstrap)),
                model(|o| o.gev),
                percent(case.warned("heavy_tail")),
                percent(case.warned("nonstationary")),
            ];
            writeln!(out, "| {} |", cells.join(" | "))?;
        }
        Ok(())
    }
}
