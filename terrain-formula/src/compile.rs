//! Checks a definition, and turns it into a terrain.

use map_format::{Hash, Materials};

use crate::{
    BiomeRule, Field, Formula, FormulaBuilder, FormulaError, Pixels, Problem, biome,
    builder::Ground,
    column::MAX_HEIGHT,
    error::{biome_key, key},
    fixed::ONE,
    formula::{Graph, Id, Input, Interval, Lowering, Op, Program, Stage, is_reserved},
    image::Raster,
    land::{Cover, Hollow, Land},
    rivers::Network,
};

const MAX_FIELDS: usize = 256;
/// What a heightmap's formulas call its image.
const HEIGHTMAP: &str = "heightmap";

type Result<T> = std::result::Result<T, FormulaError>;

pub(crate) fn compile(given: FormulaBuilder) -> Result<Formula> {
    let sea = given.sea_level;
    Problem::in_range("this", sea, [-MAX_HEIGHT, MAX_HEIGHT])
        .map_err(|p| p.at(&key(&["sea_level"])))?;
    biome::check_solid(&given.rock).map_err(|problem| problem.at(&key(&["rock"])))?;
    given.rivers.iter().try_for_each(|rivers| rivers.check())?;
    let (biomes, materials) = (biome::complete(&given.biomes, sea)?, materials(&given)?);
    let (names, images): (Vec<_>, _) = images(&given)?.into_iter().unzip();
    let height = match &given.ground {
        Ground::Formula(text) => text.clone(),
        Ground::Heightmap(image) => {
            format!("over({HEIGHTMAP}, {})", (image.lowest().floor() as i32).min(sea - 8))
        }
    };

    let (seed, mut graph) = (Hash::new(given.seed).with_name("formula terrain"), Graph::default());
    graph.sources.images = images;
    let mut lowering = Lowering::new(graph, seed, &given.fields, names.clone())?;
    let height = lowering.height(&height)?;
    let ground = ground(lowering.graph.interval(height), given.rivers.is_some())?;
    lowering.graph.ground = Some(ground);
    let biome = choice(&mut lowering, &biomes)?;
    let hollow = given
        .hollow
        .as_ref()
        .map(|text| lowering.condition(key(&["hollow"]), "hollow", text, Stage::Voxel));
    let hollow = hollow.transpose()?;
    let fields = fields(&mut lowering, given.fields.keys().map(String::as_str).chain(names))?;

    let graph = lowering.graph;
    let (hollow, carried) =
        hollow.map(|margin| Program::cut(&graph, &[margin], Stage::Voxel)).unzip();
    let surface = Program::new(&graph, &[vec![biome], carried.unwrap_or_default()].concat());
    let id = |name: &str| materials.id(name).expect("the palette has every name");
    let cover = |rule: &BiomeRule| {
        let mut end = 0;
        let layer = |(name, depth): &(String, u32)| {
            end += *depth as i32;
            (end, id(name))
        };
        Cover(rule.cover.iter().map(layer).collect())
    };
    let (covers, iso): (Vec<_>, i32) =
        (biomes.iter().map(cover).collect(), given.iso.level().into());
    let deepest = covers.iter().map(Cover::depth).max().unwrap_or(0);
    let land = Land {
        height: Program::new(&graph, &[height]),
        sources: graph.sources,
        surface,
        hollow: hollow.map(|program| Hollow::new(program, iso, deepest)),
        rivers: given
            .rivers
            .as_ref()
            .map(|rivers| Network::new(rivers, seed.with_name("the rivers"), sea)),
        ground,
        covers,
        sea,
        iso,
        rock: id(&given.rock),
        water: id("water"),
    };
    crate::wgsl::check_cost(&land)?;
    Ok(Formula::new(land, biomes.into_iter().map(|biome| biome.name).collect(), fields, materials))
}

fn materials(given: &FormulaBuilder) -> Result<Materials> {
    let fault = |error: map_format::MapError| Problem::misuse(error.to_string()).at(&[]);
    let mut materials = given.materials.clone();
    for row in given.palette().map_err(fault)?.iter() {
        materials.intern(row.name(), row.color()).map_err(fault)?;
    }
    Ok(materials)
}

