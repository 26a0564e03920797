use map_format::{Hash, below};

/// A sequence of random numbers. One layout is sequential work, so its draws may depend on their order.
pub(crate) struct Dice {
    hash: Hash,
    rolls: u32,
}

impl Dice {
    pub(crate) fn new(hash: Hash) -> Self {
        Self { hash, rolls: 0 }
    }

    #[inline]
    pub(crate) fn roll(&mut self) -> u32 {
        self.rolls = self.rolls.wrapping_add(1);
        self.hash.draw(self.rolls)
    }

    /// A number from 0 up to but not including `count`, or 0 if that is 0.
    #[inline]
    pub(crate) fn below(&mut self, count: u32) -> u32 {
        if count <= 1 { 0 } else { below(self.roll(), count) }
    }

    /// The index of one weight, with a chance in proportion to it.
    pub(crate) fn weighted(&mut self, weights: impl Iterator<Item = u32> + Clone) -> Option<usize> {
        let total = weights.clone().map(u64::from).sum();
        self.weighted_of(total, weights)
    }

    /// Like [`Dice::weighted`], where the sum is known.
    #[inline]
    pub(crate) fn weighted_of(
        &mut self,
        total: u64,
        mut weights: impl Iterator<Item = u32>,
    ) -> Option<usize> {
        let fraction = u64::from(self.roll()) << 32 | u64::from(self.roll());
        let pick = ((u128::from(fraction) * u128::from(total)) >> 64) as u64;
        let mut sum = 0;
        weights.position(|weight| {
            sum += u64::from(weight);
            pick < sum
        })
    }
}
