//! All that the module exports and imports. `package/src/core.ts` is the other side.
//!
//! The caller fills one [`input`] with the request and one with each of its arrays, and then makes the [`call`].
#![expect(unsafe_code, reason = "it is the border to JavaScript")]

use std::{cell::RefCell, panic};

use serde_json::json;

use crate::{arrays::Arrays, request::Session};

#[link(wasm_import_module = "host")]
// SAFETY: the host only reads the memory that it is shown, and never calls back.
unsafe extern "C" {
    /// Hands over the JSON of a reply. The arrays that it names last until the next call.
    safe fn reply(text: *const u8, length: usize);
    /// Tells why the instance is about to trap.
    safe fn panicked(text: *const u8, length: usize);
    /// Tells how many steps of loading are done.
    pub(crate) safe fn progress(done: f64, total: f64);
}

thread_local! {
    static STATE: RefCell<(Session, Arrays)> = {
        panic::set_hook(Box::new(|info| {
            let text = info.to_string();
            panicked(text.as_ptr(), text.len());
        }));
        RefCell::default()
    };
}

/// Makes room for the next input. If there is none, it forgets the earlier inputs and gives null.
#[unsafe(no_mangle)]
extern "C" fn input(length: usize) -> *mut u8 {
    STATE.with_borrow_mut(|(_, arrays)| arrays.add_input(length).unwrap_or_default())
}

/// Answers the request in the first input, through [`reply`].
#[unsafe(no_mangle)]
extern "C" fn call() {
    let outcome = STATE.with_borrow_mut(|(session, arrays)| {
        let outcome = session.answer(arrays);
        arrays.forget_inputs();
        outcome
    });
    let text = match outcome {
        Ok(value) => format!(r#"{{"value":{value}}}"#),
        Err(fault) => json!({ "fault": fault }).to_string(),
    };
    reply(text.as_ptr(), text.len());
}
