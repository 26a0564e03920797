//! The colour of one line of sight.

use glam::{DVec2, DVec3, I64Vec3, Vec3};
use map_format::{
    Hash, Material, Materials,
    noise::{NOISE_ONE, Octave, noise},
};

use rayon::prelude::*;

use super::{
    color,
    front::Front,
    march::{Crossing, Ray},
    occlusion::{Fullness, crease, mix},
    scene::{AIR, LIQUID, SHAPED, SOLID, Scene},
};

/// Where a pixel is sampled. The grid is turned, which suits the steep and shallow edges of cubes.
pub(super) const SAMPLES: [[f64; 2]; 4] =
    [[0.375, 0.125], [0.875, 0.375], [0.625, 0.875], [0.125, 0.625]];
const SUNLIGHT: Vec3 = Vec3::new(1.42, 1.24, 0.96);
const SKYLIGHT: Vec3 = Vec3::new(0.40, 0.49, 0.66);
/// Light that the ground throws back up.
const BOUNCE: Vec3 = Vec3::new(0.30, 0.26, 0.21);
const ZENITH: Vec3 = Vec3::new(0.27, 0.48, 0.80);
const HAZE: Vec3 = Vec3::new(0.66, 0.79, 0.92);
const HORIZON: Vec3 = Vec3::new(0.92, 0.87, 0.79);
/// The blue of hills in the distance.
const DISTANCE: Vec3 = Vec3::new(0.42, 0.58, 0.85);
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

/// What shading needs to know of the viewer.
#[derive(Clone, Copy)]
pub(super) struct Outlook {
    /// The unit vectors to the sun, and to the picture's right.
    pub(super) sun: DVec3,
    pub(super) right: DVec3,
    /// From 0 to 1. Cubes of a few pixels would shimmer, so they are lit as the surface that they sample.
    pub(super) rounding: f32,
    pub(super) air: Air,
}

/// How the air takes the colour of what lies far away.
#[derive(Clone, Copy)]
pub(super) enum Air {
    /// A little, towards the back of a large map that is seen along this direction.
    Block(DVec3),
    /// Wholly, at `reach` from the eye.
    Distance { eye: DVec3, reach: f64 },
}

/// What a line of sight has gathered so far.
pub(super) struct Light {
    pub(super) color: Vec3,
    /// The share of what lies further on that still shows.
    clarity: Vec3,
}

impl Light {
    pub(super) const CLEAR: Self = Self { color: Vec3::ZERO, clarity: Vec3::ONE };

    pub(super) fn before(&self, background: Vec3) -> Vec3 {
        self.color + self.clarity * background
    }
}

pub(super) struct Shader<'a> {
    pub(super) scene: &'a Scene<'a>,
    outlook: Outlook,
    palette: Vec<Vec3>,
    glowing: Option<Material>,
    fullness: Fullness,
    suns: Vec<Sun>,
    patches: Octave,
    ripples: Octave,
}

impl<'a> Shader<'a> {
    pub(super) fn new(scene: &'a Scene, outlook: Outlook, materials: &Materials) -> Self {
        let sun = |offset: [f64; 2]| {
            let aside = (DVec2::from(offset) - 0.5) * SUN_WIDTH;
            let towards = outlook.sun + outlook.right * aside.x + DVec3::Y * aside.y;
            Sun { towards: towards.as_vec3(), rays: Front::new(scene, -towards, SOLID | SHAPED) }
        };
        Self {
            suns: SAMPLES.into_par_iter().map(sun).collect(),
            scene,
            outlook,
            palette: color::palette(materials),
            glowing: materials.id("light"),
            fullness: Fullness::new(scene),
            patches: Octave::new(Hash::new(1), 23),
            ripples: Octave::new(Hash::new(2), 9),
        }
    }

    /// Gathers the light along the line of sight of a pixel's `nth` sample. If anything beyond the map could
    /// still show, it gives the distance at which the line leaves.
    pub(super) fn follow(
        &self,
        ray: &Ray,
        mut from: Crossing,
        nth: usize,
        looks: &mut Looks,
        light: &mut Light,
    ) -> Option<f64> {
        let (scene, sun) = (self.scene, &self.suns[nth]);
        while light.clarity.max_element() > 0.004 {
            let (added, passed);
            match scene.trace(ray, from, SOLID | LIQUID) {
                (at, SOLID) => (added, passed) = (self.solid(ray, at, sun, looks), Vec3::ZERO),
                (at, SHAPED) => {
                    let share = self.cover(ray, at);
                    added = if share > 0.0 {
                        share * self.solid(ray, at, sun, looks)
                    } else {
                        Vec3::ZERO
                    };
                    (passed, from) = (Vec3::splat(1.0 - share), ray.step(at.voxel));
                }
                (at, LIQUID) => {
                    // It flows around a shape, such as a stalk of kelp.
                    from = scene.trace(ray, at, SOLID | AIR).0;
                    (added, passed) = self.liquid(ray, at, from, sun);
                }
                (at, _) => return Some(at.t),
            }
            *light = Light { color: light.before(added), clarity: light.clarity * passed };
        }
        None
    }

