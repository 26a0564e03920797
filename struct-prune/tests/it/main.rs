//! The pruner alone, as its users see it. Whole worlds on every backend are tested in `voxstamp`.

mod kit;
mod obstacles;
mod queries;
mod statistics;
