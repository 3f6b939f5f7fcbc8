//! Whether two loads that were recorded at the same time rise and fall together.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::calendar::Calendar;
use crate::numeric::{dot, normal_cdf};
use crate::record::{Clock, Ranking, Record, Span};
use crate::time::{DAY, Duration, MONTH, YEAR};

const FEWEST_BLOCKS: usize = 20;
/// The time in common is cut into days, unless that gives fewer blocks than the first, or more than the second.
const BLOCKS: [f64; 2] = [100.0, 40_000.0];
/// A weaker correlation hardly moves a sum, however sure it is.
const LEAST_CORRELATION: f64 = 0.1;
const LEVEL: f64 = 0.01;

/// Spearman's correlation of the two loads' maxima in each block.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Association {
    #[serde(rename = "block_days", serialize_with = "crate::time::in_days")]
    pub block: Duration,
    pub blocks: usize,
    pub correlation: f64,
    /// One-sided, since only loads that rise together make the sum unsafe.
    pub p_value: f64,
}

impl Association {
    /// For records on one clock, in blocks of at least `shortest`. With `by_month`, blocks are ranked within their month
    /// of the year, so that shared seasons do not count. `None` where they overlap too little.
    pub fn of(records: [&Record; 2], shortest: Duration, by_month: bool) -> Option<Self> {
        let ([one, other], clock) = (records.map(Record::extent), records[0].quantity.clock);
        let common = Span { start: one.start.max(other.start), end: one.end.min(other.end) };
        let whole = one.length().max(other.length());
        let block = DAY.min(common.length() / BLOCKS[0]).max(whole / BLOCKS[1]).max(shortest);
        (common.length() >= FEWEST_BLOCKS as f64 * block).then_some(())?;
        let calendar = Calendar::over(clock, common, block);
        let [one, other] = records.map(|record| {
            let (times, loads) = record.readings();
            let largest = |index| loads[calendar.within(times, index)].iter().copied().fold(f64::MIN, f64::max);
            let observed = calendar.coverage(record).into_iter().filter(|(_, observed)| *observed > block / 2.0);
            BTreeMap::from_iter(observed.map(|(index, _)| (index, largest(index))))
        });
        let pairs = Vec::from_iter(one.iter().filter_map(|(index, own)| Some((*index, [*own, *other.get(index)?]))));
        let months = (by_month && clock == Clock::Calendar && common.length() > YEAR)
            .then(|| Calendar::over(clock, common, MONTH));
        let mut classes = vec![Vec::new(); 12];
        for (place, (index, _)) in pairs.iter().enumerate() {
            classes[months.map_or(0, |months| months.index(calendar.start(*index)).rem_euclid(12) as usize)]
                .push(place);
        }
        let [one, other] = [0, 1].map(|side| {
            let mut ranks = vec![0.0; pairs.len()];
            for class in classes.iter().filter(|class| !class.is_empty()) {
                let own = Ranking::centred(&Vec::from_iter(class.iter().map(|place| pairs[*place].1[side])));
                class.iter().zip(own).for_each(|(place, rank)| ranks[*place] = rank / class.len() as f64);
            }
            ranks
        });
        (pairs.len() >= FEWEST_BLOCKS).then_some(())?;
        let correlation = dot(&one, &other) / (dot(&one, &one) * dot(&other, &other)).sqrt();
        // Bartlett's variance of the correlation of two independent series that each have a memory.
        let memory = |ranks: &[f64], lag: usize| dot(&ranks[lag..], &ranks[..ranks.len() - lag]) / dot(ranks, ranks);
        let shared: f64 = (1..(pairs.len() / 10).min(400)).map(|lag| memory(&one, lag) * memory(&other, lag)).sum();
        let z = correlation * (pairs.len() as f64 / (1.0 + 2.0 * shared.max(0.0))).sqrt();
        z.is_finite().then(|| Self { block, blocks: pairs.len(), correlation, p_value: normal_cdf(-z) })
    }

    pub fn is_dependent(self) -> bool {
        self.correlation > LEAST_CORRELATION && self.p_value < LEVEL
    }
}
