//! A change of settings that answers a warning or an error. The page shows it as a button, and the command as `--set`.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Remedy {
    pub label: String,
    /// By key.
    pub changes: Vec<(String, Change)>,
    /// For a reading of a file: the low and the high of each stretch of it, from 0 to 100.
    pub outline: Vec<[u8; 2]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// An empty value clears the key.
    To(String),
    /// The value that was chosen automatically becomes the user's own.
    Confirm,
    /// One more item for a list.
    Add(String),
    /// Only the user knows the value. The page has a control for it, so this is no button.
    Choose,
}

impl Remedy {
    fn new(label: impl Into<String>, keys: &[&str], change: Change) -> Self {
        Self {
            label: label.into(),
            changes: keys.iter().map(|&key| (key.into(), change.clone())).collect(),
            outline: Vec::new(),
        }
    }

    pub fn set(label: impl Into<String>, key: &str, value: &str) -> Self {
        Self::new(label, &[key], Change::To(value.into()))
    }

    pub fn reset(label: &str, keys: &[&str]) -> Self {
        Self::new(label, keys, Change::To(String::new()))
    }

    /// The same, with `key` set too.
    pub fn and(mut self, key: &str, value: &str) -> Self {
        self.changes.push((key.into(), Change::To(value.into())));
        self
    }

    pub fn resetting(self, key: &str) -> Self {
        self.and(key, "")
    }

    pub fn confirm(label: &str, key: &str) -> Self {
        Self::new(label, &[key], Change::Confirm)
    }

    pub fn add(label: &str, key: &str, item: &str) -> Self {
        Self::new(label, &[key], Change::Add(item.into()))
    }

    pub fn choose(label: &str, key: &str) -> Self {
        Self::new(label, &[key], Change::Choose)
    }
}
