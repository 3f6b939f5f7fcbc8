//! The only code that knows the browser: the page, the worker that computes for it, and what they say to each other.

#[cfg(feature = "page")]
mod page;
mod protocol;
#[cfg(feature = "worker")]
mod worker;

#[cfg(feature = "page")]
pub use page::start as start_page;
#[cfg(feature = "worker")]
pub use worker::start as start_worker;
