//! Remembers a stage's last result, so that a change of setting recomputes only what depends on it.

use std::sync::Arc;

pub(crate) struct Memo<K, V>(Option<(K, Arc<V>)>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, V> Memo<K, V> {
    /// `key` must hold everything that `compute` depends on.
    pub fn get(&mut self, key: K, compute: impl FnOnce() -> V) -> Arc<V> {
        // The old result is dropped first: two large records need not fit in memory together.
        let kept = self.0.take().filter(|(old, _)| *old == key);
        Arc::clone(&self.0.insert(kept.unwrap_or_else(|| (key, Arc::new(compute())))).1)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_new_key_computes() {
        let mut memo = super::Memo::default();
        assert_eq!([*memo.get(1, || 'a'), *memo.get(1, || 'b'), *memo.get(2, || 'c')], ['a', 'a', 'c']);
    }
}
