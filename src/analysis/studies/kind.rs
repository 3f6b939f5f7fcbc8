//! The ways of making cases. A new study is a new variant, and needs nothing else.

use crate::settings::Settings;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Gauges,
    Files,
    Durations,
}

impl Kind {
    /// Of the cases that were read or derived with these settings.
    pub fn of(settings: &Settings) -> Self {
        match settings.channels {
            Some(_) if settings.compares_files() => Self::Files,
            Some(_) => Self::Gauges,
            None => Self::Durations,
        }
    }

    /// The cases that `settings` derive from one series, in their natural order. The reader makes the others.
    pub(super) fn derived_cases(settings: &Settings) -> Vec<String> {
        let several = settings.moving.iter().filter(|moving| moving.window().is_none());
        several.flat_map(|moving| moving.names()).map(String::from).collect()
    }

    /// Whether all its cases come from one column.
    pub fn is_derived(self) -> bool {
        self == Self::Durations
    }

    /// The settings that make the case of this `name` alone.
    pub fn narrow(self, name: &str, settings: Settings) -> Settings {
        match self {
            // Which column a gauge is was settled when it was read.
            Self::Gauges | Self::Files => Settings { value: None, combine: None, ..settings },
            Self::Durations => {
                let own = settings.moving.as_ref().and_then(|moving| moving.over(name));
                Settings { moving: own.or(settings.moving), ..settings }
            }
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Gauges => "Gauge",
            Self::Files => "File",
            Self::Durations => "Duration",
        }
    }

    /// Whether its cases are rivals, so that the worst of them governs.
    pub fn is_ranked(self) -> bool {
        self != Self::Durations
    }
}
