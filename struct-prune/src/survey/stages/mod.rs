//! The stages of a survey, in order.

pub(super) mod buildings;
pub(super) mod ground;
mod rest;

use super::Stage;

pub(super) const STAGES: [&dyn Stage; 3] = [&buildings::Buildings, &ground::Ground, &rest::Rest];
