//! The link under which dropped files open.

use web_sys::File;

use super::files;
use crate::analysis::source::{FileIdentity, fingerprint};
use crate::export::link::Link;
use crate::web::protocol::Arrival;

/// `offered` if it is for these files, and otherwise an empty link. A link that was waiting is also for files of its
/// name, which may have been saved again since; the analysis then says that they differ.
pub(super) async fn link_for(files: &[File], offered: Link, arrival: Arrival) -> Link {
    let Some(expected) = &offered.file else { return offered };
    let mut identities =
        Vec::from_iter(files.iter().map(|file| FileIdentity { name: file.name(), ..FileIdentity::default() }));
    if arrival == Arrival::Awaited && offered.opened.is_none() && offered.name == Link::name_of(&identities) {
        return offered;
    }
    for (identity, file) in identities.iter_mut().zip(files) {
        identity.sha256 = files::sha256(file).await;
    }
    let found = fingerprint(&identities);
    let is_for_them = found == *expected || arrival == Arrival::Awaited && offered.opened == Some(found);
    if is_for_them { offered } else { Link::default() }
}
