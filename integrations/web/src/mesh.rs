//! Triangles, as an array for each attribute.

use serde::Deserialize;
use serde_json::{Value, json};
use voxstamp::{
    GridBox, IVec3, Region, World,
    map_export::in_parts::{self, Place, Sink, Source},
    map_mesh::{Mesh, Mesher, Meshes, Padded, Style},
};

use crate::{
    arrays::{Arrays, span},
    fault::{Result, bad},
    space::{Area, padded_samples},
    world::{Generate, Opened},
};

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Options {
    smooth: Option<bool>,
    occlusion: Option<bool>,
    shapes: Option<bool>,
}

/// One mesher for each set of options that was asked for. Those are few, so none is ever freed.
#[derive(Default)]
pub(crate) struct Meshers {
    all: Vec<(Options, Mesher)>,
    /// The last that were made. The caller reads them, and the next call reuses their storage.
    meshes: Meshes,
}

impl Meshers {
    /// The index of the mesher with these options.
    pub(crate) fn find(&mut self, world: &World, options: Options) -> Result {
        if let Some(index) = self.all.iter().position(|(own, _)| *own == options) {
            return Ok(index.into());
        }
        let mesher = Mesher::new(world.materials(), world.iso())
            .with_style(if options.smooth == Some(true) { Style::Smooth } else { Style::Cubes })
            .with_occlusion(options.occlusion.unwrap_or(true))
            .with_shapes(options.shapes.unwrap_or(true));
        let mesher = world.terrain()?.sea_level().into_iter().fold(mesher, Mesher::with_sea_level);
        self.all.push((options, mesher));
        Ok((self.all.len() - 1).into())
    }

    pub(crate) fn mesh(&mut self, index: usize, padded: &Padded, arrays: &mut Arrays) -> Value {
        let (mesher, meshes) = (&self.all[index].1, &mut self.meshes);
        mesher.mesh_into(padded, meshes);
        let mut describe = |mesh: &Mesh| {
            json!({
                "positions": span(mesh.positions()),
                "normals": span(mesh.normals()),
                "colors": arrays.give(mesher.colors(mesh).collect()),
                "materials": arrays.give(mesh.materials().iter().map(|own| own.id()).collect()),
                "occlusion": span(mesh.occlusion()),
                "indices": span(mesh.indices()),
            })
        };
        json!({
            "solid": describe(meshes.solid()),
            "clear": describe(meshes.clear()),
            "water": describe(meshes.water()),
            "origin": padded.region().first().to_array(),
            "lod": padded.region().lod().level(),
        })
    }

    /// What `export::stream` writes. That would bring every other format into the module.
    pub(crate) fn glb(
        &self,
        index: usize,
        world: &World,
        area: Area,
        origin: Option<[i32; 3]>,
    ) -> Result<Vec<u8>> {
        let (region, mut file) = (area.region()?, Vec::new());
        let mut place = Place::new(Some(origin.unwrap_or_default().into()));
        for (instance, marker) in world.markers(region.bounds())? {
            let own = (marker.name(), marker.at(), marker.facing(), marker.data());
            if !place.add_marker(own, (instance.structure(), instance.id())) {
                let most = Place::MAX_MARKERS;
                return Err(bad(format!(
                    "the box has more than {most} markers; ask for a smaller one"
                )));
            }
        }
        let (map, mesher) = (world.generate(region)?, &self.all[index].1);
        in_parts::glb(&mut Source::held(&map), mesher, &place, &mut Sink::forward(&mut file))
            .map_err(bad)?;
        Ok(file)
    }
}

/// Generates a box with its border.
pub(crate) fn of_box(opened: &mut Opened, request: Generate) -> Result<Padded> {
    let region = request.area.region()?;
    let step = IVec3::splat(region.lod().step());
    let around = region.bounds().grown(step, step).intersection(GridBox::WORLD);
    let map = opened.fill(request, Region::new(around, region.lod())?)?;
    Ok(Padded::from_fn(region, |at| map.get(at).unwrap_or_default())?)
}

/// Takes a box with its border from the caller's words.
pub(crate) fn of_words(area: Area, arrays: &mut Arrays) -> Result<Padded> {
    let region = area.region()?;
    let (words, shape) = (arrays.take_words(padded_samples(region))?, region.shape() + 2);
    let (first, level) = (region.first().to_vec(), region.lod().level());
    Ok(Padded::from_fn(region, |at| {
        let index = (((at.to_vec().as_i64vec3() - first.as_i64vec3()) >> level) + 1).as_uvec3();
        words[((index.x * shape.y + index.y) * shape.z + index.z) as usize]
    })?)
}
