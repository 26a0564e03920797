//! The WGSL twins of the word, the hash and the noise.

use std::fmt::Write;

use crate::{Material, Word, hash::GOLDEN, noise};

/// WGSL for reading and making words: `word_density`, `word_viscosity`, `word_material`,
/// `word_solid`, `word_liquid`, `word_new`, `word_dry`, `word_flooded` and `WORD_AIR`; and for hashing:
/// `mix32`, `below`, `hash_with`, `hash_with_vec`, `hash_draw` and `floor_div`.
pub const WGSL: &str = concat!(
    include_str!("../shaders/generated.wgsl"),
    include_str!("../shaders/word.wgsl"),
    include_str!("../shaders/hash.wgsl"),
    include_str!("../shaders/noise.wgsl"),
);

/// The text of `shaders/generated.wgsl`.
#[doc(hidden)]
pub fn declarations() -> String {
    Declarations::default()
        .constant("WORD_AIR", Word::AIR.bits())
        .constant("WORD_FLAG", Word::FLAG)
        .constant("MATERIAL_MAX", u32::from(Material::MAX.id()))
        .constant("GOLDEN", GOLDEN)
        .constant("NOISE_ONE", noise::NOISE_ONE)
        .table("NOISE_PRIMES", &noise::NOISE_PRIMES)
        .layout::<noise::Octave>()
        .finish()
}

/// A Rust type with a WGSL spelling.
#[doc(hidden)]
pub trait WgslType {
    /// The type's name in WGSL.
    const NAME: &'static str;
    /// A struct's field names and types.
    const FIELDS: &'static [(&'static str, &'static str)] = &[];
}

macro_rules! spell {
    ($($rust:ty => $wgsl:literal),*) => {
        $(impl WgslType for $rust { const NAME: &'static str = $wgsl; })*
    };
}
spell!(
    u32 => "u32", i32 => "i32",
    glam::UVec2 => "vec2<u32>", glam::UVec3 => "vec3<u32>", glam::UVec4 => "vec4<u32>",
    glam::IVec2 => "vec2<i32>", glam::IVec3 => "vec3<i32>", glam::IVec4 => "vec4<i32>"
);

/// Declares a struct once for Rust, `encase` and WGSL.
#[doc(hidden)]
#[macro_export]
macro_rules! wgsl_struct {
    ($(#[$doc:meta])* $vis:vis struct $name:ident {
        $($(#[$field_doc:meta])* $field_vis:vis $field:ident: $type:ty,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, encase::ShaderType)]
        $vis struct $name {
            $($(#[$field_doc])* $field_vis $field: $type,)*
        }

        impl $crate::gpu::WgslType for $name {
            const NAME: &'static str = stringify!($name);
            const FIELDS: &'static [(&'static str, &'static str)] =
                &[$((stringify!($field), <$type as $crate::gpu::WgslType>::NAME),)*];
        }
    };
}

/// Writes Rust constants and layouts as WGSL.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Declarations(String);

impl Declarations {
    /// Adds a scalar constant.
    #[must_use]
    pub fn constant<T: WgslType + std::fmt::Display>(mut self, name: &str, value: T) -> Self {
        let _ = writeln!(self.0, "const {name}: {} = {value};", T::NAME);
        self
    }

    /// Adds a constant array.
    #[must_use]
    pub fn table(mut self, name: &str, values: &[u32]) -> Self {
        let _ = writeln!(self.0, "const {name} = array<u32, {}>(", values.len());
        for line in values.chunks(8) {
            let line: Vec<_> = line.iter().map(|value| format!("{value:#x}u,")).collect();
            let _ = writeln!(self.0, "    {}", line.join(" "));
        }
        self.0.push_str(");\n");
        self
    }

    /// Adds a struct.
    #[must_use]
    pub fn layout<T: WgslType>(mut self) -> Self {
        let _ = writeln!(self.0, "struct {} {{", T::NAME);
        for (field, wgsl) in T::FIELDS {
            let _ = writeln!(self.0, "    {field}: {wgsl},");
        }
        self.0.push_str("}\n");
        self
    }

    /// The WGSL.
    pub fn finish(self) -> String {
        self.0
    }
}

/// A digest as WGSL holds it.
#[doc(hidden)]
#[inline]
pub fn hash_to_vec(hash: crate::Hash) -> glam::UVec2 {
    glam::UVec2::new(hash.bits() as u32, (hash.bits() >> 32) as u32)
}

/// The inverse of [`hash_to_vec`].
#[doc(hidden)]
#[inline]
pub fn hash_from_vec(v: glam::UVec2) -> crate::Hash {
    crate::Hash::from_bits(u64::from(v.y) << 32 | u64::from(v.x))
}
