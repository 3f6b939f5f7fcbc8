//! Bytes → table → readings → [`Record`](crate::record::Record).

mod report;

pub(crate) use report::*;
