//! The results that most programs want, with types. The JSON has the rest.

use std::time::Duration;

use serde::Serialize;

use super::std_duration;
use crate::analysis::Analysis;
use crate::analysis::stated::Stated;
use crate::analysis::studies::{self, Summary};
use crate::design::figures;
use crate::finding::{Finding, Trust, verdict};
use crate::notice::{self, Error, Misuse, Severity};
use crate::present;
use crate::record::Load;

/// An estimate. A load is in the record's unit and sign.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Figure {
    /// The estimate itself.
    pub value: f64,
    /// Its lower and its upper end, where the model gives them.
    pub interval: Option<[f64; 2]>,
}

impl Figure {
    fn of_load(load: Option<Load>, interval: Option<[Load; 2]>) -> Option<Self> {
        Some(Self { value: load?.number(), interval: interval.map(|ends| ends.map(Load::number)) })
    }
}

/// What the selected model says. A figure is `None` where the model says nothing of it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The name of the column, or of the open case of a study.
    pub name: String,
    /// What was asked, as in "100-year return level".
    pub question: String,
    /// The figure that was asked for.
    pub figure: Option<Figure>,
    /// Its unit, which is empty for β.
    pub unit: String,
    /// How far the figure can be trusted.
    pub trust: Trust,
    /// The same as a sentence.
    pub verdict: String,
    /// The reasons for it, the most serious first.
    pub warnings: Vec<Warning>,
    /// One for each horizon.
    pub lifetimes: Vec<Lifetime>,
    /// One for each return period.
    pub return_levels: Vec<ReturnLevel>,
}

/// The extreme over one horizon.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Lifetime {
    /// The length of the horizon.
    pub horizon: Duration,
    /// The median of the extreme.
    pub median: Option<Figure>,
    /// The load that one lifetime in twenty exceeds.
    pub quantile_95: Option<Figure>,
}

/// The level of one return period.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ReturnLevel {
    /// The return period.
    pub period: Duration,
    /// Its level.
    pub level: Option<Figure>,
}

/// Something that the reader or a check has found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// A stable name, which the reference lists.
    pub code: String,
    /// What was found.
    pub message: String,
    /// How much it matters.
    pub severity: Severity,
    /// The ways to answer it.
    pub remedies: Vec<Remedy>,
}

/// A change of settings that answers a warning or an error.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Remedy {
    /// What it does.
    pub label: String,
    /// Keys and values for [`Settings::set`](crate::Settings::set). A value is `None` where only the user knows it.
    pub settings: Vec<(String, Option<String>)>,
}

/// One row of a study, such as a gauge, a file or a duration.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Case {
    /// Its name.
    pub name: String,
    /// The figure that was asked for.
    pub figure: Option<Figure>,
    /// Its unit.
    pub unit: String,
    /// How far the figure can be trusted.
    pub trust: Trust,
    /// Why it has no answer, if it has none.
    pub error: Option<Error>,
}

impl Analysis {
    /// The answer and its verdict. In a study they are those of the open case, which the setting `channel` names.
    ///
    /// # Errors
    ///
    /// If the selected model has no answer. Unlike [`Analysis::error`], it does not report the failure of another model.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut settings = pulsemax::Settings::default();
    /// settings.set("example", "paper")?;
    /// let outcome = pulsemax::analyse(&[], &settings).outcome()?;
    /// // The paper's Gumbel line gives a median 75-year maximum near 560 µε.
    /// assert!(outcome.figure.is_some_and(|figure| (550.0..570.0).contains(&figure.value)));
    /// # Ok::<(), pulsemax::Error>(())
    /// ```
    pub fn outcome(&self) -> Result<Outcome, Error> {
        let failure = || self.results.failure.clone().unwrap_or_else(|| Misuse::NoInput.into());
        let (headline, stated) = self.headline().zip(Stated::of(self)).ok_or_else(failure)?;
        let warning = |(warning, finding): (notice::Warning, &Finding)| Warning {
            code: warning.code,
            message: warning.message,
            severity: warning.severity,
            remedies: self.offered(&finding.remedies()),
        };
        let lifetime = |row: &figures::Lifetime| Lifetime {
            horizon: std_duration(row.horizon),
            median: Figure::of_load(row.median, row.interval),
            quantile_95: Figure::of_load(row.quantile_95, row.quantile_95_interval),
        };
        let level = |row: &figures::ReturnLevel| ReturnLevel {
            period: std_duration(row.period),
            level: Figure::of_load(row.level, row.interval),
        };
        Ok(Outcome {
            name: self.column.clone(),
            question: present::question_asked(self),
            figure: figure(&stated),
            unit: stated.unit,
            trust: self.trust(),
            verdict: verdict(&self.findings).into(),
            warnings: self.warnings().into_iter().zip(&self.findings).map(warning).collect(),
            lifetimes: headline.design.lifetime().iter().map(lifetime).collect(),
            return_levels: headline.design.return_levels().iter().map(level).collect(),
        })
    }

    /// The ways past the error of [`Analysis::outcome`].
    pub fn remedies(&self) -> Vec<Remedy> {
        self.results.failure.iter().flat_map(|error| self.offered(&error.remedies)).collect()
    }

    /// The rows of a study in their natural order. There are none unless a setting such as `channels` makes one.
    pub fn cases(&self) -> Vec<Case> {
        let case = |case: &studies::Case| {
            let Summary { row, answer, .. } = case.summary.as_deref()?;
            Some(Case {
                name: row.name.clone(),
                figure: answer.as_ref().and_then(figure),
                unit: answer.as_ref().map_or(&row.unit, |answer| &answer.unit).clone(),
                trust: row.trust,
                error: row.error.clone(),
            })
        };
        self.study.iter().flat_map(|study| &study.cases).filter_map(case).collect()
    }

    fn offered(&self, remedies: &[notice::Remedy]) -> Vec<Remedy> {
        let typed = |remedy: &notice::Remedy| {
            let settings = match remedy.action(&self.settings) {
                Some(action) => action.changes.into_iter().map(|(key, value)| (key, Some(value))).collect(),
                None => remedy.changes.iter().map(|(key, _)| (key.clone(), None)).collect(),
            };
            Remedy { label: remedy.label.clone(), settings }
        };
        remedies.iter().filter(|remedy| remedy.is_for_scripts()).map(typed).collect()
    }
}

fn figure(stated: &Stated) -> Option<Figure> {
    Some(Figure { value: stated.value?, interval: stated.interval })
}
