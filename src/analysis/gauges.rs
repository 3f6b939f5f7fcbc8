//! A table of gauges, or of files that are compared: one row for each, which can be worked out anywhere.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::source::Source;
use super::{Analysis, Engine};
use crate::design::figures::Figure;
use crate::design::reliability::Reliability;
use crate::finding::Trust;
use crate::format::Loads;
use crate::notice::{Error, Severity, Warning};
use crate::numeric::{evenly, extent};
use crate::record::Tail;
use crate::settings::{Ask, Column, ModelName, Scope, Settings};
use crate::units::Conversion;

const STRETCHES: usize = 60;
const CURVE_POINTS: usize = 12;

/// Loads are in the gauge's own unit and sign.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Row {
    pub name: String,
    pub unit: String,
    pub tail: Tail,
    /// These four are for the longest horizon.
    pub median: Option<f64>,
    pub interval: Option<[f64; 2]>,
    pub quantile_95: Option<f64>,
    /// Held within its range.
    pub beta: Option<f64>,
    pub trust: Trust,
    /// Those that are more than notes.
    pub warnings: Vec<Warning>,
    pub error: Option<Error>,
}

/// What a table shows of a gauge besides its row.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub row: Row,
    /// The load that the question asks for.
    pub figure: Option<Figure>,
    pub loads: Loads,
    /// The low and the high of each stretch of its events, from 0 to 100.
    pub outline: Vec<[u8; 2]>,
    /// Return periods in seconds, and their levels.
    pub curve: Vec<[f64; 2]>,
}

impl Summary {
    pub fn of(analysis: &Analysis) -> Self {
        let (tail, mut warnings) = (analysis.quantity.tail, analysis.warnings());
        warnings.retain(|warning| warning.severity != Severity::Note);
        let (name, unit, error) =
            (analysis.column.clone(), analysis.quantity.unit.clone(), analysis.results.failure.clone());
        let row = Row { name, unit, tail, trust: analysis.trust(), warnings, error, ..Row::default() };
        let peaks = analysis.events().map_or(&[][..], |record| &record.peaks);
        let [low, high] = tail.orient_interval(extent(peaks.iter().copied()));
        let height = |load: f64| (100.0 * (load - low) / (high - low)).round() as u8;
        let stretches = peaks.chunks(peaks.len().div_ceil(STRETCHES).max(1));
        let outline =
            stretches.map(|stretch| tail.orient_interval(extent(stretch.iter().copied())).map(height)).collect();
        let summary = Self { row, outline, loads: analysis.loads(), ..Self::default() };
        let Some(headline) = analysis.headline() else {
            return summary;
        };

        let (fitted, horizon, longest) = (&headline.fit.fitted, headline.horizon(), headline.longest());
        // The paper's intervals need resampling, which only the open gauge gets.
        let known = |interval: Option<[f64; 2]>| interval.filter(|_| headline.model != ModelName::Paper);
        // β has a column of its own.
        let figure =
            headline.design.figure(analysis.given.ask.filter(|ask| *ask != Ask::Beta).unwrap_or(Ask::Lifetime));
        let levels = evenly((horizon / 100.0).ln(), (2.0 * horizon).ln(), CURVE_POINTS)
            .map(|log| [log.exp(), fitted.return_level(log.exp())]);
        Self {
            row: Row {
                median: longest.median,
                interval: known(longest.interval),
                quantile_95: longest.quantile_95,
                beta: headline.design.last_reliability().map(Reliability::held_beta),
                ..summary.row
            },
            figure: figure.map(|figure| Figure { interval: known(figure.interval), ..figure }),
            curve: levels
                .filter(|[_, level]| *level >= fitted.floor)
                .map(|[period, level]| [period, tail.orient(level)])
                .collect(),
            ..summary
        }
    }
}

#[derive(Clone)]
pub(crate) struct Gauge {
    source: Arc<Source>,
    /// Its own, without those that change no figure.
    pub settings: Settings,
    /// `None` until it has been worked out for these settings.
    pub summary: Option<Arc<Summary>>,
}

impl Gauge {
    pub fn name(&self) -> String {
        self.source.column()
    }

    fn engine(&self) -> Engine {
        Engine { source: Some(Arc::clone(&self.source)), ..Engine::default() }
    }

    /// Its events, with no model fitted.
    pub fn record(&self) -> Analysis {
        self.engine().refuse(&self.settings, Error::new("no_input", "Only the record was asked for."))
    }

    pub fn summarise(&self) -> Summary {
        Summary::of(&self.engine().analyse(&self.settings))
    }
}

