//! The threads on which a world's terrain is asked.

use std::sync::Arc;

use rayon::ThreadPool;

use super::{Content, World};

impl World {
    /// The same world, which works on this pool in place of the current one.
    ///
    /// Rayon's global threads never end. But Mono waits at exit for each thread that has called into it, as those do
    /// that ask a terrain written in C#.
    #[doc(hidden)]
    #[must_use]
    pub fn with_pool(&self, pool: ThreadPool) -> Self {
        Self(Arc::new(Content { pool: Some(Arc::new(pool)), ..Content::clone(&self.0) }))
    }

    /// Runs work that uses several threads.
    pub(crate) fn on_pool<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// Starts a job in the background. Those that it starts stay on the same pool.
    pub(crate) fn spawn(&self, job: impl FnOnce() + Send + 'static) {
        match &self.0.pool {
            Some(pool) => pool.spawn_fifo(job),
            None => rayon::spawn_fifo(job),
        }
    }
}
