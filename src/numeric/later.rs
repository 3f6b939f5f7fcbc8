//! A value that is worked out when it is first read, since a view shows only a few.

use std::fmt::{self, Debug, Formatter};
use std::ops::Deref;
use std::panic::UnwindSafe;
use std::sync::{Arc, LazyLock};

use serde::{Serialize, Serializer};

type Work<T> = Box<dyn FnOnce() -> T + Send + UnwindSafe>;

/// Its clones share the work.
pub(crate) struct Later<T>(Arc<LazyLock<T, Work<T>>>);

impl<T> Later<T> {
    pub fn new(work: impl FnOnce() -> T + Send + UnwindSafe + 'static) -> Self {
        Self(Arc::new(LazyLock::new(Box::new(work))))
    }
}

impl<T> Debug for Later<T> {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        formatter.write_str("Later")
    }
}

impl<T> Clone for Later<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> Deref for Later<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Serialize> Serialize for Later<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        T::serialize(self, serializer)
    }
}
