//! An engine with its own device and encoder, whose shader draws `raymarch.png` through the WGSL lookup.

use std::{collections::HashMap, error::Error, fs::File};

use voxstamp::{
    Gpu, GridPos, IVec3, Word, World, chunk_hash, map_format,
    stream::{Streamer, View},
    wgpu::{self, util::DeviceExt},
};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const SIZE: wgpu::Extent3d = wgpu::Extent3d { width: 640, height: 360, depth_or_array_layers: 1 };
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

fn main() -> Result {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;

    let world = World::showcase()?;
    let tower = world.locate("tower", [0; 3], 2000)?.ok_or("no tower")?.anchor();
    let eye = tower + IVec3::new(0, 52, 60);
    let mut streamer =
        Streamer::on_gpu(&world, View::new([5, 2, 5]), &Gpu::from_device(&device, &queue)?)?;
    while !streamer.is_settled() {
        let mut encoder = device.create_command_encoder(&Default::default());
        streamer.record(&mut encoder, tower, 64, &mut HashMap::new())?;
        queue.submit([encoder.finish()]);
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    let pixels = draw(&device, &queue, &streamer, &world, eye)?;
    let mut png = png::Encoder::new(File::create("raymarch.png")?, SIZE.width, SIZE.height);
    png.set_color(png::ColorType::Rgba);
    png.write_header()?.write_image_data(&pixels)?;

    // The tower shows. So does an edit: a lamp that hangs before the camera.
    let count = |pixels: &[u8], name: &str| {
        let row = world.materials().iter().find(|row| row.name() == name);
        pixels.chunks(4).filter(|pixel| row.is_some_and(|row| pixel[..3] == row.color())).count()
    };
    let lamp = Word::dry(255, world.materials().id("light").ok_or("no light")?);
    streamer.set(eye + IVec3::new(0, -4, -6), lamp)?;
    streamer.update(tower, 0, &mut HashMap::new())?;
    let edited = draw(&device, &queue, &streamer, &world, eye)?;
    assert!(
        count(&pixels, "brick") > 50 && count(&edited, "light") > count(&pixels, "light") + 500
    );
    println!("Wrote raymarch.png.");
    Ok(())
}

fn draw(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    streamer: &Streamer,
    world: &World,
    eye: GridPos,
) -> Result<Vec<u8>> {
    let map = streamer.resident().ok_or("not on the GPU")?;
    let (layout, scene) = scene(device, world, eye);
    let pipeline = pipeline(device, &[Some(map.bind_group_layout()), Some(&layout)]);
    let target = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: SIZE,
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });
    let mut encoder = device.create_command_encoder(&Default::default());
    let view = &target.create_view(&Default::default());
    let attachment = wgpu::RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops: Default::default(),
    };
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(attachment)],
        ..Default::default()
    });
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, map.bind_group(), &[]);
    pass.set_bind_group(1, &scene, &[]);
    pass.draw(0..3, 0..1);
    drop(pass);

    let buffer = &device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: (4 * SIZE.width * SIZE.height).into(),
        usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    let layout =
        wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIZE.width), ..Default::default() };
    encoder.copy_texture_to_buffer(
        target.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer, layout },
        SIZE,
    );
    encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., |_| {});
    queue.submit([encoder.finish()]);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    Ok(buffer.get_mapped_range(..)?.to_vec())
}

fn scene(
    device: &wgpu::Device,
    world: &World,
    eye: GridPos,
) -> (wgpu::BindGroupLayout, wgpu::BindGroup) {
    let mut rows = [[eye.x, eye.y, eye.z, 0]; 65];
    for material in world.materials().iter() {
        let [red, green, blue] = material.color().map(i32::from);
        rows[1 + usize::from(material.id().id()) % 64] = [red, green, blue, 0];
    }
    let (label, contents, usage) = (None, bytemuck::cast_slice(&rows), wgpu::BufferUsages::UNIFORM);
    let buffer =
        device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label, contents, usage });
    let ty = wgpu::BindingType::Buffer {
        ty: Default::default(),
        has_dynamic_offset: false,
        min_binding_size: None,
    };
    let entries = &[wgpu::BindGroupLayoutEntry {
        binding: 0,
        visibility: wgpu::ShaderStages::FRAGMENT,
        ty,
        count: None,
    }];
    let layout =
        device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries });
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() }];
    let group =
        device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout: &layout, entries });
    (layout, group)
}

fn pipeline(
    device: &wgpu::Device,
    bind_group_layouts: &[Option<&wgpu::BindGroupLayout>],
) -> wgpu::RenderPipeline {
    let source =
        [map_format::gpu::WGSL, chunk_hash::gpu::WGSL, include_str!("raymarch.wgsl")].concat();
    let source = wgpu::ShaderSource::Wgsl(source.into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        bind_group_layouts,
        ..Default::default()
    });
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: Some(&layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(FORMAT.into())],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}
