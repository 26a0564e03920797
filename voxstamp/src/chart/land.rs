//! Samples the terrain for a chart.

use glam::{DVec2, IVec2, Vec3Swizzles};
use map_export::chart::{Cell, Land, Theme};
use map_format::{GridBox, GridPos, Lod, Region, Word};
use rayon::prelude::*;
use terrain_field::{Column, Terrain};

use super::ChartError;
use crate::{Error, World};

/// The samples along a tile, which a terrain works out together.
const TILE: u32 = 32;
/// The most samples: about 256 MiB.
const MAX_SAMPLES: f64 = (1 << 24) as f64;
/// The most pixels from one sample to the next. Sampling is most of a chart's cost.
const MAX_PIXELS: f64 = 1.6;
/// The ground that is open to a cave.
const CAVE_MOUTH: [u8; 3] = [40, 36, 34];

/// What a chart plots.
pub(super) enum Field {
    Biomes,
    Height,
    /// A field of a formula terrain.
    Formula(String),
}

impl Field {
    pub(super) fn named(world: &World, name: &str) -> Result<Self, ChartError> {
        let fields = world.formula_terrain().into_iter().flat_map(|land| land.fields());
        let own = fields.map(|field| field.name()).filter(|&own| own != "height");
        match name {
            "biomes" => Ok(Self::Biomes),
            "height" => Ok(Self::Height),
            _ if own.clone().any(|own| own == name) => Ok(Self::Formula(name.into())),
            _ => Err(ChartError::UnknownField {
                name: name.into(),
                known: ["biomes", "height"].into_iter().chain(own).map(Into::into).collect(),
            }),
        }
    }

    pub(super) fn theme(field: Option<Self>, world: &World) -> Result<Theme, Error> {
        Ok(match field {
            None => Theme::Natural,
            Some(Self::Height) => Theme::Values("height".into()),
            Some(Self::Formula(name)) => Theme::Values(name),
            Some(Self::Biomes) => match world.terrain()?.biomes() {
                none if none.is_empty() => Theme::Classes(vec!["no biomes".into()]),
                names => Theme::Classes(names),
            },
        })
    }
}

/// The columns of `area`, about one for each pixel of `scale` voxels where memory allows.
///
/// They lie at the multiples of a power of two, as those of a detail level do, so that a terrain's quick
/// ways with regions apply.
pub(super) fn sample(
    world: &World,
    area: GridBox,
    scale: f64,
    field: Option<&Field>,
) -> Result<Land, Error> {
    let finest = (area.size().xz().as_dvec2().element_product() / MAX_SAMPLES).sqrt();
    let level = ((scale * MAX_PIXELS).log2().floor().max(finest.log2().ceil()) as u32).min(29);
    // One more on each side gives the slope at the edge.
    let (least, most) = (GridBox::WORLD.min().x >> level, (GridBox::WORLD.end().x - 1) >> level);
    let first = ((area.min().to_vec().xz() >> level) - 1i32).max(IVec2::splat(least));
    let last = (((area.end().to_vec().xz() - 1i32) >> level) + 1i32).min(IVec2::splat(most));
    let shape = (last - first + 1).as_uvec2();

    let sampler = Sampler { world, terrain: world.terrain()?, level, field };
    let (row, side) = (shape.y as usize, TILE as usize);
    let mut cells = vec![Cell::default(); shape.x as usize * row];
    cells.par_chunks_mut(side * row).enumerate().for_each(|(band, cells)| {
        for z in (0..row).step_by(side) {
            let corner = first + IVec2::new((band * side) as i32, z as i32);
            let len = side.min(row - z);
            let tile = sampler.tile(corner, IVec2::new((cells.len() / row) as i32, len as i32));
            for (to, from) in cells.chunks_mut(row).zip(tile.chunks(len)) {
                to[z..][..len].copy_from_slice(from);
            }
        }
    });
    let step = f64::from(1 << level);
    Ok(Land { first: first.as_dvec2() * step + DVec2::splat(0.5), step, shape, cells })
}

