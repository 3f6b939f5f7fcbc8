//! Shares the rows of a study out among the pool.

use super::pool;
use crate::analysis::studies::{Study, Summary};
use crate::export::link::{Carrier, Link};
use crate::settings::Settings;

/// Enough to keep a member busy, and little to waste when a setting changes.
const ORDERS_EACH: usize = 2;

struct Order {
    member: usize,
    /// The case's name and settings; `None` once its files have been replaced.
    case: Option<(String, Settings)>,
}

/// The oldest first.
#[derive(Default)]
pub(super) struct Orders(Vec<Order>);

impl Orders {
    pub fn forget(&mut self) {
        self.0.iter_mut().for_each(|order| order.case = None);
    }

    /// Orders as many of the lacking rows as there is room for.
    pub fn place(&mut self, study: &Study) {
        for case in study.pending() {
            let key = Some((case.name(), case.settings.clone()));
            let load = |member: &usize| self.0.iter().filter(|order| order.member == *member).count();
            let Some(member) = (0..pool::size()).min_by_key(load).filter(|member| load(member) < ORDERS_EACH) else {
                return;
            };
            if !self.0.iter().any(|order| order.case == key) {
                pool::summarise(member, Link::with_events(&case.record(), Carrier::SavedFile));
                self.0.push(Order { member, case: key });
            }
        }
    }

    pub fn receive(&mut self, member: usize, summary: Summary, study: Option<&mut Study>) {
        let order = self.0.iter().position(|order| order.member == member).map(|place| self.0.remove(place));
        let Some(((name, settings), study)) = order.and_then(|order| order.case).zip(study) else { return };
        // A case with no events sent none, so only its own source can say why.
        let lacked_events = summary.row.error.is_some() && summary.outline.is_empty();
        let own = study.pending().find(|case| lacked_events && case.name() == name).map(|case| case.summarise());
        study.deliver(&name, &settings, own.unwrap_or(summary));
    }
}
