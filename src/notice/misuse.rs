//! Errors of settings, links and the program.

use super::{Cause, Error};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Misuse<'a> {
    UnknownSetting {
        key: &'a str,
        known: &'a [&'a str],
    },
    BadValue {
        key: &'a str,
        value: &'a str,
        expected: &'a str,
    },
    NotAPair(&'a str),
    /// A `key@name` whose name is that of nothing, and one that there is.
    NoSuchColumn {
        key: &'a str,
        example: &'a str,
    },
    ReversedRange(&'a str),
    YearWithoutDates(&'a str),
    /// The name of an array, its length, and that of the first.
    UnequalArrays {
        name: &'a str,
        length: usize,
        expected: usize,
    },
    /// A value of a sequence, from 0, that is no finite number.
    NotFinite(usize),
    NoInput,
    OnlyTheRecord,
    FileAndExample,
    SavedAmongOthers,
    InputTwice,
    /// A key that stored events cannot follow.
    CannotChange(&'a str),
    CannotReset {
        key: &'a str,
        value: &'a str,
    },
    /// With the name of the file.
    LinkWithoutEvents(&'a str),
    /// The paper's example has no record for this key, or for the model of this name.
    PaperLacksKey(&'a str),
    PaperLacksModel(&'a str),
    LongLink,
    TooManySettings,
    TooManyEvents {
        megabytes: u64,
    },
    DamagedLink,
    DamagedSave,
    DamagedVersion,
    NewerVersion {
        found: u32,
        known: u32,
    },
    Unreadable {
        path: &'a str,
        cause: &'a str,
    },
    /// The browser gave no cause.
    UnreadableInBrowser(&'a str),
    Unwritable {
        path: &'a str,
        cause: &'a str,
    },
    Unprintable(&'a str),
    ReadersNotFetched,
    WorkerDied,
}

impl From<Misuse<'_>> for Error {
    fn from(misuse: Misuse) -> Self {
        use Misuse::*;
        const PAPER: &str = "The paper publishes a summary and no record, so";
        match misuse {
            UnknownSetting { key, known } => {
                let key = excerpt(key);
                let is_near = |name: &&str| strsim::normalized_damerau_levenshtein(&key, name) >= 0.7;
                let near = Vec::from_iter(known.iter().copied().filter(is_near));
                let way_out = match near.is_empty() {
                    true => format!("Use one of: {}.", known.join(", ")),
                    false => format!("Did you mean {}?", near.join(" or ")),
                };
                Error::new("unknown_setting", format!("There is no setting “{key}”. {way_out}"))
            }
            BadValue { key, value, expected } => Error::new(
                "bad_setting",
                format!("“{}” is not a valid {key}. Give {expected}; or leave it out.", excerpt(value)),
            ),
            NotAPair(text) => Error::new("bad_setting", format!("“{text}” is not a setting. Write it as key=value.")),
            NoSuchColumn { key, example } => Error::new(
                "no_such_column",
                format!("“{key}” names no column or file. Write the name in full after the @, such as “{example}”."),
            ),
            ReversedRange(range) => Error::new(
                "bad_setting",
                format!("The excluded range “{}” ends before it starts. Exchange its two ends.", excerpt(range)),
            ),
            YearWithoutDates(year) => Error::new(
                "bad_setting",
                format!("The record has no dates, so the life cannot start in {year}. Give an elapsed time such as 30y."),
            ),
            UnequalArrays { name, length, expected } => Error::new(
                "bad_arrays",
                format!("“{}” has {length} values, but the record has {expected} rows. Give one for each row.", excerpt(name)),
            ),
            NotFinite(index) => Error::new(
                "bad_arrays",
                format!("The value at index {index} is not a finite number. Leave it out, or analyse a record with times."),
            ),
            NoInput => Error::new("no_input", "There is nothing to analyse. Give a file or an example."),
            OnlyTheRecord => Error::new("no_input", "Only the record was asked for."),
            FileAndExample => Error::new("two_inputs", "Give either a file or an example, not both."),
            InputTwice => Error::new("two_inputs", "Standard input can be read only once. Give “-” once."),
            SavedAmongOthers => {
                Error::new("two_inputs", "A saved analysis cannot be joined with other files. Open it on its own.")
            }
            CannotChange(key) => Error::new(
                "needs_file",
                format!("These events come without a file, so “{key}” cannot be changed. Reset it, or open the file."),
            ),
            CannotReset { key, value } => Error::new(
                "needs_file",
                format!(
                    "These events were made with {key}={value}. They come without a file, so that cannot be changed. Keep the \
                     setting, or open the original file."
                ),
            ),
            LinkWithoutEvents(name) => {
                Error::new("needs_file", format!("The link holds the settings but not the events. Give {name} as well."))
            }
            PaperLacksKey(key) => Error::new("needs_file", format!("{PAPER} “{key}” cannot be set. Reset it.")),
            PaperLacksModel(model) => {
                Error::new("needs_file", format!("{PAPER} the {model} cannot be fitted. Choose the paper’s method."))
            }
            LongLink => Error::new(
                "oversized_link",
                "This link is over 500,000 characters long, which is more than a link may be. Ask for a saved analysis.",
            ),
            TooManySettings => Error::new("oversized_link", "This link holds more settings than exist. Ask for it again."),
            TooManyEvents { megabytes } => Error::new(
                "oversized_link",
                format!("These events unpack to over {megabytes} MB, which is more than allowed. Ask for the original file."),
            ),
            DamagedLink => Error::new(
                "damaged_link",
                "The events in this link are cut short or damaged. Copy the whole link again, or ask for a saved analysis.",
            ),
            DamagedSave => Error::new(
                "damaged_link",
                "This saved analysis is cut short or damaged. Save it again, or open the original file.",
            ),
            DamagedVersion => {
                Error::new("damaged_link", "The format version in this link is damaged. Copy the whole link again.")
            }
            NewerVersion { found, known } => Error::new(
                "newer_version",
                format!(
                    "This was made by a newer pulsemax (format {found}; this one reads {known}). Reload the page while online, \
                     or update the program."
                ),
            ),
            Unreadable { path, cause } => Error::new("unreadable_file", format!("Cannot read {path}: {cause}. Check the path.")),
            UnreadableInBrowser(name) => Error::new(
                "unreadable_file",
                format!(
                    "“{name}” could not be read. If it is a folder, drop the files in it; if it has moved or changed, drop it again."
                ),
            ),
            Unwritable { path, cause } => Error::new("unwritable", format!("Cannot write {path}: {cause}.")),
            Unprintable(cause) => Error::new("unwritable", format!("Cannot print: {cause}.")),
            ReadersNotFetched => Error::new(
                "worker_died",
                "The reader for this kind of file could not be fetched. Go online and try again: it is then kept for use \
                 offline. Text files open without it.",
            )
            .caused_by(Cause::WorkerDied),
            WorkerDied => Error::new(
                "worker_died",
                "The calculation stopped unexpectedly: the file may be damaged or too large for this device, or the page could \
                 not load all of itself. Your file and settings are kept. Try again, or reload.",
            )
            .caused_by(Cause::WorkerDied),
        }
    }
}

/// Enough of a user's text to recognise it in a message.
fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
