//! The colour of one line of sight.

use glam::{DVec2, DVec3, I64Vec3, Vec3};
use map_format::{
    Hash, Material, Materials,
    noise::{NOISE_ONE, Octave, noise},
};

use rayon::prelude::*;

use super::{
    camera::Camera,
    color,
    front::Front,
    march::{Crossing, Ray},
    occlusion::{Fullness, crease, mix},
    scene::{AIR, LIQUID, SHAPED, SOLID, Scene},
};

/// Where a pixel is sampled. The grid is turned, which suits the steep and shallow edges of cubes.
const SAMPLES: [[f64; 2]; 4] = [[0.375, 0.125], [0.875, 0.375], [0.625, 0.875], [0.125, 0.625]];
const SUNLIGHT: Vec3 = Vec3::new(1.42, 1.24, 0.96);
const SKYLIGHT: Vec3 = Vec3::new(0.40, 0.49, 0.66);
/// Light that the ground throws back up.
const BOUNCE: Vec3 = Vec3::new(0.30, 0.26, 0.21);
const ZENITH: Vec3 = Vec3::new(0.27, 0.48, 0.80);
const HAZE: Vec3 = Vec3::new(0.66, 0.79, 0.92);
const HORIZON: Vec3 = Vec3::new(0.92, 0.87, 0.79);
/// The width of the sun in radians, which softens shadows.
const SUN_WIDTH: f64 = 0.05;
/// The grid units of liquid over which its colour takes hold.
const MURK: f32 = 19.0;

/// What all samples of one voxel share.
#[derive(Clone, Copy)]
struct Look {
    voxel: I64Vec3,
    albedo: Vec3,
    glows: bool,
    /// The normal of the surface that the solid amounts around it describe.
    slope: Option<Vec3>,
}

/// The looks of the voxels that were seen lately.
pub(super) struct Looks([Option<Look>; 512]);

impl Looks {
    pub(super) fn new() -> Self {
        Self([None; 512])
    }
}

/// One part of the sun. Each sample of a pixel sees another.
struct Sun {
    towards: Vec3,
    rays: Front,
}

pub(super) struct Shader<'a> {
    scene: &'a Scene<'a>,
    camera: &'a Camera,
    palette: Vec<Vec3>,
    glowing: Option<Material>,
    fullness: Fullness,
    sight: Front,
    suns: Vec<Sun>,
    /// From 0 to 1. Cubes of a few pixels would shimmer, so they are lit as the surface that they sample.
    rounding: f32,
    patches: Octave,
    ripples: Octave,
}

impl<'a> Shader<'a> {
    pub(super) fn new(scene: &'a Scene, camera: &'a Camera, materials: &Materials) -> Self {
        let sun = |offset: [f64; 2]| {
            let aside = (DVec2::from(offset) - 0.5) * SUN_WIDTH;
            let towards = camera.sun + camera.right * aside.x + DVec3::Y * aside.y;
            Sun { towards: towards.as_vec3(), rays: Front::new(scene, -towards, SOLID | SHAPED) }
        };
        let (sight, suns) = rayon::join(
            || Front::new(scene, camera.forward, !AIR),
            || SAMPLES.into_par_iter().map(sun).collect(),
        );
        Self {
            sight,
            suns,
            scene,
            camera,
            palette: color::palette(materials),
            glowing: materials.id("light"),
            fullness: Fullness::new(scene),
            rounding: (camera.scale as f32 * 2.0).clamp(0.15, 0.8),
            patches: Octave::new(Hash::new(1), 23),
            ripples: Octave::new(Hash::new(2), 9),
        }
    }

    /// The linear colour of the pixel with this top left corner.
    pub(super) fn pixel(&self, corner: DVec2, looks: &mut Looks) -> Vec3 {
        let samples = SAMPLES.iter().zip(&self.suns);
        let colors =
            samples.map(|(&offset, sun)| self.sample(corner + DVec2::from(offset), sun, looks));
        colors.sum::<Vec3>() / SAMPLES.len() as f32
    }