struct Sampler<'a> {
    world: &'a World,
    terrain: &'a dyn Terrain,
    level: u32,
    field: Option<&'a Field>,
}

impl Sampler<'_> {
    /// The cells from the sample with the index `corner`, row by row along Z.
    fn tile(&self, corner: IVec2, shape: IVec2) -> Vec<Cell> {
        let points = (0..shape.x).flat_map(|x| (0..shape.y).map(move |z| IVec2::new(x, z)));
        let points: Vec<_> = points.map(|at| ((corner + at) << self.level).to_array()).collect();
        let (columns, tops) = self.surface(&points);
        let iso = f32::from(self.world.iso().level());
        let cell = |(column, [top, above]): (&Column, [Word; 2])| {
            let [inside, outside] = [top, above].map(|word| f32::from(word.solid()));
            // The surface lies where the solid amount crosses the iso level.
            let part = if inside > outside { (inside - iso) / (inside - outside) } else { 0.5 };
            let material = self.world.materials().get(top.material()).filter(|_| inside >= iso);
            let ground = column.soil() as f32 + part.clamp(0.0, 0.99);
            Cell {
                ground,
                depth: column.water().abs_diff(column.soil()).try_into().unwrap_or(u16::MAX),
                color: material.map_or(CAVE_MOUTH, |row| row.color()),
                value: ground,
            }
        };
        let mut cells: Vec<_> = columns.iter().zip(tops).map(cell).collect();
        if let Some(Field::Biomes) = self.field {
            let together = self.terrain.scattered(&points);
            for (i, (cell, &[x, z])) in cells.iter_mut().zip(&points).enumerate() {
                let alone = || self.terrain.biome(GridPos::new(x, columns[i].soil(), z));
                cell.value = together.as_ref().map_or_else(alone, |all| all[i].1).index().into();
            }
        }
        if let Some((Field::Formula(name), land)) = self.field.zip(self.world.formula_terrain()) {
            let alone = |&[x, z]: &[i32; 2]| Region::full([x, 0, z], [1; 3]).ok();
            let regions: Vec<_> = match self.region(&points) {
                Some(whole) => vec![whole],
                None => points.iter().filter_map(alone).collect(),
            };
            let values = regions.into_iter().flat_map(|own| land.sample(name, own)).flatten();
            cells.iter_mut().zip(values).for_each(|(cell, value)| cell.value = value as f32);
        }
        cells
    }

    /// The region of a tile's points, unless no detail level is that coarse.
    fn region(&self, points: &[[i32; 2]]) -> Option<Region> {
        let ([x, z], [last_x, last_z]) = (points[0], points[points.len() - 1]);
        let bounds = GridBox::from_corners([x, 0, z], [last_x + 1, 1, last_z + 1]);
        Lod::new(self.level).and_then(|lod| Region::new(bounds, lod)).ok()
    }

    /// Each column, with its highest solid voxel and the one above. `points` are a tile's.
    fn surface(&self, points: &[[i32; 2]]) -> (Vec<Column>, Vec<[Word; 2]>) {
        let Some(region) = self.region(points) else {
            let one = |&[x, z]: &[i32; 2]| {
                let (column, mut words) = (self.terrain.column(x, z), [Word::AIR; 2]);
                self.terrain.fill_column(GridPos::new(x, column.soil(), z), &mut words);
                (column, words)
            };
            return points.iter().map(one).unzip();
        };
        let mut columns = vec![Column::new(0); points.len()];
        self.terrain.columns(region, &mut columns);
        let bottoms: Vec<_> = columns.iter().map(|column| column.soil()).collect();
        let (mut words, len) = (vec![Word::AIR; 2 * points.len()], region.shape().z as usize);
        self.terrain.fill_columns(region, &bottoms, &mut words);
        let tops = words.chunks(2 * len).flat_map(|row| (0..len).map(|z| [row[z], row[len + z]]));
        (columns, tops.collect())
    }
}
