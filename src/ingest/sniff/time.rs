//! Which columns hold the time. Each candidate is tried on the first rows, and scored by its kind, its name, and the share
//! of the rows that it reads and puts in order.

use super::family::{Clocks, Family};
use super::grid::{Content, Grid, is_ordered};
use super::own_clock::paired_clocks;
use super::time_parts::{self, addends};
use super::time_unit::{could_be_old_dates, holds_months, in_column, is_compact, is_named_time, looks_like_time};
use crate::ingest::heading;
use crate::ingest::names::TIMES;
use crate::ingest::parse::{Base, Cells, Segments, TimePlan, TimeReader};
use crate::ingest::refusal::Refusal;
use crate::ingest::score::{Ranked, rank, share, weight};
use crate::ingest::seconds::DAY;
use crate::notice::Result;
use crate::numeric::{extent, sorted};
use crate::record::Clock;
use crate::settings::Settings;

/// Words for when a row was written, and for an earlier date that is not the load's.
const BOOKKEEPING: &str = "updated modified created issue issued downloaded retrieved entered published uploaded";
const ORIGINS: &str = "birth built made model manufacture manufactured registered registration installed installation \
    calibrated calibration opened since record previous last permit licence license";
/// Dates that only a whole column in order makes sense of, and the times of day that may follow them.
const DATE_PATTERNS: [&str; 11] = [
    "%Y.%m.%d.",
    "%Y. %m. %d.",
    "%d.%m.%Y.",
    "%y%m%d",
    "%d%m%Y",
    "%m%d%Y",
    "%d %m %Y",
    "%m %d %Y",
    "%Y %m %d",
    "%b-%y",
    "%Y-%j",
];
const CLOCK_PATTERNS: [&str; 3] = ["", " %H:%M", " %H:%M:%S"];
const MOST_OF_A_KIND: usize = 8;

/// The times that a plan gives the first rows.
pub(super) struct Trial {
    pub times: Vec<Option<f64>>,
    /// The share of the rows that have one; and of the steps between them, those that go the usual way or stand still.
    pub read: f64,
    pub in_order: f64,
    /// Each once, in order.
    pub distinct: Vec<f64>,
}

impl Trial {
    pub fn of(grid: &Grid, plan: &TimePlan, settings: &Settings) -> Self {
        let (mut reader, mut ranges) = (TimeReader::new(plan.clone(), grid, settings), Vec::new());
        let times = Vec::from_iter(grid.rows.iter().map(|row| {
            let line = grid.head.lines[row.index].as_bytes();
            grid.splitter.split(line, &mut ranges);
            reader.read(&Cells { line, ranges: &ranges, entries: &[] })
        }));
        let known = Vec::from_iter(times.iter().flatten().copied());
        let going = |sign: f64| 1.0 - share(known.windows(2).map(|pair| sign * (pair[1] - pair[0]) < 0.0));
        let (read, in_order, mut distinct) =
            (share(times.iter().map(Option::is_some)), going(1.0).max(going(-1.0)), sorted(known.clone()));
        distinct.dedup();
        Self { times, read, in_order, distinct }
    }

    pub fn runs_on(&self) -> bool {
        self.read >= 0.9 && self.in_order >= 0.97
    }

    /// The usual step between its times.
    pub fn step(&self) -> f64 {
        let steps = sorted(self.distinct.windows(2).map(|pair| pair[1] - pair[0]).collect());
        steps.get(steps.len() / 2).copied().unwrap_or(0.0)
    }

    /// Whether its times come after those of the `events` and span less, as those at which rows were entered do.
    fn lags(&self, events: &Self) -> bool {
        let pairs = Vec::from_iter(self.times.iter().zip(&events.times).filter_map(|(own, event)| own.zip(*event)));
        let span =
            |trial: &Self| trial.distinct.last().zip(trial.distinct.first()).map_or(0.0, |(last, first)| last - first);
        // A column of years or of months trails its own dates by up to one step.
        let [_, longest_lag] = extent(pairs.iter().map(|(own, event)| own - event));
        2 * pairs.len() >= self.times.len()
            && events.distinct.len() >= (pairs.len() / 10).max(5)
            && share(pairs.iter().map(|(own, event)| *event > own + DAY)) < 0.05
            && longest_lag > (1.5 * events.step()).max(2.0 * DAY)
            && span(events) > 1.2 * span(self)
    }
}