    /// How much a shape hides of what lies behind it, from 0 to 1. A mass of glass has no faces within.
    fn cover(&self, ray: &Ray, at: Crossing) -> f32 {
        let (scene, before) = (self.scene, at.voxel + face_of(ray, at));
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
        let (scene, point, face) = (self.scene, ray.at(at.t), face_of(ray, at));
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
        let normal = face.lerp(slope, self.outlook.rounding).normalize();
        let facing = normal.dot(sun.towards).max(0.0);
        // Starting above the steps of a slope keeps them from striping it with shadows.
        let lifted =
            point + (face * 0.01 + slope * (self.outlook.rounding - 0.15) * 1.2).as_dvec3();
        let lit = facing > 0.0 && self.sees(lifted, sun);

        let crease = mix(crease(scene, front, at.axis, point), 1.0, self.outlook.rounding * 0.6);
        let open = self.fullness.openness(point, normal) * crease;
        let direct = if lit { facing * mix(0.6, 1.0, open) } else { 0.0 };
        let lit = albedo * (ambient(normal) * mix(0.16, 1.05, open) + SUNLIGHT * direct);
        let (air, haze) = self.haze(point);
        color::compress(lit).lerp(air, haze)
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
        let across = point.dot(self.outlook.right);
        let along = point.dot(self.outlook.right.cross(DVec3::Y));
        let ripple = noise(self.ripples, (across * 1.3) as i32, (along * 3.5) as i32) as f32
            / NOISE_ONE as f32;
        let shine = 0.045 + 0.02 * ripple + if lit { 0.14 * (ripple - 0.5).max(0.0) } else { 0.0 };
        let shore = [I64Vec3::X, I64Vec3::Z, I64Vec3::NEG_X, I64Vec3::NEG_Z]
            .iter()
            .any(|&side| scene.is_solid(at.voxel + side));
        // Water mirrors the sky where it is seen at a glance.
        let glance = if let Air::Distance { .. } = self.outlook.air {
            0.3 * (1.0 + ray.direction.y as f32).powi(6)
        } else {
            0.0
        };
        let shine = shine + glance + if shore { 0.14 } else { 0.0 };
        let daylight = if lit { 1.0 } else { 0.62 };
        let (air, haze) = self.haze(point);
        ((body.lerp(HAZE, shine) * daylight).lerp(air, haze), passed * (1.0 - shine) * (1.0 - haze))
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

    /// The colour of the air, and the share of a point's colour that it takes.
    fn haze(&self, point: DVec3) -> (Vec3, f32) {
        match self.outlook.air {
            Air::Block(forward) => {
                let (level, size) = (forward.with_y(0.0), self.scene.shape.as_dvec3());
                let behind = (point - size / 2.0).dot(level).max(0.0);
                (HAZE, (behind / size.dot(level.abs()).max(400.0) * 0.2) as f32)
            }
            Air::Distance { eye, reach } => {
                let far = (point.distance(eye) / reach).min(1.0) as f32;
                (DISTANCE.lerp(horizon(), far * far), 1.0 - (1.0 - far.powf(1.7)).powf(2.2))
            }
        }
    }
}

/// The outward normal of the face that a line of sight crosses.
fn face_of(ray: &Ray, at: Crossing) -> I64Vec3 {
    I64Vec3::AXES[at.axis] * if ray.direction[at.axis] < 0.0 { 1 } else { -1 }
}

pub(super) fn horizon() -> Vec3 {
    HAZE.lerp(HORIZON, 0.45)
}

/// The sky in a direction that rises, with a few high clouds.
pub(super) fn sky_above(way: DVec3) -> Vec3 {
    let high = (way.y as f32 * 4.5).min(1.0);
    let clear = horizon().lerp(HAZE, high).lerp(HAZE.lerp(ZENITH, high), high);
    let at = (way / (way.y + 0.06) * 256.0).as_ivec3();
    let octave =
        |nth: u32| noise(Octave::new(Hash::new(nth.into()), 900 >> nth), at.x, at.z) >> nth;
    let cloud =
        ((0..5).map(octave).sum::<i32>() as f32 / NOISE_ONE as f32 * 1.8 - 0.15).clamp(0.0, 1.0);
    clear.lerp(Vec3::splat(0.96), cloud * cloud * (3.0 - 2.0 * cloud) * high.sqrt() * 0.85)
}

fn ambient(normal: Vec3) -> Vec3 {
    BOUNCE.lerp(SKYLIGHT, 0.6 + 0.4 * normal.y)
}

/// What lies behind a block, at a point from 0 to 1 across and down the picture.
pub(super) fn backdrop(at: DVec2) -> Vec3 {
    // It is a little brighter on the sun's side.
    let low = (at.y * 0.88 + (1.0 - at.x) * 0.12) as f32;
    ZENITH.lerp(HAZE, low).lerp(HAZE.lerp(HORIZON, low), low)
}