impl Analysis {
    /// The gauge that governs, if it is known and is not the open one.
    pub(crate) fn governed_by(&self) -> Option<&Gauge> {
        let gauges = self.gauges.as_ref().filter(|gauges| gauges.pending().next().is_none())?;
        let has_figure = |gauge: &&Gauge| gauge.summary.as_ref().is_some_and(|summary| summary.figure.is_some());
        gauges.ranked().into_iter().next().filter(has_figure).filter(|gauge| gauge.name() != self.column)
    }

    /// The same table with its governing gauge open.
    pub(crate) fn of_the_governing(&self) -> Option<Self> {
        let gauge = self.governed_by()?;
        Some(Self {
            written: Settings { channel: Some(gauge.name()), ..self.written.clone() },
            gauges: self.gauges.clone(),
            ..gauge.engine().analyse_fully(&gauge.source.own(&self.gauges.as_ref()?.with_shared_unit(&self.written)))
        })
    }
}

/// Never empty. The first is open unless the settings name another.
#[derive(Clone)]
pub(crate) struct Gauges(pub Vec<Gauge>);

impl Gauges {
    pub(super) fn of(first: &Arc<Source>) -> Option<Self> {
        let gauge =
            |source: &Arc<Source>| Gauge { source: Arc::clone(source), settings: Settings::default(), summary: None };
        first.gauge.as_ref().map(|_| Self([first].into_iter().chain(&first.others).map(gauge).collect()))
    }

    pub(super) fn columns(&self) -> Vec<Column> {
        self.0.iter().map(|gauge| gauge.source.described()).collect()
    }

    /// `settings`, with the unit of the loads that they give for all gauges.
    pub(super) fn with_shared_unit(&self, settings: &Settings) -> Settings {
        let has_loads = !settings.load_keys().is_empty();
        Settings { load_unit: has_loads.then(|| settings.shared_unit(&self.columns())).flatten(), ..settings.clone() }
    }

    /// Forgets the rows that `settings` change, and returns the source to open.
    pub(super) fn follow(&mut self, settings: &Settings) -> &Arc<Source> {
        let settings = &self.with_shared_unit(settings);
        for gauge in &mut self.0 {
            let own = gauge.source.own(settings).filter(|key| key.scope != Scope::Display);
            if gauge.settings != own {
                (gauge.settings, gauge.summary) = (own, None);
            }
        }
        &self.0.iter().find(|gauge| gauge.source.gauge == settings.channel).unwrap_or(&self.0[0]).source
    }

    pub fn pending(&self) -> impl Iterator<Item = &Gauge> {
        self.0.iter().filter(|gauge| gauge.summary.is_none())
    }

    /// Keeps a row, unless the `settings` that it was made with have been changed since.
    pub fn deliver(&mut self, name: &str, settings: &Settings, summary: Summary) {
        if let Some(gauge) = self.0.iter_mut().find(|gauge| gauge.name() == name && gauge.settings == *settings) {
            gauge.summary = Some(Arc::new(Summary { row: Row { name: name.into(), ..summary.row }, ..summary }));
        }
    }

    /// Works out every row that is lacking, on as many threads as there are cores.
    pub(super) fn complete(&mut self) {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        let share = self.0.len().div_ceil(threads);
        let work = |gauges: &mut [Gauge]| {
            gauges
                .iter_mut()
                .filter(|gauge| gauge.summary.is_none())
                .for_each(|gauge| gauge.summary = Some(Arc::new(gauge.summarise())))
        };
        let (own, others) = self.0.split_at_mut(share);
        std::thread::scope(|scope| {
            others.chunks_mut(share).for_each(|gauges| _ = scope.spawn(|| work(gauges)));
            work(own);
        });
    }

    /// The governing gauge first: by β where there is one, and then by the size of the figure. Only figures of one
    /// quantity can be compared, so that of the first gauge leads.
    pub fn ranked(&self) -> Vec<&Gauge> {
        let unit = self.0[0].summary.as_ref().map(|summary| &summary.row.unit);
        let rank = |gauge: &Gauge| match gauge.summary.as_deref() {
            Some(Summary { row: Row { beta: Some(beta), .. }, .. }) => (0, *beta),
            // Its resistance lies among the ordinary loads.
            Some(Summary { figure: Some(_), .. }) if gauge.settings.resistance.is_some() => (0, f64::NEG_INFINITY),
            Some(Summary { row, figure: Some(figure), .. }) => unit
                .and_then(|unit| Conversion::between(&row.unit, unit))
                .map_or((2, 0.0), |conversion| (1, -row.tail.orient(conversion.apply(figure.value)))),
            _ => (3, 0.0),
        };
        let mut ranked = Vec::from_iter(&self.0);
        ranked.sort_by(|one, other| rank(one).partial_cmp(&rank(other)).unwrap_or(std::cmp::Ordering::Equal));
        ranked
    }
}
