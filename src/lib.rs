//! The distribution of the lifetime maximum of a record of load events, allowing for dependence between them.
//!
//! This is the library behind the pulsemax page and command. Its whole interface is [`analyse`].

// Each half of the site uses only part of the crate. With both halves on, as clippy is run, nothing may be unused.
#![cfg_attr(not(all(feature = "page", feature = "worker", feature = "cli")), allow(dead_code, unused_imports))]

mod analysis;
mod calendar;
mod charts;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod dependence;
mod derive;
mod design;
mod diagnostics;
mod export;
mod extremes;
mod finding;
mod format;
mod ingest;
mod models;
mod notice;
mod numeric;
mod present;
mod pulses;
mod record;
mod settings;
mod simulate;
#[cfg(feature = "study")]
#[doc(hidden)]
pub mod study;
#[cfg(test)]
mod testing;
mod time;
mod units;
#[cfg(feature = "browser")]
#[doc(hidden)]
pub mod web;

pub use analysis::Analysis;
pub use notice::Error;
pub use settings::Settings;

/// Analyses the record that `files` make up, each a name with its contents; or, with no files, the `example` that
/// `settings` names. A stage that cannot run sets [`Analysis::error`], and leaves all that does not need it in place.
///
/// # Examples
///
/// ```
/// let mut settings = pulsemax::Settings::default();
/// settings.set("example", "paper")?;
/// let analysis = pulsemax::analyse(&[], &settings);
/// assert!(analysis.error().is_none());
/// assert!(analysis.to_json().contains("\"lifetime\""));
/// # Ok::<(), pulsemax::Error>(())
/// ```
pub fn analyse(files: &[(&str, &[u8])], settings: &Settings) -> Analysis {
    let source = (!files.is_empty()).then(|| analysis::source::Source::of_bytes(files, settings));
    analysis::Engine::new(source).analyse_fully(settings)
}
