//! The WGSL lookup against the Rust one.

use voxstamp::{
    GridBox, GridPos, IVec3, Word, World, chunk_hash::gpu as lookup, map_format::WORLD_LIMIT,
    stream::Streamer, wgpu,
};

use crate::{
    kernel,
    kit::gpu,
    streaming::{GOLD, Saved, settle, view},
};

const SHADER: &str = "
    @group(1) @binding(0) var<storage, read> questions: array<vec4<i32>>;
    @group(1) @binding(1) var<storage, read_write> answers: array<vec2<u32>>;

    @compute @workgroup_size(64)
    fn ask(@builtin(global_invocation_id) id: vec3<u32>) {
        if id.x < arrayLength(&answers) {
            let question = questions[2u * id.x];
            let more = questions[2u * id.x + 1u];
            var sample = chunk_get(question.xyz);
            if question.w == 1 {
                sample = chunk_get_exact(question.xyz);
            } else if question.w == 2 {
                sample = chunk_get_padded(question.xyz, u32(more.w), more.xyz);
            }
            answers[id.x] = vec2(u32(sample.found), sample.word);
        }
    }";

/// A position and the kind of read, then a padded read's offset and level.
type Question = [i32; 8];

/// A kernel with the streamer's map in group 0, and the questions and answers in group 1.
pub(crate) fn reader(
    gpu: &voxstamp::Gpu,
    streamer: &Streamer,
    source: &str,
) -> wgpu::ComputePipeline {
    let (device, map) = (gpu.device(), streamer.resident().unwrap());
    let entry = |binding, read_only| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::COMPUTE,
        ty: wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Storage { read_only },
            has_dynamic_offset: false,
            min_binding_size: None,
        },
        count: None,
    };
    let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &[entry(0, true), entry(1, false)],
    });
    let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        bind_group_layouts: &[Some(map.bind_group_layout()), Some(&layout)],
        ..Default::default()
    });
    kernel::compile_on(gpu, source, Some(&layout))
}

fn ask(streamer: &Streamer, questions: &[Question]) -> Vec<Option<Word>> {
    let kernel = reader(gpu(), streamer, &format!("{}{SHADER}", lookup::WGSL));
    let group = streamer.resident().unwrap().bind_group();
    let answers: Vec<[u32; 2]> = kernel::run(&kernel, &[group], questions);
    answers.iter().map(|&[found, word]| (found != 0).then_some(Word::from_bits(word))).collect()
}

/// Reads every voxel of the view and of a border around it, in both ways.
pub(crate) fn assert_gpu_reads_the_table(streamer: &Streamer, viewer: GridPos) {
    let (table, reach) = (streamer.table(), IVec3::new(36, 18, 28));
    let mut cases = Vec::new();
    for at in GridBox::from_corners(viewer, viewer).grown(reach, reach).positions() {
        cases.push(([at.x, at.y, at.z, 0, 0, 0, 0, 0], table.get(at)));
        cases.push(([at.x, at.y, at.z, 1, 0, 0, 0, 0], table.get_exact(at)));
    }
    assert_answers(streamer, &cases);
}

fn assert_answers(streamer: &Streamer, cases: &[(Question, Option<Word>)]) {
    let answers = ask(streamer, &cases.iter().map(|case| case.0).collect::<Vec<_>>());
    assert_eq!(cases.iter().zip(answers).find(|(case, answer)| case.1 != *answer), None);
    assert!(cases.iter().any(|case| case.1.is_some()));
}

#[test]
fn the_wgsl_lookup_equals_the_rust_one() {
    let (world, saved) = (World::builder(1).build().unwrap(), &mut Saved::new());
    let mut streamer = Streamer::on_gpu(&world, view(), gpu()).unwrap();
    for [x, z] in [[0, 0], [-9, -1], [-70_001, 333], [-WORLD_LIMIT, WORLD_LIMIT]] {
        let viewer = GridPos::new(x, world.terrain().unwrap().column(x, z).soil(), z);
        settle(&mut streamer, viewer, saved);
        streamer.set(viewer, GOLD).unwrap();
        settle(&mut streamer, viewer, saved);
        assert_gpu_reads_the_table(&streamer, viewer);

        // Padded reads cross into finer and coarser neighbours.
        let (table, mut words, mut cases) = (streamer.table(), Vec::new(), Vec::new());
        for chunk in table.chunks() {
            let Ok(padded) = table.copy_padded(chunk.pos(), &mut words) else { continue };
            let (pos, level) = (chunk.pos(), chunk.lod().level() as i32);
            for (at, &word) in padded.positions().zip(&words) {
                let [x, y, z] =
                    ((at.to_vec() - chunk.map().region().first().to_vec()) >> level).to_array();
                cases.push(([pos.x, pos.y, pos.z, 2, x, y, z, level], Some(word)));
            }
        }
        assert_answers(&streamer, &cases);
    }
}

#[test]
fn a_missing_chunk_reads_as_none_and_not_as_a_word() {
    let mut streamer =
        Streamer::on_gpu(&World::builder(1).build().unwrap(), view(), gpu()).unwrap();
    assert_eq!(ask(&streamer, &[[0; 8]]), [None]);
    settle(&mut streamer, [0; 3], &mut Saved::new());
    assert!(ask(&streamer, &[[0; 8]])[0].is_some());
    // The slot is wanted for another chunk now, which has not been generated.
    streamer.update([8 * 7 * 9, 0, 0], 0, &mut Saved::new()).unwrap();
    assert_eq!(ask(&streamer, &[[0; 8], [8 * 7 * 9, 0, 0, 0, 0, 0, 0, 0]]), [None, None]);
}

#[test]
fn an_edit_never_vanishes_while_its_chunk_gets_finer() {
    let mut streamer =
        Streamer::on_gpu(&World::builder(1).build().unwrap(), view(), gpu()).unwrap();
    settle(&mut streamer, [0; 3], &mut Saved::new());
    streamer.set([24, 0, 0], GOLD).unwrap();
    while streamer.table().chunk([3, 0, 0].into()).unwrap().lod().level() > 0 {
        streamer.update([24, 0, 0], 99, &mut Saved::new()).unwrap();
        assert_eq!(ask(&streamer, &[[24, 0, 0, 0, 0, 0, 0, 0]]), [Some(GOLD.with_flag(true))]);
    }
}
