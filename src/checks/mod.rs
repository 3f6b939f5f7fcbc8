//! How far the paper's answer can be trusted: other estimators and tail models, intervals, a back-test, checks of
//! the assumptions, and the questions that an engineer puts to the result.
//!
//! Loads are oriented so that larger is worse, except in fields that are serialised, which are in the file's sign.

pub(crate) mod assumptions;
pub(crate) mod back_test;
pub(crate) mod extremal;
pub(crate) mod law;
pub(crate) mod questions;
pub(crate) mod reliability;
pub(crate) mod resampling;
mod statistics;
pub(crate) mod tail;
mod timeline;
pub(crate) mod verdict;
