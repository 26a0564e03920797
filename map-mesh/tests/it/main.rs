//! The mesher alone, as its users see it.

mod cubes;
mod kit;
mod parity;
mod seams;
mod smooth;
mod water;
