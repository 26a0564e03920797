//! Every test writes its own pack.

mod built;
mod chains;
mod elements;
mod files;
mod growth;
mod hostile;
mod kit;
mod library;
mod misnamed;
mod rules;
mod sites;
