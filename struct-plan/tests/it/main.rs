//! The planner alone, as its users see it.

mod origins;
