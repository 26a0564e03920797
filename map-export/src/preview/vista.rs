//! A view in perspective, out to the horizon.
//!
//! The land lies in a few maps, each twice as far and half as fine as the one before. A line of sight that leaves
//! one goes on in the next.

use glam::{DVec2, DVec3, Vec3};
use map_format::{DenseMap, GridBox, GridPos, Lod, Materials};

use super::{
    Picture, PreviewError, PreviewOptions, draw,
    march::Ray,
    scene::Scene,
    shade::{Air, Light, Looks, Outlook, SAMPLES, Shader, horizon, sky_above},
};

/// How far full detail reaches, and the coarsest level.
const NEAR: f64 = 420.0;
const COARSEST: u32 = 3;
/// The picture's height over its width, and half its width at a distance of 1.
const ASPECT: f64 = 0.5625;
const HALF_WIDTH: f64 = 0.58;
/// The samples around the part of a map that is seen, from which shadows fall into it.
const MARGIN: f64 = 24.0;

/// Where a picture in perspective is taken from.
#[derive(Clone, Copy, Debug)]
pub struct Vista {
    eye: DVec3,
    forward: DVec3,
    right: DVec3,
}

impl Vista {
    /// From a voxel towards another, unless that lies straight above or below it.
    pub fn new(from: GridPos, towards: GridPos) -> Option<Self> {
        let [eye, target] = [from, towards].map(|at| at.to_vec().as_dvec3() + 0.5);
        let forward = (target - eye).try_normalize()?;
        Some(Self { eye, forward, right: forward.cross(DVec3::Y).try_normalize()? })
    }

    /// The columns of each map that it needs, with the map's level, from the nearest. Their heights are the caller's.
    pub fn areas(&self) -> impl Iterator<Item = (GridBox, Lod)> {
        (0..=COARSEST).filter_map(|level| {
            let corners =
                [0.0, 1.0].into_iter().flat_map(|x| [0.0, ASPECT].map(|y| DVec2::new(x, y)));
            let ends = corners.flat_map(|at| {
                let way = self.through(at);
                // A steep line of sight meets the ground long before it has gone that far.
                let way = way / way.dot(self.ahead()).max(0.5);
                [start(level), start(level + 1)].map(|distance| self.eye + way * distance)
            });
            let (min, end) =
                ends.fold((DVec3::MAX, DVec3::MIN), |(min, end), at| (min.min(at), end.max(at)));
            let margin = MARGIN * f64::from(1 << level);
            let [min, end] = [min - margin, end + margin].map(|at| at.as_ivec3());
            let area =
                GridBox::from_corners(min.with_y(0), end.with_y(1)).intersection(GridBox::WORLD);
            Lod::new(level).ok().filter(|_| !area.is_empty()).map(|lod| (area, lod))
        })
    }

    /// Draws the maps of [`Vista::areas`].
    pub fn render(
        &self,
        maps: &[DenseMap],
        materials: &Materials,
        options: &PreviewOptions,
    ) -> Result<Picture, PreviewError> {
        let width = options.validate()?.width;
        let scenes: Vec<_> =
            maps.iter().map(|map| Scene::new(map, materials, options.iso)).collect();
        // The sun stands low on the left, which shows the shape of the land.
        let sun = (DVec3::Y * 0.62 - self.right * 0.72 - self.ahead() * 0.3).normalize();
        let shader = |scene| {
            let Scene { map, .. } = scene as &Scene;
            let (level, step) = (map.region().lod().level(), f64::from(map.region().lod().step()));
            let air = Air::Distance { eye: self.eye_in(map), reach: start(COARSEST + 1) / step };
            let rounding = if level == 0 { 0.45 } else { 0.8 };
            Shader::new(scene, Outlook { sun, right: self.right, rounding, air }, materials)
        };
        let shaders: Vec<_> = scenes.iter().map(shader).collect();
        let pixel = |corner: DVec2, looks: &mut [Looks]| {
            let sample = |nth: usize| {
                let way = self.through((corner + DVec2::from(SAMPLES[nth])) / f64::from(width));
                self.color(way, nth, maps.iter().zip(&shaders).zip(&mut *looks))
            };
            (0..SAMPLES.len()).map(sample).sum::<Vec3>() / SAMPLES.len() as f32
        };
        Ok(draw(width, (f64::from(width) * ASPECT).ceil() as u32, maps.len(), pixel))
    }

    fn color<'a>(
        &self,
        way: DVec3,
        nth: usize,
        layers: impl Iterator<Item = ((&'a DenseMap, &'a Shader<'a>), &'a mut Looks)>,
    ) -> Vec3 {
        let (mut light, mut gone) = (Light::CLEAR, 0.0_f64);
        for ((map, shader), looks) in layers {
            let (lod, ray) = (map.region().lod(), Ray::new(self.eye_in(map), way));
            gone = gone.max(start(lod.level()) / way.dot(self.ahead()).max(0.5));
            let Some(from) = shader.scene.enter(&ray, gone / f64::from(lod.step())) else {
                continue;
            };
            match shader.follow(&ray, from, nth, looks, &mut light) {
                Some(left) => gone = left * f64::from(lod.step()),
                None => return light.color,
            }
        }
        light.before(if way.y > 0.0 { sky_above(way) } else { horizon() })
    }

    /// The direction through a point of a picture whose width is 1. No part of it is 0.
    fn through(&self, at: DVec2) -> DVec3 {
        let aside = (at - DVec2::new(0.5, ASPECT / 2.0)) * 2.0 * HALF_WIDTH;
        let way = self.forward + self.right * aside.x + self.forward.cross(self.right) * aside.y;
        way.normalize().map(|part| if part == 0.0 { 1e-9 } else { part })
    }

    /// The level direction of the view.
    fn ahead(&self) -> DVec3 {
        DVec3::Y.cross(self.right)
    }

    /// The eye in a map's samples. A coarse cube ends where its own voxel does, which keeps the sea level.
    fn eye_in(&self, map: &DenseMap) -> DVec3 {
        let step = f64::from(map.region().lod().step());
        let shift = DVec3::new(0.5, 1.0, 0.5) * (step - 1.0);
        (self.eye - map.region().first().to_vec().as_dvec3() + shift) / step
    }
}

/// The distance ahead at which a level begins.
fn start(level: u32) -> f64 {
    if level == 0 { 0.0 } else { NEAR * f64::from(1 << (level - 1)) }
}
