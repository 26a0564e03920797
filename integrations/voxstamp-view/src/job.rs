//! Work that is too slow for a frame.

use std::{
    panic,
    thread::{self, JoinHandle},
};

use crate::failure::{Failure, Result};

/// At most one computation on another thread.
pub(crate) struct Job<T>(Option<JoinHandle<T>>);

impl<T: Send + 'static> Job<T> {
    pub(crate) fn idle() -> Self {
        Self(None)
    }

    /// The result of one that is still running is dropped.
    pub(crate) fn start(&mut self, work: impl FnOnce() -> T + Send + 'static) -> Result {
        self.0 = Some(thread::Builder::new().spawn(work).map_err(Failure::Thread)?);
        Ok(())
    }

    pub(crate) fn is_busy(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn finished(&mut self) -> Option<T> {
        let thread = self.0.take_if(|thread| thread.is_finished())?;
        Some(thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    }
}

/// The answer to a question that keeps changing. The last answer stands while the next is worked out.
pub(crate) struct Latest<Q, A> {
    asked: Option<Q>,
    job: Job<A>,
    answer: Option<A>,
}

impl<Q: Clone + PartialEq + Send + 'static, A: Send + 'static> Latest<Q, A> {
    pub(crate) fn new() -> Self {
        Self { asked: None, job: Job::idle(), answer: None }
    }

    /// Call it every frame. Returns whether the answer has changed.
    pub(crate) fn ask(
        &mut self,
        question: Option<Q>,
        work: impl FnOnce(Q) -> A + Send + 'static,
    ) -> Result<bool> {
        let Some(question) = question else {
            return Ok(std::mem::replace(self, Self::new()).answer.is_some());
        };
        let is_new = self.job.finished().map(|answer| self.answer = Some(answer)).is_some();
        if !self.job.is_busy() && self.asked.as_ref() != Some(&question) {
            self.asked = Some(question.clone());
            self.job.start(move || work(question))?;
        }
        Ok(is_new)
    }

    /// Makes the next call work the answer out again.
    pub(crate) fn outdate(&mut self) {
        self.asked = None;
    }

    pub(crate) fn answer(&self) -> Option<&A> {
        self.answer.as_ref()
    }

    pub(crate) fn is_busy(&self) -> bool {
        self.job.is_busy()
    }
}