    /// The linear colour at a point of the picture.
    fn sample(&self, point: DVec2, sun: &Sun, looks: &mut Looks) -> Vec3 {
        let (scene, camera) = (self.scene, self.camera);
        let sky = || sky(point / camera.size);
        let start = self.sight.start(scene, camera.through(point), f64::INFINITY);
        let Some((ray, mut from)) = start else { return sky() };

        let (mut color, mut clarity) = (Vec3::ZERO, Vec3::ONE);
        loop {
            match scene.trace(&ray, from, SOLID | LIQUID) {
                (at, SOLID) => return color + clarity * self.solid(&ray, at, sun, looks),
                (at, SHAPED) => {
                    let share = self.cover(at);
                    if share > 0.0 {
                        color += clarity * share * self.solid(&ray, at, sun, looks);
                    }
                    if share == 1.0 {
                        return color;
                    }
                    (clarity, from) = (clarity * (1.0 - share), ray.step(at.voxel));
                }
                (at, LIQUID) if clarity.max_element() > 0.004 => {
                    // It flows around a shape, such as a stalk of kelp.
                    let (exit, _) = scene.trace(&ray, at, SOLID | AIR);
                    let (added, passed) = self.liquid(&ray, at, exit, sun);
                    (color, clarity, from) = (color + clarity * added, clarity * passed, exit);
                }
                _ => return color + clarity * sky(),
            }
        }
    }

    /// The outward normal of the face that a line of sight crosses.
    fn face(&self, at: Crossing) -> I64Vec3 {
        I64Vec3::AXES[at.axis] * if self.camera.forward[at.axis] < 0.0 { 1 } else { -1 }
    }

    /// How much a shape hides of what lies behind it, from 0 to 1. A mass of glass has no faces within.
    fn cover(&self, at: Crossing) -> f32 {
        let (scene, before) = (self.scene, at.voxel + self.face(at));
        let Some(shape) = scene.shape_at(at.voxel) else { return 1.0 };
        let is_within = shape.is_cube()
            && scene.medium(before) == SHAPED
            && scene.word(before).material() == scene.word(at.voxel).material();
        if is_within { 0.0 } else { f32::from(shape.opacity()) / 255.0 }
    }

    #[inline]
    fn look(&self, voxel: I64Vec3, looks: &mut Looks) -> Look {
        let slot = &mut looks.0[((voxel.x & 7) << 6 | (voxel.y & 7) << 3 | voxel.z & 7) as usize];
        if let Some(look) = slot.filter(|look| look.voxel == voxel) {
            return look;
        }
        let word = self.scene.word(voxel);
        let base = self.palette[usize::from(word.material().id())];
        let glows = Some(word.material()) == self.glowing;
        let albedo = if glows { base } else { base * self.variation(voxel) };
        let slope = if self.scene.shape_of(word).is_some() { None } else { self.slope(voxel) };
        *slot.insert(Look { voxel, albedo, glows, slope })
    }

    fn solid(&self, ray: &Ray, at: Crossing, sun: &Sun, looks: &mut Looks) -> Vec3 {
        let (scene, point, face) = (self.scene, ray.at(at.t), self.face(at));
        let Look { albedo, glows, slope, .. } = self.look(at.voxel, looks);
        if glows {
            return color::compress(albedo * 2.2);
        }
        // The face of a shape may lie within its voxel.
        let is_inner = ((point - at.voxel.as_dvec3())[at.axis] - 0.5).abs() < 0.49;
        let (front, face) = (if is_inner { at.voxel } else { at.voxel + face }, face.as_vec3());
        if !scene.contains(front) && at.axis != 1 {
            // A cut side darkens downwards, which seats the block.
            let height = (point.y / scene.shape.y as f64) as f32;
            let light = ambient(face) * 1.1 + SUNLIGHT * face.dot(sun.towards).max(0.0) * 0.7;
            return color::compress(albedo * light * (0.6 + 0.8 * height).min(1.0));
        }
        let slope = slope.filter(|slope| slope.dot(face) > -0.1).unwrap_or(face);
        let normal = face.lerp(slope, self.rounding).normalize();
        let facing = normal.dot(sun.towards).max(0.0);
        // Starting above the steps of a slope keeps them from striping it with shadows.
        let lifted = point + (face * 0.01 + slope * (self.rounding - 0.15) * 1.2).as_dvec3();
        let lit = facing > 0.0 && self.sees(lifted, sun);

        let crease = mix(crease(scene, front, at.axis, point), 1.0, self.rounding * 0.6);
        let open = self.fullness.openness(point, normal) * crease;
        let direct = if lit { facing * mix(0.6, 1.0, open) } else { 0.0 };
        let lit = albedo * (ambient(normal) * mix(0.16, 1.05, open) + SUNLIGHT * direct);
        color::compress(lit).lerp(HAZE, self.haze(point))
    }

