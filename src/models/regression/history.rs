//! Loads from outside the record, and the periods in which nothing else exceeded a level.

use crate::finding::HistoryRow;
use crate::notice::{NoFit, Result};
use crate::numeric::{extent, quantile, sorted};
use crate::record::{Clock, Kind, Load, Record, Span, Tail};
use crate::settings::{Rows, Settings};
use crate::time::{DAY, Duration, Instant, YEAR};

/// Where no period is given, a load counts as remembered for its size only if it exceeds this share of the maxima.
/// A smaller one would claim that nothing else exceeded an ordinary level.
const MEMORABLE: f64 = 0.9;
/// A result must not depend on the day that it is made, so this stands for the present.
const LATEST_YEAR: f64 = 2100.0;

pub(super) fn time_of(year: f64) -> Instant {
    Instant::at((year - 1970.0) * YEAR)
}

#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    pub periods: Vec<Period>,
    pub events: Vec<Event>,
    /// The periods and the events, as settings.
    pub written: [Rows; 2],
    /// The period was not given, but taken from the events.
    pub is_assumed: bool,
    /// Events that are too small for such a period.
    pub left_out: usize,
    /// What is wrong with single rows. The other rows stand.
    pub faults: Vec<HistoryRow>,
}

/// Years in which nothing but the events exceeded a level.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Period {
    pub level: Load,
    /// The same, oriented.
    pub threshold: f64,
    /// Of its part outside the record.
    pub length: Duration,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub year: f64,
    /// Oriented; equal for a load that is known exactly.
    pub between: [f64; 2],
    /// Its place among the periods.
    pub period: usize,
}

/// From the start of one year to the end of another.
fn years(first: f64, last: f64) -> Span {
    Span { start: time_of(first), end: time_of(last + 1.0) }
}

fn overlap(one: Span, other: Span) -> Duration {
    (one.end.min(other.end) - one.start.max(other.start)).max(Duration::ZERO)
}

impl History {
    /// That of all its periods.
    pub fn length(&self) -> Duration {
        self.periods.iter().map(|period| period.length).sum()
    }

    pub fn of(record: &Record, settings: &Settings) -> Result<Self> {
        let tail = record.quantity.tail;
        // A water year is named for the year in which it ends.
        let year_of = |time: Instant| (1970.0 + (time + 93.0 * DAY).in_units_of(YEAR)).floor();
        let row = |&(time, load): &(Instant, f64)| {
            let (year, load) = (year_of(time), tail.load(load).number());
            match record.historic_bounds.iter().find(|(own, _)| *own == time) {
                Some((_, true)) => vec![year, load, f64::INFINITY],
                Some((_, false)) => vec![year, load.min(0.0), load],
                None => vec![year, load],
            }
        };
        let of_file = Vec::from_iter(record.historic.iter().map(row));
        let rows = settings.historic.clone().unwrap_or_else(|| Rows(of_file.clone()));
        if rows.0.is_empty() && settings.history.is_none() {
            return Ok(Self::default());
        }
        if record.quantity.clock != Clock::Calendar {
            return Err(NoFit::HistoryWithoutDates.into());
        }
        let recorded = |span: Span| record.spans.iter().map(|observed| overlap(span, *observed)).sum::<Duration>();
        let unlisted = of_file.iter().map(|row| row[0]).filter(|year| rows.0.iter().all(|row| row[0] != *year));
        let (mut events, mut faults) = (Vec::<Event>::new(), Vec::from_iter(unlisted.map(HistoryRow::NotListed)));
        for row in &rows.0 {
            let event = Event { year: row[0], between: between(row, tail), period: 0 };
            let twin = events.iter_mut().find(|other| other.year == event.year);
            match twin {
                _ if recorded(years(event.year, event.year)) > 0.7 * YEAR => {
                    faults.push(HistoryRow::WithinRecord(event.year))
                }
                Some(twin)
                    if record.quantity.kind == Kind::Maxima && record.rate_per_second() * YEAR.seconds() < 2.0 =>
                {
                    twin.between = if event.between[0] > twin.between[0] { event.between } else { twin.between };
                    faults.push(HistoryRow::SecondInYear(event.year));
                }
                Some(twin) if twin.between == event.between => {
                    faults.push(HistoryRow::Twin(event.year));
                    events.push(event);
                }
                _ => events.push(event),
            }
        }
        let usable = events.len();
        let periods = settings.history.clone().unwrap_or_else(|| {
            let ordinary = if record.quantity.kind == Kind::Maxima {
                MEMORABLE
            } else {
                1.0 - (0.1 * record.exposure / YEAR / record.len() as f64).min(0.5)
            };
            let ordinary = quantile(&sorted(record.peaks.clone()), ordinary);
            events.retain(|event| event.between[0] > ordinary);
            let ([first, last], [level, _]) =
                (extent(events.iter().map(|event| event.year)), extent(events.iter().map(|event| event.between[0])));
            let period = vec![first, last.max(year_of(record.extent().start) - 1.0), tail.load(level).number()];
            Rows(Vec::from_iter((!events.is_empty()).then_some(period)))
        });
        let left_out = usable - events.len();
        let mut spans: Vec<(Span, Load)> = Vec::new();
        for row in &periods.0 {
            match years(row[0], row[1]) {
                span if span.end > time_of(LATEST_YEAR + 1.0).max(record.extent().end) => {
                    faults.push(HistoryRow::InFuture([row[0], row[1]]))
                }
                span if spans.iter().any(|(earlier, _)| overlap(span, *earlier) > Duration::ZERO) => {
                    faults.push(HistoryRow::Overlapping([row[0], row[1]]))
                }
                span => spans.push((span, Load::new(row[2]))),
            }
        }
        events.retain_mut(|event| {
            let period =
                spans.iter().position(|(span, _)| overlap(years(event.year, event.year), *span) > Duration::ZERO);
            faults.extend(period.is_none().then_some(HistoryRow::InNoPeriod(event.year)));
            period.inspect(|period| event.period = *period).is_some()
        });
        Ok(Self {
            periods: spans
                .iter()
                .map(|&(span, level)| Period {
                    level,
                    threshold: tail.orient(level),
                    length: span.length() - recorded(span),
                })
                .collect(),
            left_out,
            faults,
            events,
            is_assumed: settings.history.is_none(),
            written: [periods, rows],
        })
    }
}

/// An open end lies on the severe side.
fn between(row: &[f64], tail: Tail) -> [f64; 2] {
    let low = Load::new(row[1]);
    match row.get(2).copied() {
        Some(f64::INFINITY) => [tail.orient(low), f64::INFINITY],
        high => tail.orient_interval([low, high.map_or(low, Load::new)]),
    }
}
