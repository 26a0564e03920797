//! The report, as lines or as JSON.

use std::{
    fmt::Display,
    io::{self, Write},
};

use serde_json::Value;

use crate::{failure::Result, json};

/// Lines are printed as they come, so that a driver that crashes leaves its name behind.
pub(super) struct Report {
    is_json: bool,
    object: Value,
}

impl Report {
    pub(super) fn new(is_json: bool) -> Self {
        Self { is_json, object: Value::Null }
    }

    /// Adds a line. In JSON, the keys of `values` go into the object that `path` leads to.
    pub(super) fn add(
        &mut self,
        label: &str,
        text: impl Display,
        path: &[&str],
        values: Value,
    ) -> Result {
        let object = path.iter().fold(&mut self.object, |object, &key| &mut object[key]);
        for (key, value) in values.as_object().into_iter().flatten() {
            object[key] = value.clone();
        }
        if self.is_json { Ok(()) } else { Ok(writeln!(io::stdout(), "{label}: {text}")?) }
    }

    pub(super) fn finish(self) -> Result {
        if self.is_json { json::print(&self.object) } else { Ok(()) }
    }
}