    /// The light that a stretch of liquid adds, and the share of the light behind it that passes.
    fn liquid(&self, ray: &Ray, at: Crossing, exit: Crossing, sun: &Sun) -> (Vec3, Vec3) {
        let (scene, point) = (self.scene, ray.at(at.t));
        let base = self.palette[usize::from(scene.word(at.voxel).material().id())];
        let step = scene.map.region().lod().step() as f32;
        // Liquid goes on past the map's far sides, or its edge would melt into the sky.
        let beyond = if scene.contains(exit.voxel) { 0.0 } else { 1.2 };
        let length = (exit.t - at.t) as f32 * step / MURK + beyond;
        // The channels that the liquid lacks fade first, so shallows are bright and depths are rich.
        let hue = base / base.max_element().max(0.01);
        let lack = (1.0 - hue * Vec3::new(1.0, 1.9, 1.0)).max(Vec3::ZERO);
        let passed = (-(0.55 + 1.9 * lack) * (length + 0.22)).exp();
        let body = base * mix(0.5, 1.25, (-length * 0.3).exp()) * (1.0 - passed);
        if at.axis != 1 {
            let rising = Ray::new(point, DVec3::new(1e-9, 1.0, 1e-9));
            let depth = scene.march(&rising, Crossing { t: 0.0, ..at }, !LIQUID).t as f32 * step;
            let daylight = mix(0.35, 1.15, (-depth / MURK).exp());
            return (body * daylight, passed * 0.9);
        }
        let lit = self.sees(point + DVec3::Y * 0.01, sun);
        // Stretched across the picture, as waves look from afar.
        let across = point.dot(self.camera.right);
        let along = point.dot(self.camera.right.cross(DVec3::Y));
        let ripple = noise(self.ripples, (across * 1.3) as i32, (along * 3.5) as i32) as f32
            / NOISE_ONE as f32;
        let shine = 0.045 + 0.02 * ripple + if lit { 0.14 * (ripple - 0.5).max(0.0) } else { 0.0 };
        let shore = [I64Vec3::X, I64Vec3::Z, I64Vec3::NEG_X, I64Vec3::NEG_Z]
            .iter()
            .any(|&side| scene.is_solid(at.voxel + side));
        let shine = shine + self.haze(point) + if shore { 0.14 } else { 0.0 };
        let daylight = if lit { 1.0 } else { 0.62 };
        ((body.lerp(HAZE, shine)) * daylight, passed * (1.0 - shine))
    }

    /// Whether sunlight reaches a point. The ray is followed from the sun's side, where it can jump ahead.
    fn sees(&self, point: DVec3, sun: &Sun) -> bool {
        let scene = self.scene;
        if point.min_element() < 0.0 || !scene.contains(point.as_i64vec3()) {
            return true;
        }
        let Some((ray, mut from)) = sun.rays.start(scene, point, 0.0) else { return true };
        loop {
            let is_clear = |at| scene.shape_at(at).is_some_and(|shape| shape.opacity() < u8::MAX);
            match scene.trace(&ray, from, SOLID) {
                (at, medium) if at.t > 0.0 || medium == AIR => return true,
                (at, SHAPED) if is_clear(at.voxel) => from = ray.step(at.voxel),
                _ => return false,
            }
        }
    }

    fn slope(&self, at: I64Vec3) -> Option<Vec3> {
        let solid = |at| match self.scene.word(at) {
            word if self.scene.shape_of(word).is_some() => 0.0,
            word => f32::from(word.solid()),
        };
        Vec3::from(I64Vec3::AXES.map(|axis| solid(at - axis) - solid(at + axis))).try_normalize()
    }

    /// A factor near 1: a grain for each voxel, over broad warm and cool patches.
    fn variation(&self, voxel: I64Vec3) -> Vec3 {
        let at = self.scene.map.region().grid_pos(voxel.as_uvec3().into());
        let grain = Hash::new(0).with_vec(at.to_vec()).draw(0) as f32 / u32::MAX as f32 - 0.5;
        let patch = noise(self.patches, at.x, at.z.wrapping_add(at.y.wrapping_mul(3)));
        1.0 + grain * 0.17 + Vec3::new(0.13, 0.08, 0.02) * (patch as f32 / NOISE_ONE as f32)
    }

    /// The share of a point's colour that the air takes. It grows towards the back of a large map.
    fn haze(&self, point: DVec3) -> f32 {
        let level = self.camera.forward.with_y(0.0);
        let behind = (point - self.scene.shape.as_dvec3() / 2.0).dot(level).max(0.0);
        let depth = self.scene.shape.as_dvec3().dot(level.abs()).max(400.0);
        (behind / depth * 0.2) as f32
    }
}

fn ambient(normal: Vec3) -> Vec3 {
    BOUNCE.lerp(SKYLIGHT, 0.6 + 0.4 * normal.y)
}

/// The backdrop, at a point from 0 to 1 across and down the picture.
fn sky(at: DVec2) -> Vec3 {
    // It is a little brighter on the sun's side.
    let low = (at.y * 0.88 + (1.0 - at.x) * 0.12) as f32;
    ZENITH.lerp(HAZE, low).lerp(HAZE.lerp(HORIZON, low), low)
}
