//! Checks the caller's pointers, as far as that can be done, and makes references of them.
//!
//! # Safety
//! Each function needs a pointer that is null, or else valid for what it returns while that lives.

use std::{
    ffi::{CStr, c_char},
    mem::MaybeUninit,
    slice,
};

use crate::fault::{Fault, Result, VS_BAD_ARGUMENT, VS_NOT_UTF8, VS_NULL_POINTER, VS_SHORT_BUFFER};

pub(crate) fn null(name: &str) -> Fault {
    Fault::new(VS_NULL_POINTER, format!("`{name}` is NULL; give a valid pointer"))
}

pub(crate) fn bad(message: impl std::fmt::Display) -> Fault {
    Fault::new(VS_BAD_ARGUMENT, message)
}

fn check<T>(pointer: *const T, count: usize, name: &str) -> Result {
    if pointer.is_null() {
        Err(null(name))
    } else if !pointer.is_aligned() {
        Err(bad(format!("`{name}` is misaligned; align it to {} bytes", align_of::<T>())))
    } else if count > isize::MAX as usize / size_of::<T>().max(1) {
        Err(bad(format!("`{name}` cannot have {count} items; give its true count")))
    } else {
        Ok(())
    }
}

pub(crate) unsafe fn one<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    check(pointer, 1, name).map(|()| &*pointer)
}

pub(crate) unsafe fn three<T: Copy>(pointer: *const T, name: &str) -> Result<[T; 3]> {
    one(pointer.cast(), name).copied()
}

/// An array, which may be null if it is empty.
pub(crate) unsafe fn many<'a, T>(pointer: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check(pointer, count, name).map(|()| slice::from_raw_parts(pointer, count))
}

/// A place for a result.
pub(crate) unsafe fn out<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut MaybeUninit<T>> {
    check(pointer, 1, name).map(|()| &mut *pointer.cast())
}

/// The first `needed` places of a buffer of `count`.
pub(crate) unsafe fn buffer<'a, T>(
    pointer: *mut T,
    count: usize,
    needed: u128,
    name: &str,
) -> Result<&'a mut [MaybeUninit<T>]> {
    check_length(pointer, count, needed, name)?;
    Ok(slice::from_raw_parts_mut(pointer.cast(), needed as usize))
}

pub(crate) fn check_length<T>(pointer: *const T, count: usize, needed: u128, name: &str) -> Result {
    check(pointer, count, name)?;
    if needed > count as u128 {
        let message = format!("`{name}` has room for {count} items; give it {needed}");
        return Err(Fault::new(VS_SHORT_BUFFER, message));
    }
    Ok(())
}

pub(crate) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Result<&'a str> {
    check(pointer, 1, name)?;
    CStr::from_ptr(pointer).to_str().map_err(|error| {
        let at = error.valid_up_to();
        Fault::new(VS_NOT_UTF8, format!("`{name}` is not UTF-8 at byte {at}; convert it"))
    })
}

pub(crate) unsafe fn optional_text<'a>(
    pointer: *const c_char,
    name: &str,
) -> Result<Option<&'a str>> {
    (!pointer.is_null()).then(|| text(pointer, name)).transpose()
}

/// A struct of the caller's that later releases may lengthen.
///
/// # Safety
/// It starts with `struct_size: usize`, and is valid with all bytes zero. It has no padding at its end on a
/// 64-bit machine, since an old caller would leave rubbish there that a new field then reads.
pub(crate) unsafe trait Growing: Sized {}

/// The caller's `struct_size`.
unsafe fn size_given<T: Growing>(pointer: *const T, name: &str) -> Result<usize> {
    /// Far more than any release will need. A size above it was never set.
    const MAX: usize = 4096;
    let size = *one(pointer.cast::<usize>(), name)?;
    if size <= size_of::<usize>() || size > MAX || !size.is_multiple_of(size_of::<usize>()) {
        return Err(bad(format!("`{name}` has struct_size {size}; set it to the struct's sizeof")));
    }
    Ok(size)
}

/// Copies a struct in. Fields that an older caller lacks are zero.
pub(crate) unsafe fn read_growing<T: Growing>(pointer: *const T, name: &str) -> Result<T> {
    let (size, bytes) = (size_given(pointer, name)?, pointer.cast::<u8>());
    if (size_of::<T>()..size).any(|index| *bytes.add(index) != 0) {
        return Err(bad(format!("`{name}` sets a field of a later release; upgrade the library")));
    }
    let mut copy = MaybeUninit::<T>::zeroed();
    bytes.copy_to_nonoverlapping(copy.as_mut_ptr().cast(), size.min(size_of::<T>()));
    Ok(copy.assume_init())
}

/// Copies out the fields that both sides know. The caller's `struct_size` stays.
pub(crate) unsafe fn write_growing<T: Growing>(pointer: *mut T, name: &str, value: &T) -> Result {
    let (start, end) = (size_of::<usize>(), size_given(pointer, name)?.min(size_of::<T>()));
    let from = std::ptr::from_ref(value).cast::<u8>().add(start);
    from.copy_to_nonoverlapping(pointer.cast::<u8>().add(start), end - start);
    Ok(())
}
