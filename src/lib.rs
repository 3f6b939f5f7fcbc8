//! The lifetime maximum of a record of dependent load events.

mod checks;
mod format;
mod ingest;
mod model;
mod notice;
mod numeric;
mod record;
mod settings;
mod simulate;
#[cfg(test)]
mod testing;

pub use notice::Error;
pub use settings::Settings;
