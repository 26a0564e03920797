//! Opening a world, and what it says of itself.

use std::{
    ffi::{c_char, c_void},
    sync::{Arc, OnceLock},
};

use voxstamp::{
    World, WorldFile,
    file_source::{Disk, FileSource, Memory},
};

use crate::{
    VsMaterial, VsReadFile, VsTerrain,
    answer::Answer,
    arguments::{Growing, null, one, optional_text, out, read_growing, text},
    fault::{Fault, VS_NOT_FOUND, free, handle, pointer, status},
    files::{Overlay, serve},
    process::pool,
    terrain::{OwnTerrain, Tether},
};

/// An endless world. It never changes and holds no chunks.
pub struct VsWorld {
    pub(crate) world: World,
    /// Streamers share it.
    pub(crate) tether: Option<Arc<Tether>>,
    info: OnceLock<Answer<VsWorldInfo>>,
}

/// How to open a world. Start it with `struct_size`, and zero for the rest. Give `path`, `text` or both.
#[repr(C)]
pub struct VsWorldOptions {
    /// `sizeof(VsWorldOptions)`.
    pub struct_size: usize,
    /// The world file. Its lock lies beside it, and the paths in it count from its folder. NULL is "world.toml".
    pub path: *const c_char,
    /// The world file's text, which is then not read from `path`.
    pub text: *const c_char,
    /// Reads every file, in place of the disk. With neither this nor `path`, there are no files.
    pub read: VsReadFile,
    /// The first argument of `read`.
    pub user: *mut c_void,
    /// A seed in place of the file's.
    pub seed: *const u64,
    /// A terrain in place of the file's.
    pub terrain: *const VsTerrain,
}

// SAFETY: its fields are all as wide as a pointer, and nullable.
unsafe impl Growing for VsWorldOptions {}

/// What a world says of itself.
#[repr(C)]
pub struct VsWorldInfo {
    /// The seed.
    pub seed: u64,
    /// Its materials, with air as the first.
    pub materials: *const *const VsMaterial,
    /// Their number.
    pub material_count: usize,
    /// The names of its structures.
    pub structures: *const *const c_char,
    /// Their number.
    pub structure_count: usize,
    /// The names of its terrain's biomes.
    pub biomes: *const *const c_char,
    /// Their number.
    pub biome_count: usize,
    /// What the world file allows but probably does not mean.
    pub warnings: *const *const c_char,
    /// Their number.
    pub warning_count: usize,
    /// The world file's `version`.
    pub version: u32,
    /// The solid amount from which a voxel is solid.
    pub iso: u32,
}

impl VsWorld {
    fn new(world: World, tether: Option<Tether>) -> Self {
        Self { world, tether: tether.map(Arc::new), info: OnceLock::new() }
    }
}

/// Opens a world file on the disk. It returns NULL on failure.
///
/// Threads: any. Free the result with `vs_world_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_world_open(path: *const c_char) -> *mut VsWorld {
    handle(|| Ok(VsWorld::new(World::open(text(path, "path")?)?, None)))
}

/// Opens a world from text, through a callback for its files, or on your own terrain. It returns NULL on failure.
///
/// Threads: any. Free the result with `vs_world_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_world_open_with(options: *const VsWorldOptions) -> *mut VsWorld {
    handle(|| {
        let options = read_growing(options, "options")?;
        let path = optional_text(options.path, "options.path")?;
        let text = optional_text(options.text, "options.text")?;
        path.or(text).ok_or_else(|| null("options.path"))?;
        let seed =
            (!options.seed.is_null()).then(|| one(options.seed, "options.seed")).transpose()?;
        let terrain = (!options.terrain.is_null()).then(|| OwnTerrain::read(options.terrain));
        let (terrain, tether) = terrain.transpose()?.unzip();

        let load = |mut files: Arc<dyn FileSource>| {
            let path = path.unwrap_or("world.toml");
            if let Some(text) = text {
                let (path, text) = (path.to_owned(), text.as_bytes().into());
                files = Arc::new(Overlay { path, text, below: files });
            }
            let file = seed
                .into_iter()
                .copied()
                .fold(WorldFile::open_from(files, path)?, WorldFile::with_seed);
            let builder = file.builder()?;
            let Some(terrain) = terrain else { return Ok(builder.build()?) };
            let pool = pool()?;
            Ok(pool.install(|| builder.with_terrain(terrain).build())?.with_pool(pool))
        };
        let world = match (options.read, path) {
            (Some(read), _) => serve(|path, file| read(options.user, path, file), load),
            (None, Some(_)) => load(Arc::new(Disk)),
            (None, None) => load(Arc::new(Memory::new())),
        };
        Ok(VsWorld::new(world?, tether))
    })
}

/// Opens the built-in showcase, which needs no files and may change between releases. It returns NULL on failure.
///
/// Threads: any. Free the result with `vs_world_free`.
#[unsafe(no_mangle)]
pub extern "C" fn vs_world_showcase() -> *mut VsWorld {
    handle(|| Ok(VsWorld::new(World::showcase()?, None)))
}

/// Frees a world. Its streamers, meshers and lists live on. NULL is allowed.
///
/// Threads: any, once no other call uses the world.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_world_free(world: *mut VsWorld) {
    free(world);
}

/// The world's materials, names and warnings. It returns NULL on failure.
///
/// Threads: any. The world owns the result, which lasts as long as it does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_world_info(world: *const VsWorld) -> *const VsWorldInfo {
    pointer(|| {
        let VsWorld { world, info, .. } = one(world, "world")?;
        let terrain = world.terrain()?;
        let describe = || {
            Answer::new(|arena| {
                let rows = world.materials().iter().map(|row| VsMaterial::new(arena, row));
                let (materials, material_count) = arena.list(rows);
                let (structures, structure_count) =
                    arena.texts(world.pruner().structures().map(|(name, _)| name));
                let (biomes, biome_count) = arena.texts(terrain.biomes());
                let (warnings, warning_count) =
                    arena.texts(world.warnings().iter().map(ToString::to_string));
                VsWorldInfo {
                    seed: world.seed(),
                    materials,
                    material_count,
                    structures,
                    structure_count,
                    biomes,
                    biome_count,
                    warnings,
                    warning_count,
                    version: world.version().number(),
                    iso: world.iso().level().into(),
                }
            })
        };
        Ok(info.get_or_init(describe).lend())
    })
}

/// Gives the id of a material's name, or returns `VS_NOT_FOUND`.
///
/// Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_world_material_id(
    world: *const VsWorld,
    name: *const c_char,
    id: *mut u32,
) -> i32 {
    status(|| {
        let (world, name, id) = (&one(world, "world")?.world, text(name, "name")?, out(id, "id")?);
        let found = world.materials().id(name).ok_or_else(|| {
            let message = format!("the world has no material `{name}`; add it under `[materials]`");
            Fault::new(VS_NOT_FOUND, message)
        })?;
        id.write(found.id().into());
        Ok(())
    })
}
