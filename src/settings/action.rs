//! A change of settings that is offered to the user.

use serde::{Deserialize, Serialize};

/// A button that changes settings.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Action {
    pub label: String,
    /// An empty value clears its key.
    pub changes: Vec<(String, String)>,
    /// Its small plot, as a remedy has it.
    pub outline: Vec<[u8; 2]>,
}

impl Action {
    pub fn new(label: impl Into<String>, key: &str, value: impl Into<String>) -> Self {
        Self { label: label.into(), changes: vec![(key.into(), value.into())], ..Self::default() }
    }

    pub fn of(label: impl Into<String>, changes: &[(&str, &str)]) -> Self {
        Self {
            label: label.into(),
            changes: changes.iter().map(|&(key, value)| (key.into(), value.into())).collect(),
            ..Self::default()
        }
    }

    /// To keep a stretch of time alone, and to exclude it besides what is `excluded`.
    pub fn of_stretch(name: &str, [start, end]: [String; 2], excluded: Option<&str>) -> [Self; 2] {
        let exclusion = Self::adding(format!("Exclude {name}"), "exclude", excluded, &format!("{start}..{end}"));
        [
            Self {
                label: format!("Keep only {name}"),
                changes: vec![("from".into(), start), ("to".into(), end)],
                ..Self::default()
            },
            exclusion,
        ]
    }

    /// One that adds an item to a list, which now holds `items`.
    pub fn adding(label: impl Into<String>, key: &str, items: Option<&str>, item: &str) -> Self {
        Self::new(label, key, items.map_or(item.into(), |items| format!("{items},{item}")))
    }
}
