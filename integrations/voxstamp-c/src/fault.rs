//! Turns errors and panics into a status and a message.

use std::{
    any::Any,
    cell::RefCell,
    ffi::{CString, c_char},
    fmt::Display,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
};

use voxstamp::{
    Error,
    chunk_hash::ChunkError,
    map_format::MapError,
    stream::{EditsError, RayError, SaveError},
};

/// The call succeeded.
pub const VS_OK: i32 = 0;
/// A pointer that is needed was NULL.
pub const VS_NULL_POINTER: i32 = 1;
/// A buffer is too short. The message says how long it must be.
pub const VS_SHORT_BUFFER: i32 = 2;
/// Text is not UTF-8.
pub const VS_NOT_UTF8: i32 = 3;
/// An argument is out of range, or asks for what the world lacks.
pub const VS_BAD_ARGUMENT: i32 = 4;
/// The world file, or a file that it names, is wrong or cannot be read.
pub const VS_BAD_WORLD: i32 = 5;
/// There is no such file, material or marker.
pub const VS_NOT_FOUND: i32 = 6;
/// A chunk is not loaded, or not at the detail that the call needs.
pub const VS_NOT_LOADED: i32 = 7;
/// Bytes are not edits for this world. Nothing has changed.
pub const VS_BAD_EDITS: i32 = 8;
/// The save cannot be opened, read or written.
pub const VS_SAVE_FAILED: i32 = 9;
/// A callback reported a failure, or gave an answer that breaks its rules.
pub const VS_CALLBACK_FAILED: i32 = 10;
/// voxstamp has a bug. Please report the message.
pub const VS_PANIC: i32 = 11;

pub(crate) type Result<T = ()> = std::result::Result<T, Fault>;

/// Why a call failed.
#[derive(Debug, Default)]
pub(crate) struct Fault {
    status: i32,
    /// What a callback returned.
    code: i32,
    message: CString,
}

thread_local! {
    static LAST: RefCell<Fault> = RefCell::default();
}

impl Fault {
    pub(crate) fn new(status: i32, message: impl Display) -> Self {
        let message = CString::new(message.to_string().replace('\0', "\\0")).unwrap_or_default();
        Self { status, code: 0, message }
    }

    pub(crate) fn of_callback(name: &str, code: i32) -> Self {
        Self {
            code,
            ..Self::new(VS_CALLBACK_FAILED, format!("the callback {name} returned {code}"))
        }
    }

    /// Fails the call from within the core, whose terrains cannot return an error. A made-up answer would
    /// stay in the world's caches, and unwinding leaves nothing there. It prints nothing.
    pub(crate) fn raise(self) -> ! {
        resume_unwind(Box::new(self))
    }

    fn of_panic(payload: Box<dyn Any + Send>) -> Self {
        payload.downcast().map(|fault| *fault).unwrap_or_else(|payload| {
            let text = payload.downcast_ref::<String>().map(String::as_str);
            let text = text.or(payload.downcast_ref().copied()).unwrap_or("no message");
            Self::new(VS_PANIC, format!("voxstamp panicked ({text}); please report this"))
        })
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Chunk(error) => return error.into(),
            Error::Definition(_) => VS_BAD_WORLD,
            Error::Edits(_) => VS_BAD_EDITS,
            Error::Store(..) | Error::WrongChunk(_) => VS_SAVE_FAILED,
            _ => VS_BAD_ARGUMENT,
        };
        Self::new(status, error)
    }
}

impl From<ChunkError> for Fault {
    fn from(error: ChunkError) -> Self {
        let is_absent = matches!(error, ChunkError::Missing(_) | ChunkError::BetweenSamples(..));
        Self::new(if is_absent { VS_NOT_LOADED } else { VS_BAD_ARGUMENT }, error)
    }
}

impl From<MapError> for Fault {
    fn from(error: MapError) -> Self {
        Self::new(VS_BAD_ARGUMENT, error)
    }
}

impl From<RayError> for Fault {
    fn from(error: RayError) -> Self {
        Self::new(VS_BAD_ARGUMENT, error)
    }
}

impl From<EditsError> for Fault {
    fn from(error: EditsError) -> Self {
        Self::new(VS_BAD_EDITS, error)
    }
}

impl From<SaveError> for Fault {
    fn from(error: SaveError) -> Self {
        Self::new(VS_SAVE_FAILED, error)
    }
}

/// Runs the body of an exported function. A failure becomes this thread's last, and only its status is left.
fn guard<T>(body: impl FnOnce() -> Result<T>) -> std::result::Result<T, i32> {
    let outcome = catch_unwind(AssertUnwindSafe(body));
    outcome.unwrap_or_else(|payload| Err(Fault::of_panic(payload))).map_err(|fault| {
        let status = fault.status;
        // The slot is gone if the call comes from the destructor of another thread-local.
        _ = LAST.try_with(|last| last.replace(fault));
        status
    })
}

/// Guards a function that returns a status.
pub(crate) fn status(body: impl FnOnce() -> Result) -> i32 {
    guard(body).err().unwrap_or(VS_OK)
}

/// Guards a function that returns a pointer, which is null on failure.
pub(crate) fn pointer<T>(body: impl FnOnce() -> Result<*const T>) -> *const T {
    guard(body).unwrap_or(std::ptr::null())
}

/// Guards a function that makes a handle.
pub(crate) fn handle<T>(body: impl FnOnce() -> Result<T>) -> *mut T {
    guard(body).map_or(std::ptr::null_mut(), |made| Box::into_raw(Box::new(made)))
}

/// Frees what a `Box` gave, unless it is null. Nothing else may use it any more.
pub(crate) unsafe fn free<T>(boxed: *mut T) {
    if !boxed.is_null() {
        _ = guard(|| {
            drop(Box::from_raw(boxed));
            Ok(())
        });
    }
}

/// The message of the last call that failed on this thread, or "" if none has.
///
/// Threads: any. The library owns the text, which lasts until the next failure on this thread.
#[unsafe(no_mangle)]
pub extern "C" fn vs_last_error() -> *const c_char {
    LAST.try_with(|last| last.borrow().message.as_ptr()).unwrap_or(c"".as_ptr())
}

/// The status of that call, which tells why a function returned NULL.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn vs_last_status() -> i32 {
    LAST.try_with(|last| last.borrow().status).unwrap_or(VS_OK)
}

/// What the callback that failed that call returned, on whichever thread it ran. Otherwise 0.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn vs_last_callback_code() -> i32 {
    LAST.try_with(|last| last.borrow().code).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn message() -> String {
        LAST.with_borrow(|last| last.message.to_str().unwrap().to_owned())
    }

    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        assert_eq!(status(|| panic!("plain")), VS_PANIC);
        assert!(message().contains("(plain)"));
        assert!(handle::<u8>(|| panic!("with\0{}", vs_last_status())).is_null());
        assert!(message().contains("(with\\011)"));
    }

    #[test]
    fn a_panic_while_freeing_stays_inside() {
        struct Faulty;
        impl Drop for Faulty {
            fn drop(&mut self) {
                panic!("in drop");
            }
        }
        unsafe { free(handle(|| Ok(Faulty))) };
        assert_eq!(vs_last_status(), VS_PANIC);
    }
}
