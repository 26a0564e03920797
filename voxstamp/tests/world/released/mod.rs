//! Every public item of release 1, used as a program would use it, so that a break fails to compile.
//!
//! Nothing here runs, and no line here changes: if one stops compiling, mend the library.

#![allow(dead_code, clippy::type_complexity, clippy::wrong_self_convention)]

use std::{
    fmt::Debug,
    panic::{RefUnwindSafe, UnwindSafe},
};

/// Calls each function of a type or a module with arguments of the released types, and returns what it
/// gives as the released type. Generic parameters stand in square brackets.
macro_rules! calls {
    (dyn $owner:ident: $($functions:tt)*) => { calls! { @in [<dyn $owner>] $($functions)* } };
    ($owner:ident: $($functions:tt)*) => { calls! { @in [$owner] $($functions)* } };
    // `$never` matches nothing. A repetition needs a variable, and `const` alone has none.
    (@in $owner:tt $(
        $(const $(@$never:tt)?)? fn $name:ident $([$($generics:tt)*])?
        ($($argument:ident: $type:ty),*) $(-> $result:ty)?;
    )*) => {
        const _: () = {$(
            $(const $($never)?)? fn $name<$($($generics)*)?>($($argument: $type),*) $(-> $result)? {
                calls!(@call $owner $name $($argument)*)
            }
        )*};
    };
    (@call [$($owner:tt)*] $name:ident $($argument:ident)*) => { $($owner)*::$name($($argument),*) };
}

/// Requires each trait of a type.
macro_rules! implements {
    ($type:ty: $($bound:path),*) => {
        const _: () = {
            const fn require<T: $($bound +)*>() {}
            require::<$type>()
        };
    };
}

/// Builds a struct or a variant from all its fields.
macro_rules! fields {
    ($($name:ident)::+ { $($field:ident: $type:ty),* }) => {
        const _: () = { let _ = |$($field: $type),*| $($name)::+ { $($field),* }; };
    };
}

/// Builds each variant of an enum.
macro_rules! variants {
    ($owner:ident: $($name:ident $(($($type:ty),*))? $({ $($fields:tt)* })?,)*) => {
        $(variants!(@one $owner $name $(($($type),*))? $({ $($fields)* })?);)*
    };
    (@one $owner:ident $name:ident) => { const _: $owner = $owner::$name; };
    (@one $owner:ident $name:ident ($($type:ty),*)) => { const _: fn($($type),*) -> $owner = $owner::$name; };
    (@one $owner:ident $name:ident $fields:tt) => { fields!($owner::$name $fields); };
}

/// Reads each field of a variant that may gain more.
macro_rules! open_variant {
    ($owner:ident::$name:ident { $($field:ident: $type:ty),* }) => {
        const _: fn($owner) = |value| {
            if let $owner::$name { $($field,)* .. } = value {
                $(let _: $type = $field;)*
            }
        };
    };
}

// Short names for traits that most types have together.
trait Value: Clone + Debug + Eq {}
impl<T: Clone + Debug + Eq> Value for T {}
trait Threads: Send + Sync + Unpin {}
impl<T: Send + Sync + Unpin> Threads for T {}
trait Unwinds: UnwindSafe + RefUnwindSafe {}
impl<T: UnwindSafe + RefUnwindSafe> Unwinds for T {}

mod chunk_hash;
#[cfg(feature = "gpu")]
mod gpu_runtime;
mod library;
mod map_format;
mod struct_model;
mod struct_place;
mod struct_plan;
mod struct_prune;
mod terrain_field;
