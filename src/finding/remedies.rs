//! The buttons that mend each finding and error. Where no setting can, a button leads to the evidence.

use super::{Finding, OfChange};
use crate::notice::{Error, Severity};
use crate::settings::{Action, Settings, Value};

/// For the code of a warning or an error of reading: a label, a key and a value.
const BY_CODE: [(&str, &str, &str, &str); 36] = [
    ("ambiguous_dates", "The day comes first", "dates", "dmy"),
    ("ambiguous_dates", "The month comes first", "dates", "mdy"),
    ("date_order", "The day comes first", "dates", "dmy"),
    ("date_order", "The month comes first", "dates", "mdy"),
    ("ambiguous_decimal", "Decimal point", "decimal", "point"),
    ("ambiguous_decimal", "Decimal comma", "decimal", "comma"),
    ("assumed_decimal", "It parts thousands", "decimal", "comma"),
    ("assumed_decimal", "It is a decimal point", "decimal", "point"),
    ("ambiguous_time_unit", "They are seconds", "time_unit", "s"),
    ("ambiguous_time_unit", "They are dates", "time_unit", "excel"),
    ("downward", "Analyse the lower tail", "tail", "lower"),
    ("drift", "Remove the drift", "detrend", "drift"),
    ("offset", "Remove the offset", "detrend", "offset"),
    ("load_removed", "Do not detrend", "detrend", "none"),
    ("outages", "They were only quiet", "gap", "none"),
    ("bursts", "It was watching throughout", "gap", "none"),
    ("one_season", "Count only the time read", "gap", "30d"),
    ("long_exposure", "Use the times", "exposure", ""),
    ("missing_code", "It is a real reading", "missing", "none"),
    ("calm", "Nothing was measured", "blank", "missing"),
    ("flagged_values", "Ignore the flags", "flags", "no"),
    ("files_disagree", "Compare the files", "channels", "files"),
    ("several_titles", "They are one record", "where", "none"),
    ("dam_failure", "Keep them", "flags", "no"),
    ("lower_tail", "The lowest values matter", "tail", "lower"),
    ("lower_tail", "Analyse the upper tail", "tail", "upper"),
    ("assumed_time_unit", "Milliseconds", "time_unit", "ms"),
    ("assumed_time_unit", "Seconds", "time_unit", "s"),
    ("assumed_time_unit", "Hours", "time_unit", "h"),
    ("assumed_time_unit", "Days", "time_unit", "d"),
    ("assumed_interval", "A row a year", "interval", "1y"),
    ("assumed_interval", "A row a day", "interval", "1d"),
    ("assumed_interval", "A row an hour", "interval", "1h"),
    ("too_many_events", "Read them as a signal", "kind", "series"),
    ("trigger_too_high", "Choose the trigger for me", "trigger", ""),
    ("short_horizon", "Use the usual horizons", "horizons", ""),
];

fn by_code(code: &str) -> Vec<Action> {
    BY_CODE.iter().filter(|row| row.0 == code).map(|&(_, label, key, value)| Action::new(label, key, value)).collect()
}

pub(crate) fn ways_out(error: &Error) -> Vec<Action> {
    match error.code() {
        "short_horizon" => vec![Action::of("Use the usual horizons", &[("horizons", ""), ("life", "")])],
        code => by_code(code),
    }
}