/// No column that is `taken` can be the time, unless the user says so.
pub(super) fn choose(grid: &Grid, family: &Family, settings: &Settings, taken: &[usize]) -> Result<Ranked<TimePlan>> {
    let alone = |plan| Ranked { score: 1.0, best: plan, rivals: Vec::new() };
    let untimed = TimePlan::of(Base::Rows {
        interval: settings.interval.map_or(DAY, |interval| interval.seconds()),
        is_stated: false,
    });
    let free = Vec::from_iter((0..grid.width()).filter(|column| !taken.contains(column)));
    let ranked = match settings.time.as_deref() {
        Some("none") => alone(untimed),
        Some(text) => alone(given(grid, settings, text, &free)?),
        None if family.clocks == Clocks::InSegments => alone(TimePlan::of(Base::Segments(Segments::default()))),
        None => {
            let ranked = search(grid, settings, &free).unwrap_or(alone(untimed));
            // Quietly ignoring such a column would give a wrong rate.
            let is_unread =
                |column: &&usize| grid.contents[**column] == Content::Words && grid.headings[**column].mentions(TIMES);
            let is_open =
                matches!(ranked.best.base, Base::Rows { .. } | Base::TimesOfDay(_)) && settings.interval.is_none();
            if let Some(&column) = free.iter().find(is_unread).filter(|_| is_open) {
                let example = grid.column(column).find(|cell| Content::of(cell) == Content::Words).unwrap_or_default();
                return Err(Refusal::UnknownTimes { column: grid.title(column), example: example.into() }.into());
            }
            ranked
        }
    };
    match ranked.best.base {
        Base::Numbers { column, is_assumed: true, .. } if could_be_old_dates(&grid.numbers(column)) => {
            Err(Refusal::SecondsOrDates { column: grid.title(column), example: first_cell(grid, column) }.into())
        }
        _ => Ok(ranked),
    }
}

fn first_cell(grid: &Grid, column: usize) -> String {
    grid.column(column).next().unwrap_or_default().into()
}

/// One column is the start of a time, which the columns beside it complete; a list is the whole of it.
fn given(grid: &Grid, settings: &Settings, text: &str, free: &[usize]) -> Result<TimePlan> {
    let headings = Vec::from_iter(&grid.headings);
    let columns = match heading::find(&headings, text)
        .filter(|_| !text.contains(',') || headings.iter().any(|own| own.written == text || own.name == text))
    {
        Some(column) => vec![column],
        None => text.split(',').map(|name| heading::require(&headings, "time", name.trim())).collect::<Result<_>>()?,
    };
    let plan = match (&settings.time_format, &columns[..]) {
        (Some(pattern), _) => Some(TimePlan::of(Base::Pattern { columns: columns.clone(), pattern: pattern.clone() })),
        (None, &[column]) => {
            let others =
                time_parts::candidates(grid, settings, free).into_iter().chain(patterns(grid, settings, column));
            let own = rank(others.filter(|(_, base)| base.first_column() == Some(column))).map(|ranked| ranked.best);
            own.or_else(|| in_column(grid, column, settings.time_unit)).map(|base| addends(grid, base, settings, free))
        }
        _ => time_parts::listed(grid, columns.clone(), settings),
    };
    plan.ok_or_else(|| {
        Refusal::NoTimes { column: grid.title(columns[0]), example: first_cell(grid, columns[0]) }.into()
    })
}

/// The user's pattern if it reads the column, or else those of ours that also put it in order.
fn patterns(grid: &Grid, settings: &Settings, column: usize) -> Vec<(f64, Base)> {
    let base = |pattern: String| Base::Pattern { columns: vec![column], pattern };
    let trial = |base: &Base| Trial::of(grid, &TimePlan::of(base.clone()), settings);
    if let Some(pattern) = &settings.time_format {
        return vec![(2.0 * trial(&base(pattern.clone())).read, base(pattern.clone()))];
    }
    let first = first_cell(grid, column);
    let is_open = match grid.contents[column] {
        Content::Numbers => {
            settings.time_unit.is_none()
                && grid.headings[column].mentions("date datum yymmdd")
                && !is_compact(grid, column)
        }
        content => content == Content::Words,
    };
    let all = DATE_PATTERNS.iter().flat_map(|date| CLOCK_PATTERNS.map(|clock| format!("{date}{clock}")));
    // A bare number must fill every digit, or a count of days would pass for a date.
    let is_bare = grid.contents[column] == Content::Numbers;
    let fits = |pattern: &String| is_open && (!is_bare || first.len() >= pattern.replace("%Y", "YYYY").len());
    let reads = |base: &Base| Some(trial(base)).is_some_and(|trial| trial.runs_on() && trial.read > 0.98);
    all.filter(fits).map(base).filter(reads).map(|base| (0.95, base)).collect()
}

