//! The calibration study: simulated records with a known answer, put through the same analysis as any file.

use std::fmt::{self, Display};
use std::sync::Arc;

use crate::analysis::Engine;
use crate::analysis::source::{Content, Prepared, Source};
use crate::finding::Finding;
use crate::format;
use crate::numeric::{mean, stream};
use crate::record::Load;
use crate::settings::{ModelName, Settings};
use crate::simulate::{Dependence, Parent, Process};
use crate::time::{DAY, Duration, YEAR};

const HORIZON: Duration = Duration::from_years(75.0);
const EXPONENTIAL: Parent = Parent::Pareto { shape: 0.0 };
const HEAVY: Parent = Parent::Pareto { shape: 0.15 };
const TAILS: [(&str, Parent); 6] = [
    ("exponential", EXPONENTIAL),
    ("half-normal", Parent::HalfNormal),
    ("GPD, ξ = −0.15", Parent::Pareto { shape: -0.15 }),
    ("lognormal", Parent::Lognormal { sigma: 0.75 }),
    ("GPD, ξ = +0.15", HEAVY),
    ("two populations", Parent::Mixture),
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
    recommended: Ratio,
    paper: Ratio,
    gpd: Ratio,
    bootstrap: Ratio,
    gev: Ratio,
    /// The warning against the paper's figure.
    heavy_tail: bool,
    nonstationary: bool,
}

fn analyse(process: &Process, length: Duration, seed: u64, case: &str, index: usize) -> Outcome {
    let record = process.simulate(length, &mut stream(seed, case, index));
    let content = Content::Stored(Arc::new(Prepared::simulated(record)));
    let settings = Settings { horizons: Some(vec![HORIZON]), seed: Some(index as u64), ..Settings::default() };
    let analysis = Engine::new(Some(Source::new(Vec::new(), content))).analyse_fully(&settings);
    let truth = process.true_quantile(HORIZON, 0.5);
    let ratio = |median: Option<Load>, interval: Option<[Load; 2]>| Ratio {
        median: median.map(|median| median.number() / truth),
        interval: interval.map(|ends| ends.map(|end| end.number() / truth)),
    };
    let row = |model: ModelName| analysis.results.outcomes.get(model).map(|answered| answered.longest());
    let of = |model: ModelName| row(model).map(|row| ratio(row.median, row.interval)).unwrap_or_default();
    Outcome {
        recommended: of(ModelName::Recommended),
        paper: of(ModelName::Paper),
        gpd: of(ModelName::Gpd),
        bootstrap: row(ModelName::Gpd)
            .map(|row| ratio(row.median, analysis.bootstrap_interval(row)))
            .unwrap_or_default(),
        gev: of(ModelName::Gev),
        heavy_tail: analysis
            .findings
            .iter()
            .any(|finding| matches!(finding, Finding::OfThePaper(aside) if aside.is_heavy_tail())),
        nonstationary: analysis
            .findings
            .iter()
            .any(|finding| matches!(finding, Finding::PeaksChange(_) | Finding::RateChange { .. })),
    }
}

struct Case {
    tail: &'static str,
    parent: Parent,
    theta: f64,
    length: Duration,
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

    /// Each target that applies: its name, the share found, and the range that it must lie in.
    fn targets(&self) -> Vec<(&'static str, f64, [f64; 2])> {
        let mut targets = vec![("recommended coverage", self.coverage(|o| o.recommended), [0.8, 1.0])];
        match self.parent {
            Parent::Pareto { .. } => targets.push(("GPD coverage", self.coverage(|o| o.gpd), [0.85, 0.95])),
            // One GPD is no model of two populations. The table shows how it fails.
            Parent::Mixture => {}
            _ => targets.push(("GPD coverage", self.coverage(|o| o.gpd), [0.8, 1.0])),
        }
        if self.parent == EXPONENTIAL {
            targets.push(("paper coverage", self.coverage(|o| o.paper), [0.85, 1.0]));
            targets.push(("heavy_tail", self.share(|o| o.heavy_tail), [0.0, 0.1]));
            targets.push(("nonstationary", self.share(|o| o.nonstationary), [0.0, 0.1]));
        }
        if self.parent == HEAVY && self.length == YEAR {
            targets.push(("heavy_tail", self.share(|o| o.heavy_tail), [0.8, 1.0]));
        }
        targets
    }
}

/// The results of six tails × two extremal indices × two lengths of record. It displays as a Markdown table.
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
                    let name = format!("{tail} {theta} {}", length.seconds());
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

    fn mean_coverage(&self, model: fn(&Outcome) -> Ratio) -> f64 {
        mean(&Vec::from_iter(self.cases.iter().map(|case| case.coverage(model))))
    }

    /// The root mean square of ln(estimate / truth), over the records that gave an estimate.
    fn log_error(&self, model: fn(&Outcome) -> Ratio) -> f64 {
        let ratios = self.cases.iter().flat_map(|case| &case.outcomes).filter_map(|outcome| model(outcome).median);
        mean(&Vec::from_iter(ratios.map(|ratio| ratio.ln().powi(2)))).sqrt()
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
        let (coverage, error) = (self.mean_coverage(|o| o.recommended), self.log_error(|o| o.recommended));
        let overall = [
            (coverage < 0.88).then(|| format!("the recommended model's mean coverage is {coverage:.3}, under 0.88")),
            (error >= self.log_error(|o| o.paper).min(self.log_error(|o| o.gpd)))
                .then(|| format!("the recommended model's log error of {error:.3} is not the least")),
        ];
        self.cases.iter().flat_map(of_case).chain(overall.into_iter().flatten()).collect()
    }
}

impl Display for Study {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(
            out,
            "| Record | Tail | θ | Recommended: ratio | covers | Paper: ratio | covers | GPD: ratio | covers | bootstrap covers | GEV: ratio | covers | `heavy_tail` | `nonstationary` |"
        )?;
        writeln!(out, "|---|---|{}", "--:|".repeat(12))?;
        for case in &self.cases {
            let percent = |share: f64| format!("{:.0}%", 100.0 * share);
            let model = |model| format!("{} | {}", format::fixed(case.bias(model), 2), percent(case.coverage(model)));
            let cells = [
                format::duration(case.length),
                case.tail.into(),
                case.theta.to_string(),
                model(|o| o.recommended),
                model(|o| o.paper),
                model(|o| o.gpd),
                percent(case.coverage(|o| o.bootstrap)),
                model(|o| o.gev),
                percent(case.share(|o| o.heavy_tail)),
                percent(case.share(|o| o.nonstationary)),
            ];
            writeln!(out, "| {} |", cells.join(" | "))?;
        }
        writeln!(out, "\n| Whole study | Recommended | Paper | GPD | GEV |\n|---|{}", "--:|".repeat(4))?;
        let models: [fn(&Outcome) -> Ratio; 4] = [|o| o.recommended, |o| o.paper, |o| o.gpd, |o| o.gev];
        let coverages = models.map(|model| format!("{:.0}%", 100.0 * self.mean_coverage(model)));
        writeln!(out, "| Mean coverage | {} |", coverages.join(" | "))?;
        writeln!(out, "| RMS log error | {} |", models.map(|model| format::fixed(self.log_error(model), 2)).join(" | "))
    }
}