impl Finding {
    /// `in_force` holds the settings of the analysis, which a remedy may confirm or add to. The file says that it is in
    /// the `stated` unit.
    pub fn remedies(&self, in_force: &Settings, stated: &str) -> Vec<Action> {
        let added = |label: &str, key: &str, times: &[String]| {
            Action::adding(label, key, in_force.get(key).as_deref(), &times.join(","))
        };
        let confirm =
            |label: &str, key: &str| Vec::from_iter(in_force.get(key).map(|value| Action::new(label, key, value)));
        match self {
            Self::Input(warning) => match &*warning.code {
                "value_column" => confirm("This is the right column", "value"),
                "time_column" => confirm("These are the right times", "time"),
                "several_series" | "several_stations" => confirm("This is the right series", "where"),
                "other_sheets" => confirm("This is the right sheet", "sheet"),
                "assumed_time_unit" if warning.severity != Severity::Serious => {
                    confirm("This is the right unit", "time_unit")
                }
                "missing_code" if warning.severity == Severity::Serious => {
                    [by_code("missing_code"), confirm("It means no reading", "missing")].concat()
                }
                "bursts" => [by_code("bursts"), confirm("It was off in between", "gap")].concat(),
                // A short season has its gap, and counts only the time read already.
                "one_season" if in_force.gap.is_some() => Vec::new(),
                "unit_not_converted" | "unit_after_scale" => {
                    let shown = in_force.unit.as_deref().unwrap_or_default();
                    let own = match &*warning.code {
                        "unit_after_scale" => {
                            Action::new(format!("They are still in {stated}: convert"), "file_unit", stated)
                        }
                        _ => Action::new("Use the file’s unit", "unit", ""),
                    };
                    vec![own, Action::new(format!("They are in {shown} already"), "file_unit", shown)]
                }
                "asterisks" => vec![added("They mean no reading", "missing", &["*".into()])],
                code => by_code(code),
            },
            Self::Glitch { outliers, .. } if !outliers.kept => {
                vec![
                    added("A fault: exclude", "exclude", &outliers.times),
                    added("Real: keep", "keep", &outliers.times),
                ]
            }
            Self::UnexplainedPeak(outliers) | Self::OnePeak { outliers, .. } if !outliers.kept => {
                vec![added("A fault: exclude", "exclude", &outliers.times)]
            }
            Self::RunawayTail | Self::HeavyTail { .. } | Self::LightTail(_) | Self::FrechetFitsBetter => {
                vec![Action::new("Use the recommended model", "model", "recommended")]
            }
            Self::PeaksChange(course) | Self::RateChange { course, .. } if course.allows_trend => {
                vec![Action::of("Fit the trend", &[("trend", "linear"), ("model", "")]), self.evidence()]
            }
            Self::Clipped { level, is_fitted: true, is_confirmed: false, .. } => {
                vec![
                    Action::new("It saturates there", "limit", level.write()),
                    Action::new("They are true loads", "limit", "none"),
                ]
            }
            Self::Clipped { is_fitted: false, .. } => {
                vec![Action::new("Use the recommended model", "model", "recommended")]
            }
            Self::OfChange(finding) => finding.remedies(),
            Self::PriorConflict { .. } => vec![Action::new("Use a wide prior", "shape_prior", "0:0.3")],
            Self::DifferentFile { .. } => vec![Action::new("The settings hold for this file", "file", "")],
            Self::ResistanceOnTheOtherSide => by_code("downward"),
            Self::UnusedEstimator => vec![Action::new("Reset θ", "theta", "")],
            Self::UnusedSettings { keys, .. } => {
                let changes = keys.iter().map(|&key| (key.into(), String::new())).collect();
                vec![Action { label: "Reset them".into(), changes }]
            }
            Self::ShortHorizon { .. } => by_code("short_horizon"),
            _ => Vec::new(),
        }
    }

    /// The view in which the finding can be judged, or mended by hand.
    pub fn evidence(&self) -> Action {
        let (label, view) = match self {
            Self::OfChange(OfChange::Misfit(_)) => ("See the checks", "checks"),
            Self::PeaksChange(_) | Self::RateChange { .. } | Self::OfChange(OfChange::StepUnderTrend(_)) => {
                ("Choose the part to analyse", "record")
            }
            Self::Input(_) | Self::Spike(_) | Self::Clipped { .. } | Self::OfChange(_) => ("See the record", "record"),
            Self::Glitch { .. } | Self::OnePeak { .. } | Self::CalmYears { .. } => ("See the record", "record"),
            Self::ThetaDoesNotSettle | Self::ThetaOnBound | Self::NoPaperFigure(_) => {
                ("See the paper’s method", "paper")
            }
            _ => ("See the checks", "checks"),
        };
        Action::new(label, "view", view)
    }
}
