//! The lifetime maximum of a record of dependent load events.

mod checks;
mod format;
mod ingest;
mod notice;
mod record;
mod settings;

pub use notice::Error;
pub use settings::Settings;
