//! The sections that say how far the answer can be trusted.

use super::context::Context;
use super::document::Section;

pub(super) fn sections(_context: &Context) -> Vec<Section> {
    Vec::new()
}
