//! Whether the record is what the method assumes: steady, without cycles, and not ruled by one peak.

pub(crate) mod change;
pub(crate) mod cycles;
pub(crate) mod influence;
