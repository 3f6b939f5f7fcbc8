//! The ways of making cases. A new study is a new variant, and needs nothing else.

use crate::numeric::sorted;
use crate::settings::{Effect, Settings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Gauges,
    Files,
    Durations,
    Sections,
}

impl Kind {
    /// Of the cases that were read or derived with these settings.
    pub fn of(settings: &Settings) -> Self {
        match settings.channels {
            Some(_) if settings.compares_files() => Self::Files,
            Some(_) => Self::Gauges,
            None if settings.vehicles == Some(true) => Self::Sections,
            None => Self::Durations,
        }
    }

    /// The cases that `settings` derive from one series, in their natural order. The reader makes the others.
    pub(super) fn derived_cases(settings: &Settings) -> Vec<String> {
        if settings.has_bridge() {
            let has_sections = settings.influence.is_none() && settings.effect != Some(Effect::Total);
            let mut places = sorted(settings.at.clone().filter(|_| has_sections).unwrap_or_default());
            places.dedup();
            return places.iter().filter(|_| places.len() > 1).map(|place| Self::section_at(*place)).collect();
        }
        let several = settings.moving.iter().filter(|moving| moving.window().is_none());
        several.flat_map(|moving| moving.names()).map(String::from).collect()
    }

    pub fn section_at(place: f64) -> String {
        format!("{place} m")
    }

    /// Whether all its cases come from one column, or from one stream of vehicles.
    pub fn is_derived(self) -> bool {
        matches!(self, Self::Durations | Self::Sections)
    }

    /// The settings that make the case of this `name` alone.
    pub fn narrow(self, name: &str, settings: Settings) -> Settings {
        match self {
            // Which column a gauge is was settled when it was read.
            Self::Gauges | Self::Files => Settings { value: None, combine: None, independent_sum: None, ..settings },
            Self::Durations => {
                let own = settings.moving.as_ref().and_then(|moving| moving.over(name));
                Settings { moving: own.or(settings.moving), ..settings }
            }
            Self::Sections => {
                let own = settings.at.iter().flatten().find(|place| Self::section_at(**place) == name);
                Settings { at: own.map(|place| vec![*place]).or(settings.at), ..settings }
            }
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Gauges => "Gauge",
            Self::Files => "File",
            Self::Durations => "Duration",
            Self::Sections => "Section",
        }
    }

    /// Whether its cases are rivals, so that the worst of them governs.
    pub fn is_ranked(self) -> bool {
        self != Self::Durations
    }
}
