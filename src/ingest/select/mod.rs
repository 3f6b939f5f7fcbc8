//! A dataset → the column and the series that hold the loads. Each candidate is scored, and the user is asked where the
//! scores do not settle it.

mod dividers;
mod envelope;
mod habit;
mod likeness;
mod offers;
mod series;
mod shortfall;
mod value;

pub(super) use offers::outline;
pub(super) use series::{POOLED, Subset};
pub(super) use value::{choose as value, gauge_columns};
