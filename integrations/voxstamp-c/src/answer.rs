//! Results that the library owns and the caller reads.

use std::ffi::c_char;

use bumpalo::Bump;

/// A C struct, with the memory that its pointers lead into. A pointer to the one is a pointer to both.
#[repr(C)]
pub(crate) struct Answer<T> {
    view: T,
    arena: Arena,
}

// SAFETY: nothing writes to an answer once it is made, and it owns all that it points to.
unsafe impl<T> Send for Answer<T> {}
// SAFETY: as above.
unsafe impl<T> Sync for Answer<T> {}

impl<T> Answer<T> {
    pub(crate) fn new(make: impl FnOnce(&Arena) -> T) -> Self {
        let arena = Arena(Bump::new());
        Self { view: make(&arena), arena }
    }

    pub(crate) fn lend(&self) -> *const T {
        &self.view
    }

    /// Hands it to the caller, who returns it through [`Answer::free`].
    pub(crate) fn give(self) -> *const T {
        Box::into_raw(Box::new(self)).cast()
    }

    /// `view` is null, or came from [`Answer::give`].
    pub(crate) unsafe fn free(view: *const T) {
        crate::fault::free(view.cast::<Self>().cast_mut());
    }
}

/// Memory that stays where it is until its answer is dropped.
pub(crate) struct Arena(Bump);

impl Arena {
    pub(crate) fn one<T>(&self, item: T) -> *const T {
        self.0.alloc(item)
    }

    pub(crate) fn array<T: Copy>(&self, items: &[T]) -> *const T {
        self.0.alloc_slice_copy(items).as_ptr()
    }

    pub(crate) fn collect<T>(&self, items: impl ExactSizeIterator<Item = T>) -> *const T {
        self.0.alloc_slice_fill_iter(items).as_ptr()
    }

    pub(crate) fn text(&self, text: &str) -> *const c_char {
        let bytes = self.0.alloc_slice_fill_copy(text.len() + 1, 0u8);
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        bytes.as_ptr().cast()
    }

    /// An array of pointers, and its length. So the items can grow without moving each other.
    pub(crate) fn list<T>(&self, items: impl IntoIterator<Item = T>) -> (*const *const T, usize) {
        let pointers: Vec<_> = items.into_iter().map(|item| self.one(item)).collect();
        (self.array(&pointers), pointers.len())
    }

    pub(crate) fn texts(
        &self,
        texts: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> (*const *const c_char, usize) {
        let pointers: Vec<_> = texts.into_iter().map(|text| self.text(text.as_ref())).collect();
        (self.array(&pointers), pointers.len())
    }
}
