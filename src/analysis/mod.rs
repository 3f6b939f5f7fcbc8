//! Record + settings → [`Analysis`].

pub(crate) mod cross_checks;
mod horizons;
pub(crate) mod lab;
mod memo;
pub(crate) mod overview;
pub(crate) mod result;
pub(crate) mod source;
mod stages;

#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use result::Analysis;

pub(crate) use crate::checks::resampling::Resampling;

use self::lab::{LabCache, Recipe};
use self::memo::Memo;
use self::result::RecordSummary;
use self::source::{Content, Prepared, Source};
use self::stages::Stages;
use crate::checks::verdict;
use crate::format::iso_time;
use crate::notice::{Error, Result};
use crate::record::{Clock, HOUR};
use crate::settings::{Example, Scope, Settings};

/// Holds one source, and analyses it again as the settings change, recomputing only what they touch.
#[derive(Default)]
pub(crate) struct Engine {
    /// The user's files or stored events. `None` while an example is shown.
    source: Option<Arc<Source>>,
    example: Memo<Settings, Source>,
    prepared: Memo<Settings, Result<Arc<Prepared>>>,
    stages: Stages,
    lab: LabCache,
}

impl Engine {
    pub fn new(source: Option<Source>) -> Self {
        Self { source: source.map(Arc::new), ..Self::default() }
    }

    /// The answer without waiting for resampling; see [`Self::outstanding`].
    pub fn analyse(&mut self, settings: &Settings) -> Analysis {
        self.analyse_until(settings, None)
    }

    /// The record alone, for when `error` forbids an answer.
    pub fn refuse(&mut self, settings: &Settings, error: Error) -> Analysis {
        self.analyse_until(settings, Some(error))
    }

    /// The resampling that the last analysis still lacks. Once it is delivered, analyse again.
    pub fn outstanding(&self) -> Option<Arc<Resampling>> {
        self.stages.checks.outstanding.clone()
    }

    /// Takes the output of every piece of the outstanding resampling, in order.
    pub fn deliver(&mut self, outputs: Vec<Vec<f64>>) {
        self.stages.checks.deliver(outputs);
    }

    /// The answer with its intervals, all computed here.
    pub fn analyse_fully(&mut self, settings: &Settings) -> Analysis {
        let analysis = self.analyse(settings);
        let Some(plan) = self.outstanding() else { return analysis };
        self.deliver((0..plan.pieces()).map(|piece| plan.run(piece)).collect());
        self.analyse(settings)
    }

    fn analyse_until(&mut self, settings: &Settings, refusal: Option<Error>) -> Analysis {
        let version = env!("CARGO_PKG_VERSION");
        let mut analysis = Analysis { format: result::FORMAT, version, given: settings.clone(), ..Analysis::default() };
        self.stages.checks.outstanding = None;
        let outcome = self.run(refusal.is_none(), &mut analysis);
        analysis.error = refusal.or(outcome.err());
        analysis.settings = settings.clone();
        analysis.settings.fill_from(&analysis.automatic);
        analysis.warnings.sort_by_key(|warning| warning.severity);
        analysis.checks.verdict = analysis.estimate.map(|_| verdict::in_a_sentence(&analysis.warnings));
        analysis
    }

    fn run(&mut self, answer: bool, analysis: &mut Analysis) -> Result<()> {
        let settings = analysis.given.clone();
        let reading = settings.within(&[Scope::Input, Scope::Reading]);
        let source = match (&self.source, settings.example) {
            (Some(source), None) => Arc::clone(source),
            (Some(_), Some(_)) => return Err(Error::new("two_inputs", "Give either a file or an example, not both.")),
            (None, None) => {
                return Err(Error::new("no_input", "There is nothing to analyse. Give a file or an example."));
            }
            (None, Some(Example::Paper)) if answer => return self.stages.run_on_paper(analysis),
            (None, Some(Example::Paper)) => return Ok(()),
            (None, Some(Example::Bridge)) => self.example.get(reading, || Source::bridge(&settings)),
            (None, Some(Example::Lab)) => Arc::new(Source { files: Vec::new(), content: Content::Lab }),
        };
        analysis.files.clone_from(&source.files);
        analysis.import = source.import();
        if let Some(import) = &analysis.import {
            analysis.automatic.fill_from(&import.chosen);
            analysis.warnings.extend_from_slice(&import.warnings);
        }
        let prepare = || {
            self.stages = Stages::default();
            source.prepare(&settings)
        };
        let prepared = self.prepared.get(settings.within(&[Scope::Input, Scope::Reading, Scope::Record]), prepare);
        let prepared = Result::clone(&prepared)?;
        summarise(&prepared, analysis);
        let record = prepared.record.as_ref().map_err(Error::clone)?;
        if settings.example == Some(Example::Lab) {
            analysis.automatic.fill_from(&Recipe::defaults());
            analysis.lab = Some(self.lab.lab(&settings, record.len()));
        }
        if answer { self.stages.run(record, analysis) } else { self.stages.describe(record, analysis).map(drop) }
    }
}

fn summarise(prepared: &Arc<Prepared>, analysis: &mut Analysis) {
    let Prepared { preparation, record } = &**prepared;
    let (quantity, column, record) = (&preparation.quantity, &preparation.summary, record.as_ref().ok());
    analysis.record = Some(RecordSummary {
        name: quantity.name.clone(),
        unit: quantity.unit.clone(),
        kind: quantity.kind,
        values: column.values,
        min: column.min,
        max: column.max,
        time_of_max: (quantity.clock == Clock::Calendar).then(|| iso_time(column.time_of_max)),
        events: record.map_or(0, |record| record.len()),
        exposure_hours: record.map_or(0.0, |record| record.exposure / HOUR),
        outages: record.map_or(0, |record| record.spans.len().saturating_sub(1)),
        skipped: preparation.skipped.clone(),
    });
    analysis.quantity = quantity.clone();
    analysis.automatic.fill_from(&preparation.chosen);
    analysis.warnings.extend_from_slice(&preparation.warnings);
    analysis.prepared = Some(Arc::clone(prepared));
}
