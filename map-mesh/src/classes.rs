//! Sorts every sample of a chunk by how it is drawn, in one pass over its words.

use fearless_simd::{Level, i16x16, i32x8, prelude::*, u16x16};
use map_format::{Iso, Material, Word, dispatch};

use crate::looks::{Kind, Looks};

/// The samples that have a bit in one number.
const BLOCK: usize = 64;

/// How a sample is drawn, unless it is air.
#[derive(Clone, Copy)]
pub(crate) enum Class {
    Opaque,
    Glass,
    Shaped,
    Liquid,
}

/// A bit for each sample and [`Class`], in the order of the words.
pub(crate) struct Classes {
    /// One more block than the words need, so that a read may begin at any sample.
    blocks: Vec<[u64; 4]>,
    /// The blocks joined by `|`.
    any: [u64; 4],
    is_all_opaque: bool,
    /// Whether any word, even one that is not solid, may be of a material that is not an opaque cube.
    pub(crate) may_be_special: bool,
    /// Whether any word may hold liquid, however little.
    pub(crate) may_be_wet: bool,
}

impl Classes {
    /// Without a `level`, it runs the plain reference.
    pub(crate) fn new(level: Option<Level>, words: &[Word], looks: &Looks, iso: Iso) -> Self {
        let mut classes = Self {
            blocks: Vec::with_capacity(words.len() / BLOCK + 2),
            any: [0; 4],
            is_all_opaque: true,
            may_be_special: level.is_none(),
            may_be_wet: level.is_none(),
        };
        let (blocks, rest) = words.as_chunks::<BLOCK>();
        // Repeating a word changes none of the summaries.
        let mut last = [words[words.len() - 1]; BLOCK];
        last[..rest.len()].copy_from_slice(rest);
        for blocks in [blocks, &[last]] {
            match level {
                Some(level) => dispatch!(level, simd => classes.add(simd, blocks, looks, iso)),
                None => classes.blocks.extend(blocks.iter().map(|b| reference(b, looks, iso))),
            }
        }
        for block in &classes.blocks {
            classes.any = std::array::from_fn(|class| classes.any[class] | block[class]);
            classes.is_all_opaque &= block[Class::Opaque as usize] == u64::MAX;
        }
        classes.blocks.push([0; 4]);
        classes
    }

    pub(crate) fn has(&self, class: Class) -> bool {
        self.any[class as usize] != 0
    }

    /// Whether it is all sky or all rock, and so has no face.
    pub(crate) fn is_plain(&self) -> bool {
        self.is_all_opaque || self.any == [0; 4]
    }

    /// The bits of the samples from an index on.
    #[inline(always)]
    pub(crate) fn bits(&self, class: Class, index: usize) -> u64 {
        let pair = &self.blocks[index / BLOCK..][..2];
        let [low, high] = [pair[0][class as usize], pair[1][class as usize]].map(u128::from);
        ((high << BLOCK | low) >> (index % BLOCK)) as u64
    }

    /// The twin of [`reference`].
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, blocks: &[[Word; BLOCK]], looks: &Looks, iso: Iso) {
        let level = i16::from(iso.level());
        // This is `Word::is_solid` without its division.
        let least_product = u16::from(iso.level()) * 255 - 127;
        let [first_special, last_special] = looks.special.map(|id| id as i16);
        let mut lowest_amounts = u16x16::splat(simd, u16::MAX);
        for block in blocks {
            let words: &[i32] = bytemuck::cast_slice(block);
            let mut ids = [i16x16::splat(simd, 0); 4];
            let (mut solid, mut dense, mut special) =
                ([ids[0].simd_eq(0); 4], [ids[0].simd_eq(0); 4], [ids[0].simd_eq(0); 4]);
            for part in 0..4 {
                let low = i32x8::from_slice(simd, &words[16 * part..][..8]);
                let high = i32x8::from_slice(simd, &words[16 * part + 8..][..8]);
                let amounts = ((low << 16) >> 16).saturating_narrow((high << 16) >> 16);
                let (amounts, density) = (amounts.cast_unsigned(), amounts & 0xFF);
                ids[part] = (low >> 16).saturating_narrow(high >> 16) & Material::MAX.id() as i16;
                let product = density.cast_unsigned() * (amounts >> 8);
                solid[part] = u16x16::splat(simd, least_product).saturating_sub(product).simd_eq(0);
                dense[part] = density.simd_gt(level - 1);
                special[part] = ids[part].simd_ge(first_special) & ids[part].simd_le(last_special);
                lowest_amounts &= amounts;
            }
            let solid = bits_of::<S>(solid);
            let mut classes = [solid, 0, 0, bits_of::<S>(dense) & !solid];
            let is_special = (special[0] | special[1] | special[2] | special[3]).any_true();
            let mut unknown = if is_special { bits_of::<S>(special) } else { 0 };
            // A block has few materials, so each is looked up once for all its samples.
            while unknown != 0 {
                let material = block[unknown.trailing_zeros() as usize].material();
                let id = material.id() as i16;
                let alike = bits_of::<S>([
                    ids[0].simd_eq(id),
                    ids[1].simd_eq(id),
                    ids[2].simd_eq(id),
                    ids[3].simd_eq(id),
                ]);
                let kind = looks.kind(material);
                classes[Class::Opaque as usize] &= !alike;
                classes[Class::of(kind) as usize] |= alike & solid;
                self.may_be_special |= kind != Kind::Opaque;
                unknown &= !alike;
            }
            self.blocks.push(classes);
        }
        self.may_be_wet |= (lowest_amounts >> 8).simd_ne(255).any_true();
    }
}

impl Class {
    /// The class of a solid sample.
    #[inline(always)]
    fn of(kind: Kind) -> Self {
        match kind {
            Kind::Opaque => Self::Opaque,
            Kind::Glass => Self::Glass,
            Kind::Shaped => Self::Shaped,
        }
    }
}

#[inline(always)]
fn bits_of<S: Simd>([a, b, c, d]: [fearless_simd::mask16x16<S>; 4]) -> u64 {
    a.narrow(b).to_bitmask() | c.narrow(d).to_bitmask() << 32
}

fn reference(block: &[Word; BLOCK], looks: &Looks, iso: Iso) -> [u64; 4] {
    let mut classes = [0; 4];
    for (i, word) in block.iter().enumerate() {
        if word.is_solid(iso) {
            classes[Class::of(looks.kind(word.material())) as usize] |= 1 << i;
        } else if word.is_liquid(iso) {
            classes[Class::Liquid as usize] |= 1 << i;
        }
    }
    classes
}