/// The images with their names. It checks the names of the fields too.
fn images(given: &FormulaBuilder) -> Result<Vec<(&str, Raster)>> {
    let mut images = Vec::new();
    if let Ground::Heightmap(image) = &given.ground {
        images.push((HEIGHTMAP, image.compile(&[])?));
    }
    let check_name = |images: &[(&str, Raster)], table: &str, name: &str| {
        let is_taken = images.iter().any(|image| image.0 == name);
        let taken =
            || is_taken.then(|| Problem::misuse("an image has this name too; choose another"));
        is_reserved(name)
            .or_else(taken)
            .map_or(Ok(()), |problem| Err(problem.at(&key(&[table, name]))))
    };
    for (name, image) in &given.images {
        check_name(&images, "images", name)?;
        images.push((name, image.compile(&["images", name])?));
        let pixels = images.iter().map(|image| image.1.pixels.values().len()).sum();
        Problem::within(
            pixels,
            Pixels::MAX_PIXELS as usize,
            "pixels in all images",
            "scale some down",
        )
        .map_err(|problem| problem.at(&key(&["images", name])))?;
    }
    given.fields.keys().try_for_each(|name| check_name(&images, "fields", name))?;
    Problem::within(
        given.fields.len() + images.len(),
        MAX_FIELDS,
        "fields and images",
        "merge some",
    )
    .map_err(|problem| problem.at(&key(&["fields"])))?;
    Ok(images)
}

/// The interval of the finished ground, from that of the `height` formula.
fn ground(height: Interval, has_rivers: bool) -> Result<Interval> {
    for end in height.decimals() {
        Problem::in_range("the furthest that it can reach", end.round(), [-MAX_HEIGHT, MAX_HEIGHT])
            .map_err(|problem| problem.at(&key(&["height"])))?;
    }
    // A river's bed lies less than this under the lowest ground, and a valley's floor over the highest.
    let [under, over] = if has_rivers { [9 * ONE, 2 * ONE] } else { [0; 2] };
    Ok(Interval::new(height.low - i64::from(under), height.high + i64::from(over)))
}

/// The index of the first biome whose condition holds.
fn choice<'a>(lowering: &mut Lowering<'a>, biomes: &'a [BiomeRule]) -> Result<Id> {
    let mut tests = Vec::new();
    for (index, rule) in biomes.iter().enumerate() {
        let (key, name) = (biome_key(index, "where"), format!("biomes.{}", rule.name));
        tests.extend(
            rule.condition
                .as_ref()
                .map(|text| lowering.condition(key, &name, text, Stage::Surface))
                .transpose()?,
        );
    }
    let mut push = |op| lowering.graph.push(op).map_err(|problem| problem.at(&key(&["biomes"])));
    let last = push(Op::Constant(tests.len() as i32))?;
    tests.into_iter().enumerate().try_rfold(last, |rest, (index, test)| {
        let own = push(Op::Constant(index as i32))?;
        push(Op::Select(test, own, rest))
    })
}

/// Checks every field, used or not, and lists those that have a value for each column.
fn fields<'a>(
    lowering: &mut Lowering<'a>,
    names: impl Iterator<Item = &'a str>,
) -> Result<Vec<Field>> {
    let mut ids = Vec::new();
    for (name, input) in
        [("height", Input::Height), ("slope", Input::Slope), ("river", Input::River)]
    {
        ids.push((name, lowering.graph.push(Op::Input(input)).map_err(|problem| problem.at(&[]))?));
    }
    for name in names {
        ids.extend(lowering.named(name)?.map(|id| (name, id)));
    }
    let graph = &lowering.graph;
    ids.retain(|&(_, id)| graph.nodes[id].stage < Stage::Voxel);
    Ok(ids
        .into_iter()
        .map(|(name, id)| Field::new(name, graph.interval(id), Program::new(graph, &[id])))
        .collect())
}
