use map_format::{Hash, below};

/// A seeded sequence of random choices, which builds a large case from one number.
#[derive(Clone, Debug)]
pub struct Dice(Hash);

impl Dice {
    /// The sequence of this seed.
    pub fn new(seed: u64) -> Self {
        Self(Hash::new(seed))
    }

    /// A number below `count`.
    pub fn roll(&mut self, count: u32) -> u32 {
        self.0 = self.0.with(1);
        below(self.0.draw(0), count)
    }

    /// A number from `-most` to `most`.
    pub fn offset(&mut self, most: u32) -> i32 {
        self.roll(2 * most + 1) as i32 - most as i32
    }

    /// True one time in `count`.
    pub fn one_in(&mut self, count: u32) -> bool {
        self.roll(count) == 0
    }

    /// A number from 0 to 1, in hundredths.
    pub fn share(&mut self) -> f64 {
        f64::from(self.roll(101)) / 100.0
    }

    /// One of the choices.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.roll(choices.len() as u32) as usize]
    }

    /// Changes a value one time in `count`.
    pub fn maybe<T>(&mut self, count: u32, value: T, change: impl FnOnce(T, &mut Self) -> T) -> T {
        if self.one_in(count) { change(value, self) } else { value }
    }
}
