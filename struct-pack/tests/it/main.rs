//! Every test writes its own pack.

mod files;
mod growth;
mod hostile;
mod kit;
mod rules;
mod sites;
