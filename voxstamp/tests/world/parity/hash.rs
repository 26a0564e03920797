//! The WGSL hash, division, noise and word against their Rust twins.

use proptest::prelude::*;
use test_kit::{Dice, check, compared};
use voxstamp::{
    Hash, IVec3, Word,
    map_format::{
        self, Chance, below, mix,
        noise::{Octave, noise},
    },
};

use crate::kernel;

const KERNEL: &str = "
    @group(0) @binding(0) var<storage, read> questions: array<array<u32, 8>>;
    @group(0) @binding(1) var<storage, read_write> answers: array<array<u32, 12>>;

    @compute @workgroup_size(64)
    fn answer(@builtin(global_invocation_id) id: vec3<u32>) {
        if id.x < arrayLength(&answers) {
            let q = questions[id.x];
            let hash = vec2(q[0], q[1]);
            let at = bitcast<vec3<i32>>(vec3(q[2], q[3], q[4]));
            let with_value = hash_with(hash, q[2]);
            let with_vec = hash_with_vec(hash, at);
            answers[id.x] = array(
                mix32(q[0]),
                below(q[0], q[1]),
                with_value.x,
                with_value.y,
                with_vec.x,
                with_vec.y,
                hash_draw(hash, q[5]),
                u32(chance_passes(min(q[6], 0x80000000u), q[7])),
                bitcast<u32>(floor_div(at.x, max(q[5], 1u))),
                bitcast<u32>(octave_noise(Octave(q[0], q[1], q[6], q[7]), at.xz)),
                word_solid(q[0]),
                word_liquid(q[0]),
            );
        }
    }";

fn answer(q: [u32; 8]) -> [u32; 12] {
    let hash = Hash::from_bits(u64::from(q[1]) << 32 | u64::from(q[0]));
    let at = IVec3::new(q[2] as i32, q[3] as i32, q[4] as i32);
    let (with_value, with_vec) = (hash.with(q[2]).bits(), hash.with_vec(at).bits());
    let octave = Octave { along: q[0], across: q[1], shift: q[6], seed: q[7] };
    [
        mix(q[0]),
        below(q[0], q[1]),
        with_value as u32,
        (with_value >> 32) as u32,
        with_vec as u32,
        (with_vec >> 32) as u32,
        hash.draw(q[5]),
        Chance::from_threshold(q[6]).passes(q[7]).into(),
        i64::from(at.x).div_euclid(q[5].max(1).into()) as u32,
        noise(octave, at.x, at.z) as u32,
        Word::from_bits(q[0]).solid().into(),
        Word::from_bits(q[0]).liquid().into(),
    ]
}

/// Drivers differ on shifts, signs and overflow, so half of the numbers lie beside a power of two.
fn number(dice: &mut Dice) -> u32 {
    if dice.one_in(2) {
        return dice.roll(u32::MAX);
    }
    let near = (1u32 << dice.roll(32)).wrapping_add_signed(dice.offset(2));
    if dice.one_in(2) { near } else { near.wrapping_neg() }
}

#[test]
fn functions() {
    let kernel = kernel::compile(&format!("{}{KERNEL}", map_format::gpu::WGSL));
    check(64, 64, (any::<u64>(), 1..4096usize), |(seed, count)| {
        let dice = &mut Dice::new(seed);
        let questions: Vec<_> = (0..count).map(|_| [0; 8].map(|_| number(dice))).collect();
        let answers: Vec<[u32; 12]> = kernel::run(&kernel, &[], &questions);
        for (&question, found) in questions.iter().zip(answers) {
            assert_eq!(found, answer(question), "for the question {question:?}");
        }
        compared(12 * count, "values");
        count
    });
}
