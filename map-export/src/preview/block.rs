//! A view of one map from above a corner, as a block cut out of the world.

use glam::{DVec2, Vec3};
use map_format::{DenseMap, Materials};

use super::{
    Picture, PreviewOptions,
    camera::Camera,
    draw,
    front::Front,
    scene::{AIR, Scene},
    shade::{Air, Light, Looks, Outlook, SAMPLES, Shader, backdrop},
};

pub(super) fn render(map: &DenseMap, materials: &Materials, options: &PreviewOptions) -> Picture {
    let scene = Scene::new(map, materials, options.iso);
    let camera = Camera::framing(&scene, options.corner, options.width);
    let (air, rounding) =
        (Air::Block(camera.forward), (camera.scale as f32 * 2.0).clamp(0.15, 0.8));
    let outlook = Outlook { sun: camera.sun, right: camera.right, rounding, air };
    let (sight, shader) = rayon::join(
        || Front::new(&scene, camera.forward, !AIR),
        || Shader::new(&scene, outlook, materials),
    );
    draw(options.width, camera.height(), 1, |corner: DVec2, looks: &mut [Looks]| {
        let sample = |nth: usize| {
            let (point, mut light) = (corner + DVec2::from(SAMPLES[nth]), Light::CLEAR);
            let start = sight.start(&scene, camera.through(point), f64::INFINITY);
            match start.map(|(ray, from)| shader.follow(&ray, from, nth, &mut looks[0], &mut light))
            {
                Some(None) => light.color,
                _ => light.before(backdrop(point / camera.size)),
            }
        };
        (0..SAMPLES.len()).map(sample).sum::<Vec3>() / SAMPLES.len() as f32
    })
}
