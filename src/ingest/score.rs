//! The choice among scored candidates.
//!
//! A score is a product of shares and of weights from 0 to 1. The weights only rank kinds of evidence, and the corpus in
//! `tests/corpus` holds them in place.

/// A candidate is a rival if it has more than this share of the best score.
const NEAR: f64 = 0.9;
const MOST_RIVALS: usize = 3;

pub(super) struct Ranked<T> {
    pub score: f64,
    pub best: T,
    pub rivals: Vec<T>,
}

/// Of equal candidates the first wins.
pub(super) fn rank<T>(candidates: impl IntoIterator<Item = (f64, T)>) -> Option<Ranked<T>> {
    let mut candidates = Vec::from_iter(candidates.into_iter().filter(|(score, _)| *score > 0.0));
    candidates.sort_by(|one, other| other.0.total_cmp(&one.0));
    let mut candidates = candidates.into_iter();
    let (score, best) = candidates.next()?;
    let rivals = candidates.take_while(|(own, _)| is_near(*own, score)).take(MOST_RIVALS);
    Some(Ranked { score, best, rivals: rivals.map(|(_, rival)| rival).collect() })
}

pub(super) fn is_near(score: f64, best: f64) -> bool {
    score > NEAR * best
}

/// The product of the weights whose conditions hold.
pub(super) fn weight<const N: usize>(evidence: [(bool, f64); N]) -> f64 {
    evidence.iter().filter(|(holds, _)| *holds).map(|(_, weight)| weight).product()
}

/// The share of the items that pass; 0 if there are none.
pub(super) fn share(items: impl IntoIterator<Item = bool>) -> f64 {
    let (passed, all) = items.into_iter().fold((0, 0), |(passed, all), item| (passed + u32::from(item), all + 1));
    f64::from(passed) / f64::from(all.max(1))
}

/// The commonest item; of several, the greatest.
pub(super) fn usual<T: Ord + Copy>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.chunk_by(T::eq).max_by_key(|run| run.len()).map(|run| run[0])
}
