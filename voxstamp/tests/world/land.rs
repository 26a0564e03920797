//! Worlds on formula land, on every backend.