fn search(grid: &Grid, settings: &Settings, free: &[usize]) -> Option<Ranked<TimePlan>> {
    let holding = |content| free.iter().copied().filter(move |column| grid.contents[*column] == content);
    let single = |weight: f64| move |column| Some((weight, in_column(grid, column, settings.time_unit)?));
    let numeric = || holding(Content::Numbers);
    let named = Vec::from_iter(numeric().filter(|column| is_named_time(grid, *column)).take(MOST_OF_A_KIND));
    let is_dated = |column: &usize| {
        named.contains(column)
            || grid.repeats(*column) < 1.0 && is_ordered(&grid.numbers(*column))
            || *column == 0 && grid.headings[0].name.is_empty() && grid.width() > 1
    };
    let compact =
        numeric().filter(|column| is_compact(grid, *column) && is_dated(column) || holds_months(grid, *column));
    let first = numeric().next().filter(|column| settings.time_unit.is_some() || looks_like_time(grid, *column));
    let after_index = numeric().nth(1).filter(|column| grid.is_index(column - 1) && looks_like_time(grid, *column));
    let may_have_pattern =
        |column: &&usize| **column == 0 || grid.headings[**column].mentions(TIMES) || settings.time_format.is_some();
    let kinds: [Vec<(f64, Base)>; 7] = [
        holding(Content::Dates).take(MOST_OF_A_KIND).filter_map(single(1.0)).collect(),
        compact.take(MOST_OF_A_KIND).filter_map(single(0.96)).collect(),
        free.iter()
            .filter(may_have_pattern)
            .take(MOST_OF_A_KIND)
            .flat_map(|column| patterns(grid, settings, *column))
            .collect(),
        time_parts::candidates(grid, settings, free),
        named.iter().copied().filter_map(single(0.6)).collect(),
        holding(Content::TimesOfDay).take(1).filter_map(single(0.45)).collect(),
        first.or(after_index).into_iter().filter_map(single(0.4)).collect(),
    ];

    let mut candidates = Vec::new();
    for (place, (kind, base)) in kinds.into_iter().flat_map(|kind| kind.into_iter().enumerate()) {
        let (heading, plan) = (&grid.headings[base.first_column()?], addends(grid, base, settings, free));
        let trial = Trial::of(grid, &plan, settings);
        let is_later = place > 0 && !matches!(plan.base, Base::Parts { .. } | Base::Pattern { .. });
        let is_another_date = heading.mentions(ORIGINS) && !candidates.is_empty();
        let evidence = [
            (heading.mentions(BOOKKEEPING) || is_another_date, 0.7),
            // As the end of a licence, which is one date throughout.
            (trial.distinct.len() == 1 && grid.rows.len() > 1, 0.65),
            (is_later, 0.97),
            (is_later && 10 * trial.distinct.len() < grid.rows.len(), 0.9),
        ];
        candidates.push((kind * weight(evidence) * (0.6 + 0.4 * trial.read), (plan, trial, is_another_date)));
    }
    let (score, (lead, own, _)) = candidates.iter().rev().max_by(|one, other| one.0.total_cmp(&other.0))?;
    // Groups of channels may each have a clock, as in `Time 1, A, Time 2, B`, and these are no rivals.
    let first = lead.base.first_column()?;
    let stem = |column: usize| grid.headings[column].name.replace(|letter: char| !letter.is_alphabetic(), "");
    let paired = paired_clocks(grid, first);
    let is_twin = |column: usize| {
        column != first && (paired.contains(&Some(column)) || !stem(first).is_empty() && stem(column) == stem(first))
    };
    let rescored = |(other_score, (plan, trial, is_another_date)): &(f64, (TimePlan, Trial, bool))| {
        let is_rival = plan.clock() == Clock::Calendar && !plan.base.first_column().is_some_and(is_twin);
        let is_earlier = matches!(lead.base, Base::Dates(_)) && !is_another_date && own.lags(trial);
        (
            if plan == lead {
                *score
            } else if !is_rival {
                0.0
            } else if is_earlier {
                1.01 * score
            } else {
                *other_score
            },
            plan.clone(),
        )
    };
    let mut ranked = rank(candidates.iter().map(rescored))?;
    // A coarser form of the same time is no rival either.
    let best = ranked.best.columns();
    ranked.rivals.retain(|rival| {
        !rival.columns().iter().all(|column| best.contains(column)) || rival.columns().len() == best.len()
    });
    Some(ranked)
}
