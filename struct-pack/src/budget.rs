//! Holds amounts to their [limits](Limit).

use std::fmt;

use crate::{Limit, PackError};

impl Limit {
    /// Fails if `amount` is above the limit. `place` is the file that is to blame.
    pub(crate) fn check(self, amount: usize, place: impl fmt::Display) -> Result<(), PackError> {
        if amount as u64 <= self.max() {
            return Ok(());
        }
        let place = place.to_string().chars().take(200).collect();
        Err(PackError::TooLarge { place, limit: self })
    }
}

/// A running total under a limit.
pub(crate) struct Budget {
    limit: Limit,
    spent: usize,
}

impl Budget {
    pub(crate) fn new(limit: Limit) -> Self {
        Self { limit, spent: 0 }
    }

    /// One that has at most `room` left.
    pub(crate) fn within(limit: Limit, room: usize) -> Self {
        Self { limit, spent: (limit.max() as usize).saturating_sub(room) }
    }

    pub(crate) fn left(&self) -> usize {
        (self.limit.max() as usize).saturating_sub(self.spent)
    }

    pub(crate) fn spend(&mut self, amount: usize, on: impl fmt::Display) -> Result<(), PackError> {
        self.spent = self.spent.saturating_add(amount);
        self.limit.check(self.spent, on)
    }
}
