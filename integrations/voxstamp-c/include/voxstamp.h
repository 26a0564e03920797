/* Written by `cargo xtask bindings` from integrations/voxstamp-c. Do not edit it. */

#ifndef VOXSTAMP_H
#define VOXSTAMP_H

#include <stddef.h>
#include <stdint.h>

/*
 * The C interface of voxstamp. These rules hold for every function.
 *
 * Failure: a function returns VS_OK or another status, or else a pointer that is NULL on failure. Then
 *   vs_last_status and vs_last_error tell why. Nothing unwinds out, and nothing may unwind or jump out of a callback.
 * Pointers: NULL gives VS_NULL_POINTER, unless it is said to be allowed or its count is 0. Any other pointer must be
 *   valid for all that its function reads or writes. Only the callbacks of a terrain, and their `user`, are kept.
 * Text: it is UTF-8 and ends in a zero byte.
 * Growth: later releases may add fields to the end of a struct, unless it says that it never grows. Those that you
 *   make start with `struct_size`. Those that the library makes are reached one by one, through pointers.
 *   Later releases may also add statuses, flags of state and kinds, so allow for numbers that you do not know.
 *
 * A voxel is one word:
 *
 *      31     30 ........ 16   15 ...... 8   7 ...... 0
 *    edited      material       viscosity     density
 *
 * Viscosity is the solid share of the density, and the rest is liquid.
 */

/** The word of dry air. It is not 0. */
#define VS_AIR 0x0000FF00U

/** The bit that marks an edited word. Generation never sets it. */
#define VS_EDITED 0x80000000U

/** A word with a solid amount, of which 255 is a full voxel, and air for the rest. */
static inline uint32_t vs_word_dry(uint8_t solid, uint32_t material) {
    return (material & 0x7FFFU) << 16 | VS_AIR | solid;
}

/** A word with a solid amount, and liquid for the rest. Plain water has the amount 0. */
static inline uint32_t vs_word_flooded(uint8_t solid, uint32_t material) {
    return (material & 0x7FFFU) << 16 | solid * 0x100U | 0xFFU;
}

/** A word's material id. */
static inline uint32_t vs_word_material(uint32_t word) {
    return word >> 16 & 0x7FFFU;
}

/** A word's solid amount, from 0 to 255. */
static inline uint32_t vs_word_solid(uint32_t word) {
    return ((word & 0xFFU) * (word >> 8 & 0xFFU) + 127) / 255;
}

/** Whether a word is solid at a world's `iso`. */
static inline int vs_word_is_solid(uint32_t word, uint32_t iso) {
    return vs_word_solid(word) >= iso;
}

/** Whether a word is liquid at a world's `iso`. */
static inline int vs_word_is_liquid(uint32_t word, uint32_t iso) {
    return vs_word_solid(word) < iso && (word & 0xFFU) >= iso;
}

/**
 * The call succeeded.
 */
#define VS_OK 0

/**
 * A pointer that is needed was NULL.
 */
#define VS_NULL_POINTER 1

/**
 * A buffer is too short. The message says how long it must be.
 */
#define VS_SHORT_BUFFER 2

/**
 * Text is not UTF-8.
 */
#define VS_NOT_UTF8 3

/**
 * An argument is out of range, or asks for what the world lacks.
 */
#define VS_BAD_ARGUMENT 4

/**
 * The world file, or a file that it names, is wrong or cannot be read.
 */
#define VS_BAD_WORLD 5

/**
 * There is no such file, material or marker.
 */
#define VS_NOT_FOUND 6

/**
 * A chunk is not loaded, or not at the detail that the call needs.
 */
#define VS_NOT_LOADED 7

/**
 * Bytes are not edits for this world. Nothing has changed.
 */
#define VS_BAD_EDITS 8

/**
 * The save cannot be opened, read or written.
 */
#define VS_SAVE_FAILED 9

/**
 * A callback reported a failure, or gave an answer that breaks its rules.
 */
#define VS_CALLBACK_FAILED 10

/**
 * voxstamp has a bug. Please report the message.
 */
#define VS_PANIC 11

/**
 * A value of a kind that this interface cannot show.
 */
#define VS_VALUE_OTHER 0

/**
 * A value whose `integer` is 0 or 1.
 */
#define VS_VALUE_BOOL 1

/**
 * A value in `integer`.
 */
#define VS_VALUE_INTEGER 2

/**
 * A value in `real`.
 */
#define VS_VALUE_REAL 3

/**
 * A value in `text`.
 */
#define VS_VALUE_TEXT 4

/**
 * A value in `items`.
 */
#define VS_VALUE_LIST 5

/**
 * A value in `items`, each with a `key`, in the order of the keys.
 */
#define VS_VALUE_MAP 6

/**
 * Ground is a smooth surface, and not cubes.
 */
#define VS_MESH_SMOOTH 1

/**
 * Corners get no occlusion, so more faces merge.
 */
#define VS_MESH_NO_OCCLUSION 2

/**
 * Every material is an opaque cube, as a collider may want.
 */
#define VS_MESH_NO_SHAPES 4

/**
 * Z is negated in `origin`, positions and normals, so a left-handed engine shows the world unmirrored.
 */
#define VS_MESH_LEFT_HANDED 8

/**
 * Triangles run clockwise as seen from outside, in the chosen handedness.
 */
#define VS_MESH_CLOCKWISE 16

/**
 * A span that is a bridge.
 */
#define VS_SPAN_BRIDGE 0

/**
 * A span that is a tunnel.
 */
#define VS_SPAN_TUNNEL 1

/**
 * Every view is complete, and no chunk is being made.
 */
#define VS_STATE_SETTLED 1

/**
 * All that was saved is on the disk, or there is no save.
 */
#define VS_STATE_FLUSHED 2

/**
 * The save was made with another definition of the world. It stays so until `vs_streamer_accept_world`.
 */
#define VS_STATE_WORLD_CHANGED 4

/**
 * The bytes of a file, which a `VsReadFile` supplies.
 */
typedef struct VsFile VsFile;

/**
 * Turns chunks into triangles, and holds the last ones. Give each thread its own.
 */
typedef struct VsMesher VsMesher;

/**
 * Keeps the chunks around any number of viewers, with their edits. Calls on one streamer take turns.
 */
typedef struct VsStreamer VsStreamer;

/**
 * An endless world. It never changes and holds no chunks.
 */
typedef struct VsWorld VsWorld;

/**
 * The top of a column of terrain. It never grows.
 */
typedef struct VsColumn {
    /**
     * The height of the highest solid voxel.
     */
    int32_t top;
    /**
     * How many voxels of soil lie on the rock.
     */
    uint32_t soil_depth;
    /**
     * How many voxels of water lie on the top.
     */
    uint32_t water_depth;
    /**
     * An index into the terrain's biomes, or 0 if it has none.
     */
    uint32_t biome;
} VsColumn;

/**
 * A part of a marker's data. The fields of other kinds than its own are zero.
 */
typedef struct VsValue {
    /**
     * A whole number.
     */
    int64_t integer;
    /**
     * A number with a fraction.
     */
    double real;
    /**
     * Its key within a map, or else NULL.
     */
    const char *key;
    /**
     * A text.
     */
    const char *text;
    /**
     * The values of a list or a map.
     */
    const struct VsValue *const *items;
    /**
     * The number of `items`, or of bytes in `text`.
     */
    size_t count;
    /**
     * One of `VS_VALUE_*`.
     */
    uint32_t kind;
} VsValue;

/**
 * A voxel, a chunk or a direction. Axes are right-handed. It never grows.
 */
typedef struct VsPos {
    /**
     * East.
     */
    int32_t x;
    /**
     * Up.
     */
    int32_t y;
    /**
     * South.
     */
    int32_t z;
} VsPos;

/**
 * A named point of a structure, such as a chest or a spawn point.
 */
typedef struct VsMarker {
    /**
     * The id of its instance.
     */
    uint64_t instance_id;
    /**
     * What it marks.
     */
    const char *name;
    /**
     * The name of its instance's structure.
     */
    const char *structure;
    /**
     * From `vs_streamer_unmet`, a name that holds between runs and machines. Otherwise NULL.
     */
    const char *key;
    /**
     * What it carries: a map, which may be empty.
     */
    const struct VsValue *data;
    /**
     * Its voxel.
     */
    struct VsPos at;
    /**
     * Which way it looks: one step along an axis.
     */
    struct VsPos facing;
} VsMarker;

/**
 * A list of markers.
 */
typedef struct VsMarkers {
    /**
     * The markers.
     */
    const struct VsMarker *const *items;
    /**
     * Their number.
     */
    size_t count;
} VsMarkers;

/**
 * How to mesh. Start it with `struct_size`, and zero for the rest.
 */
typedef struct VsMeshOptions {
    /**
     * `sizeof(VsMeshOptions)`.
     */
    size_t struct_size;
    /**
     * Any of `VS_MESH_*`, joined by `|`.
     */
    uint32_t flags;
    /**
     * Leave it 0.
     */
    uint32_t reserved;
} VsMeshOptions;

/**
 * Indexed triangles, with an array for each attribute of a vertex.
 */
typedef struct VsMesh {
    /**
     * Three for each vertex, from the origin. A unit is one voxel, at every detail level.
     */
    const float *positions;
    /**
     * Three for each vertex.
     */
    const float *normals;
    /**
     * Four for each vertex: its material's linear colour, darkened by occlusion, and its opacity.
     */
    const float *colors;
    /**
     * Each vertex's material id.
     */
    const uint16_t *materials;
    /**
     * How hemmed in each vertex is, from 0 to 3.
     */
    const uint8_t *occlusion;
    /**
     * The number of vertices, which may be 0.
     */
    size_t vertex_count;
    /**
     * Three vertices for each triangle.
     */
    const uint32_t *indices;
    /**
     * The number of indices.
     */
    size_t index_count;
} VsMesh;

/**
 * The triangles of a chunk or a box, in the passes that a renderer draws apart.
 */
typedef struct VsMeshes {
    /**
     * What is opaque.
     */
    const struct VsMesh *solid;
    /**
     * Glass and ice, to be blended.
     */
    const struct VsMesh *clear;
    /**
     * Liquid, to be blended and drawn from both sides.
     */
    const struct VsMesh *water;
    /**
     * Where to put them.
     */
    struct VsPos origin;
    /**
     * Their detail level.
     */
    uint32_t lod;
} VsMeshes;

/**
 * The voxels that a box has at a detail level. It never grows.
 *
 * The sample x, y, z lies at `first + step * (x, y, z)`, and has the index `(x * shape[1] + y) * shape[2] + z`.
 */
typedef struct VsSamples {
    /**
     * The lowest sample.
     */
    struct VsPos first;
    /**
     * The number of samples along each axis.
     */
    uint32_t shape[3];
    /**
     * The distance between samples: 2 to the power of `lod`.
     */
    uint32_t step;
    /**
     * The detail level.
     */
    uint32_t lod;
} VsSamples;

/**
 * What a streamer keeps. Start it with `struct_size`, and zero for the rest.
 */
typedef struct VsStreamerOptions {
    /**
     * `sizeof(VsStreamerOptions)`.
     */
    size_t struct_size;
    /**
     * The save file, which is made if there is none. With NULL, edits are kept in memory.
     */
    const char *save_path;
    /**
     * How many chunks a view reaches from the viewer's, on each axis. The outermost cannot be meshed.
     */
    uint32_t radius[3];
    /**
     * The side of a chunk: a power of two up to 256. 0 is 32.
     */
    uint32_t chunk_size;
    /**
     * How many chunks full detail reaches. Each doubling beyond is one level coarser. 0 is 4.
     */
    uint32_t full_detail;
    /**
     * 1 gives coarse chunks the far look, in which grass, roofs and woods keep their colours. With 0 they are exact.
     */
    uint32_t far_look;
} VsStreamerOptions;

/**
 * A box within a voxel, in sixteenths from the voxel's lowest corner. It never grows.
 */
typedef struct VsShapeBox {
    /**
     * The lowest corner.
     */
    uint8_t min[3];
    /**
     * The highest corner, up to 16.
     */
    uint8_t max[3];
} VsShapeBox;

/**
 * A material. Several names may share an id.
 */
typedef struct VsMaterial {
    /**
     * The name that world files use, such as `grass` or `minecraft:oak_stairs[facing=east]`.
     */
    const char *name;
    /**
     * The name without the properties of a block state.
     */
    const char *block;
    /**
     * The boxes that it fills. An invisible block has none.
     */
    const struct VsShapeBox *boxes;
    /**
     * Their number.
     */
    size_t box_count;
    /**
     * The id that words hold.
     */
    uint32_t id;
    /**
     * Its sRGB colour, as 0xRRGGBB.
     */
    uint32_t color;
    /**
     * 255 for most materials, and less for glass and ice.
     */
    uint32_t opacity;
    /**
     * 1 if it fills its voxel, and else 0.
     */
    uint32_t is_cube;
} VsMaterial;

/**
 * What never changes about a streamer.
 */
typedef struct VsStreamerInfo {
    /**
     * The materials that the save has used and the world lacks. Each has a free id for this run.
     */
    const struct VsMaterial *const *missing_materials;
    /**
     * Their number.
     */
    size_t missing_material_count;
    /**
     * The most bytes that the edits of one chunk can take. Refuse a longer message before reading it.
     */
    size_t max_message_bytes;
    /**
     * The side of a chunk.
     */
    uint32_t chunk_size;
} VsStreamerInfo;

/**
 * Some edits of one chunk, ready to send.
 */
typedef struct VsMessage {
    /**
     * What to send. They are the same on every platform, and later releases read them.
     */
    const uint8_t *bytes;
    /**
     * Their number.
     */
    size_t byte_count;
    /**
     * From `vs_streamer_notices`, the viewers who lack these edits.
     */
    const uint64_t *viewers;
    /**
     * Their number.
     */
    size_t viewer_count;
    /**
     * The chunk.
     */
    struct VsPos chunk;
} VsMessage;

/**
 * A list of messages.
 */
typedef struct VsMessages {
    /**
     * The messages.
     */
    const struct VsMessage *const *items;
    /**
     * Their number.
     */
    size_t count;
} VsMessages;

/**
 * A voxel and its new word. It never grows.
 */
typedef struct VsEdit {
    /**
     * The voxel.
     */
    struct VsPos at;
    /**
     * The word.
     */
    uint32_t word;
} VsEdit;

/**
 * Bytes of the game's own, under a key.
 */
typedef struct VsRecord {
    /**
     * The key.
     */
    const char *key;
    /**
     * The bytes.
     */
    const uint8_t *bytes;
    /**
     * Their number.
     */
    size_t byte_count;
} VsRecord;

/**
 * A list of records.
 */
typedef struct VsRecords {
    /**
     * The records.
     */
    const struct VsRecord *const *items;
    /**
     * Their number.
     */
    size_t count;
} VsRecords;

/**
 * Some chunks. A chunk's position is its lowest voxel over the chunk size. It never grows.
 */
typedef struct VsChunks {
    /**
     * The chunks.
     */
    const struct VsPos *items;
    /**
     * Their number.
     */
    size_t count;
} VsChunks;

/**
 * What has happened since the last update. Handle the lists in their order.
 */
typedef struct VsUpdate {
    /**
     * The chunks that left.
     */
    struct VsChunks evicted;
    /**
     * The chunks that arrived.
     */
    struct VsChunks loaded;
    /**
     * The chunks that were edited, or got another detail level.
     */
    struct VsChunks changed;
    /**
     * The chunks to mesh: those that have all 26 neighbours, and arrived or changed or have one that did.
     */
    struct VsChunks to_mesh;
} VsUpdate;

/**
 * A player, or anything else around which chunks are kept. It never grows.
 */
typedef struct VsViewer {
    /**
     * A number of your choice. Give a player who connects again a new one.
     */
    uint64_t id;
    /**
     * Its voxel.
     */
    struct VsPos at;
} VsViewer;

/**
 * How a viewer's view moved in the last update. It follows the viewer at once, before the chunks load.
 */
typedef struct VsSight {
    /**
     * The chunks that went out of it. They stay loaded while another viewer sees them.
     */
    struct VsChunks left;
    /**
     * The chunks that came into it.
     */
    struct VsChunks entered;
} VsSight;

/**
 * Where a ray has met a voxel. Set `struct_size` before the call.
 */
typedef struct VsHit {
    /**
     * `sizeof(VsHit)`.
     */
    size_t struct_size;
    /**
     * 1 if the ray has met a voxel. Otherwise this and the rest are 0.
     */
    uint32_t has_hit;
    /**
     * The voxel's word.
     */
    uint32_t word;
    /**
     * The voxel.
     */
    struct VsPos at;
    /**
     * Out of the face that was met, so `at + normal` is where to build. It is 0 if the ray starts inside.
     */
    struct VsPos normal;
    /**
     * How far from the origin, in voxels.
     */
    double distance;
} VsHit;

/**
 * One piece of a village or a dungeon.
 */
typedef struct VsPiece {
    /**
     * Its name.
     */
    const char *name;
    /**
     * Where its anchor lies.
     */
    struct VsPos anchor;
    /**
     * The lowest corner of its box.
     */
    int32_t min[3];
    /**
     * The size of its box.
     */
    uint32_t size[3];
    /**
     * The index of its stamp among the variants.
     */
    uint32_t variant;
    /**
     * How it is turned and mirrored, from 0 to 47. 0 is as it was made.
     */
    uint32_t orientation;
    /**
     * The index of the piece on which it grew, or -1 for the start.
     */
    int32_t parent;
    /**
     * How many joints lie between it and the start.
     */
    uint32_t depth;
    /**
     * 1 if it closes a connector on which nothing else grew, and else 0.
     */
    uint32_t is_cap;
} VsPiece;

/**
 * A bridge or a tunnel.
 */
typedef struct VsRoadSpan {
    /**
     * `VS_SPAN_BRIDGE` or `VS_SPAN_TUNNEL`.
     */
    uint32_t kind;
    /**
     * Its first index in the road's path.
     */
    uint32_t first;
    /**
     * Its last index there.
     */
    uint32_t last;
} VsRoadSpan;

/**
 * What an instance has if it is a road.
 */
typedef struct VsRoad {
    /**
     * The id of the instance at which it begins.
     */
    uint64_t from;
    /**
     * The id of the instance at which it ends.
     */
    uint64_t to;
    /**
     * Each voxel in which a walker's feet are, along its middle. Each column shares a side with the next.
     */
    const struct VsPos *path;
    /**
     * Their number.
     */
    size_t path_count;
    /**
     * Its bridges and tunnels, in the order of the path.
     */
    const struct VsRoadSpan *const *spans;
    /**
     * Their number.
     */
    size_t span_count;
    /**
     * Its width in voxels.
     */
    uint32_t width;
} VsRoad;

/**
 * One structure at its place.
 */
typedef struct VsInstance {
    /**
     * A number that a game can save.
     */
    uint64_t id;
    /**
     * The name of its structure. A road has its layer's.
     */
    const char *structure;
    /**
     * The name of its layer.
     */
    const char *layer;
    /**
     * Its markers.
     */
    const struct VsMarker *const *markers;
    /**
     * Their number.
     */
    size_t marker_count;
    /**
     * Its pieces, a parent before its children. A single stamp has none.
     */
    const struct VsPiece *const *pieces;
    /**
     * Their number.
     */
    size_t piece_count;
    /**
     * Its path, if it is a road, and else NULL.
     */
    const struct VsRoad *road;
    /**
     * Where its anchor lies.
     */
    struct VsPos anchor;
    /**
     * The lowest corner of its box.
     */
    int32_t min[3];
    /**
     * The size of its box.
     */
    uint32_t size[3];
    /**
     * The index of its stamp among the variants.
     */
    uint32_t variant;
    /**
     * How it is turned and mirrored, from 0 to 47. 0 is as it was made.
     */
    uint32_t orientation;
    /**
     * The index of the piece that `vs_world_locate` was asked for, or else -1.
     */
    int32_t located_piece;
} VsInstance;

/**
 * A list of instances.
 */
typedef struct VsInstances {
    /**
     * The instances.
     */
    const struct VsInstance *const *items;
    /**
     * Their number.
     */
    size_t count;
} VsInstances;

/**
 * Gives the bytes of `path` to `vs_file_write`, and returns `VS_OK`. The path has `/` between folders.
 *
 * For a file that does not exist it returns `VS_NOT_FOUND`: a world may lack its lock file. Any other number
 * fails the load. It runs only on the thread that opens the world, and only during that call.
 */
typedef int32_t (*VsReadFile)(void *user, const char *path, struct VsFile *file);

/**
 * Where a column stands. It never grows.
 */
typedef struct VsColumnPos {
    /**
     * East.
     */
    int32_t x;
    /**
     * South.
     */
    int32_t z;
} VsColumnPos;

/**
 * Writes the column at each of `count` places, and returns `VS_OK`. The columns start out as zero.
 */
typedef int32_t (*VsFillColumns)(void *user, const struct VsColumnPos *places, struct VsColumn *columns, size_t count);

/**
 * Writes the word of each of the `count` samples, and returns `VS_OK`. The words start out as `VS_AIR`.
 */
typedef int32_t (*VsFill)(void *user, const struct VsSamples *samples, uint32_t *words, size_t count);

/**
 * A material that the caller's terrain uses. It never grows.
 */
typedef struct VsTerrainMaterial {
    /**
     * Its name in the world file. The one named `water` fills what structures carve under water.
     */
    const char *name;
    /**
     * The game's id, from 1 to 32767.
     */
    uint32_t id;
    /**
     * Its sRGB colour, as 0xRRGGBB.
     */
    uint32_t color;
} VsTerrainMaterial;

/**
 * A terrain of the caller's. Start it with `struct_size`, and zero for the rest.
 *
 * Each answer must depend only on the position, and the two callbacks must agree. They run on any thread, and
 * on several at once, until the world and its streamers are freed. They must not free those, or call a
 * streamer or a mesher. One that returns another number than `VS_OK` fails the call that needed it.
 */
typedef struct VsTerrain {
    /**
     * `sizeof(VsTerrain)`.
     */
    size_t struct_size;
    /**
     * The callbacks' first argument.
     */
    void *user;
    /**
     * Gives the tops of columns. It is needed.
     */
    VsFillColumns columns;
    /**
     * Gives voxels. It is needed.
     */
    VsFill fill;
    /**
     * Every material in its words but air. Structures keep off these ids, and share those of the same name.
     */
    const struct VsTerrainMaterial *materials;
    /**
     * Their number.
     */
    size_t material_count;
    /**
     * The names of its biomes.
     */
    const char *const *biomes;
    /**
     * Their number, up to 256.
     */
    size_t biome_count;
    /**
     * A number to change whenever the terrain does, by which a save notices that.
     */
    uint64_t version;
    /**
     * Set it to 1 to give the next two, which let chunks in the sky and deep down skip most work.
     */
    uint32_t has_range;
    /**
     * No column's rock ends below this height.
     */
    int32_t lowest;
    /**
     * No column's ground or water ends above this height.
     */
    int32_t highest;
    /**
     * Set it to 1 to give the next, which keeps distant water level in a mesh.
     */
    uint32_t has_sea_level;
    /**
     * The highest voxel of its seas.
     */
    int32_t sea_level;
    /**
     * Leave it 0.
     */
    uint32_t reserved;
} VsTerrain;

/**
 * How to open a world. Start it with `struct_size`, and zero for the rest. Give `path`, `text` or both.
 */
typedef struct VsWorldOptions {
    /**
     * `sizeof(VsWorldOptions)`.
     */
    size_t struct_size;
    /**
     * The world file. Its lock lies beside it, and the paths in it count from its folder. NULL is "world.toml".
     */
    const char *path;
    /**
     * The world file's text, which is then not read from `path`.
     */
    const char *text;
    /**
     * Reads every file, in place of the disk. With neither this nor `path`, there are no files.
     */
    VsReadFile read;
    /**
     * The first argument of `read`.
     */
    void *user;
    /**
     * A seed in place of the file's.
     */
    const uint64_t *seed;
    /**
     * A terrain in place of the file's.
     */
    const struct VsTerrain *terrain;
} VsWorldOptions;

/**
 * What a world says of itself.
 */
typedef struct VsWorldInfo {
    /**
     * The seed.
     */
    uint64_t seed;
    /**
     * Its materials, with air as the first.
     */
    const struct VsMaterial *const *materials;
    /**
     * Their number.
     */
    size_t material_count;
    /**
     * The names of its structures.
     */
    const char *const *structures;
    /**
     * Their number.
     */
    size_t structure_count;
    /**
     * The names of its terrain's biomes.
     */
    const char *const *biomes;
    /**
     * Their number.
     */
    size_t biome_count;
    /**
     * What the world file allows but probably does not mean.
     */
    const char *const *warnings;
    /**
     * Their number.
     */
    size_t warning_count;
    /**
     * The world file's `version`.
     */
    uint32_t version;
    /**
     * The solid amount from which a voxel is solid.
     */
    uint32_t iso;
} VsWorldInfo;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The message of the last call that failed on this thread, or "" if none has.
 *
 * Threads: any. The library owns the text, which lasts until the next failure on this thread.
 */
const char *vs_last_error(void);

/**
 * The status of that call, which tells why a function returned NULL.
 *
 * Threads: any.
 */
int32_t vs_last_status(void);

/**
 * What the callback that failed that call returned, on whichever thread it ran. Otherwise 0.
 *
 * Threads: any.
 */
int32_t vs_last_callback_code(void);

/**
 * Appends a copy of some bytes to a file.
 *
 * Threads: only within the `VsReadFile` that was given `file`.
 */
int32_t vs_file_write(struct VsFile *file, const void *bytes, size_t count);

/**
 * Writes the word of each of a box's samples, in the order that `VsSamples` gives. At `lod` 0 every voxel is one.
 *
 * `count` is the room in `words`, and a failure leaves them as they were. A box of up to 32 samples a side is
 * made on the calling thread, and a larger one on the workers.
 *
 * Threads: any.
 */
int32_t vs_world_generate(const struct VsWorld *world,
                          const int32_t min[3],
                          const uint32_t size[3],
                          uint32_t lod,
                          uint32_t *words,
                          size_t count);

/**
 * Like `vs_world_generate`, with the far look: a coarse sample takes the highest voxel that is not air, from its own
 * up to the next sample. So grass, roofs and woods keep their colours.
 *
 * Threads: any.
 */
int32_t vs_world_generate_far(const struct VsWorld *world,
                              const int32_t min[3],
                              const uint32_t size[3],
                              uint32_t lod,
                              uint32_t *words,
                              size_t count);

/**
 * Like `vs_world_generate`, for words that hold your base terrain: it shapes the ground and adds the structures.
 *
 * Where they stand is judged on the world's terrain, so open the world with yours.
 *
 * Threads: any.
 */
int32_t vs_world_place(const struct VsWorld *world,
                       const int32_t min[3],
                       const uint32_t size[3],
                       uint32_t lod,
                       uint32_t *words,
                       size_t count);

/**
 * Gives the top of a column of the base terrain, before any structure has shaped it.
 *
 * Threads: any.
 */
int32_t vs_world_column(const struct VsWorld *world, int32_t x, int32_t z, struct VsColumn *column);

/**
 * The markers that lie in a box. Boxes that do not overlap share none. It returns NULL on failure.
 *
 * Threads: any. Free the result with `vs_markers_free`.
 */
const struct VsMarkers *vs_world_markers(const struct VsWorld *world, const int32_t min[3], const uint32_t size[3]);

/**
 * Frees a list, with all that it points to. NULL is allowed.
 *
 * Threads: any, once no other reads the list.
 */
void vs_markers_free(const struct VsMarkers *markers);

/**
 * Makes a mesher for a world's materials. With NULL options it gives cubes, right-handed and counter-clockwise.
 * It returns NULL on failure.
 *
 * Threads: any. Free the result with `vs_mesher_free`.
 */
struct VsMesher *vs_mesher_new(const struct VsWorld *world, const struct VsMeshOptions *options);

/**
 * Frees a mesher, with its last meshes. NULL is allowed.
 *
 * Threads: any, once no other call uses the mesher.
 */
void vs_mesher_free(struct VsMesher *mesher);

/**
 * Generates a box of a world and meshes it. Boxes of one detail level meet with no gap. It returns NULL on failure.
 *
 * Threads: one at a time for each mesher. The mesher owns the result, which lasts until its next call.
 */
const struct VsMeshes *vs_mesh_box(struct VsMesher *mesher,
                                   const struct VsWorld *world,
                                   const int32_t min[3],
                                   const uint32_t size[3],
                                   uint32_t lod);

/**
 * Meshes words of your own. They hold the box's samples and one more on every side, so 34 a side for a chunk of
 * 32. It returns NULL on failure.
 *
 * Threads: one at a time for each mesher. The mesher owns the result, which lasts until its next call.
 */
const struct VsMeshes *vs_mesh_words(struct VsMesher *mesher,
                                     const int32_t min[3],
                                     const uint32_t size[3],
                                     uint32_t lod,
                                     const uint32_t *words,
                                     size_t count);

/**
 * Meshes a streamer's chunk, with its edits and with seams to other detail levels. It returns NULL on failure,
 * with `VS_NOT_LOADED` unless the chunk and its 26 neighbours are loaded.
 *
 * Threads: one at a time for each mesher. It holds the streamer up only while it copies the chunk. The mesher
 * owns the result, which lasts until its next call.
 */
const struct VsMeshes *vs_mesh_chunk(struct VsMesher *mesher, const struct VsStreamer *streamer, struct VsPos chunk);

/**
 * The library's release, such as "0.1.2".
 *
 * Threads: any. The text lasts for ever.
 */
const char *vs_version(void);

/**
 * Sets the number of worker threads. Without this call, or with 0, there is one for each core.
 *
 * Each world on a terrain of your own has as many again, which end once it and its streamers are freed.
 *
 * Threads: any, once, before the first world is opened.
 */
int32_t vs_set_threads(uint32_t count);

/**
 * Tells which voxels a box has at a detail level: those whose coordinates divide by 2 to the power of `lod`.
 *
 * Threads: any.
 */
int32_t vs_box_samples(const int32_t min[3], const uint32_t size[3], uint32_t lod, struct VsSamples *samples);

/**
 * Makes a streamer, and opens its save. It returns NULL on failure.
 *
 * Threads: any. Free the result with `vs_streamer_free`.
 */
struct VsStreamer *vs_streamer_new(const struct VsWorld *world, const struct VsStreamerOptions *options);

/**
 * Saves a streamer's edits if it has a save, and frees it. NULL is allowed.
 *
 * It is freed whatever the status. To be able to try again, call `vs_streamer_save` first.
 *
 * Threads: any, once no other call uses the streamer.
 */
int32_t vs_streamer_free(struct VsStreamer *streamer);

/**
 * The streamer's chunk size, and what its save lacks. It returns NULL on failure.
 *
 * Threads: any. The streamer owns the result, which lasts as long as it does.
 */
const struct VsStreamerInfo *vs_streamer_info(const struct VsStreamer *streamer);

/**
 * Gives those of `VS_STATE_*` that hold.
 *
 * Threads: any.
 */
int32_t vs_streamer_state(const struct VsStreamer *streamer, uint32_t *flags);

/**
 * Gives a viewer a smaller view than the streamer's, until it has gone. The numbers are as in `VsStreamerOptions`.
 *
 * Threads: any.
 */
int32_t vs_streamer_set_view(struct VsStreamer *streamer,
                             uint64_t viewer,
                             const uint32_t radius[3],
                             uint32_t full_detail);

/**
 * Gives a number that two streamers share if they have the same world and chunk size. Compare it when a player
 * joins. It may differ between releases.
 *
 * Threads: any.
 */
int32_t vs_streamer_digest(const struct VsStreamer *streamer, uint64_t *digest);

/**
 * What a server must send after the last update: new edits to all who see them, and all edits of a chunk to
 * whoever meets it. It returns NULL on failure.
 *
 * Threads: any. Free the result with `vs_messages_free`.
 */
const struct VsMessages *vs_streamer_notices(const struct VsStreamer *streamer);

/**
 * What a client sends: a message for each chunk that the edits lie in. It changes nothing, and the chunks need
 * not be loaded. It returns NULL on failure.
 *
 * Threads: any. Free the result with `vs_messages_free`.
 */
const struct VsMessages *vs_streamer_draft(const struct VsStreamer *streamer, const struct VsEdit *edits, size_t count);

/**
 * Frees a list, with all that it points to. NULL is allowed.
 *
 * Threads: any, once no other reads the list.
 */
void vs_messages_free(const struct VsMessages *messages);

/**
 * Makes the edits of one message, whether or not their chunk is loaded. Applying twice is harmless. The bytes
 * need not be trusted: bad ones give `VS_BAD_EDITS` and change nothing.
 *
 * Threads: any.
 */
int32_t vs_streamer_apply(struct VsStreamer *streamer, const void *bytes, size_t count);

/**
 * Gives a message's chunk and its number of edits, for a server to judge.
 *
 * Threads: any.
 */
int32_t vs_message_peek(const void *bytes, size_t count, struct VsPos *chunk, size_t *edit_count);

/**
 * Writes a message's edits into a buffer with room for `edit_count`.
 *
 * Threads: any.
 */
int32_t vs_message_read(const void *bytes, size_t count, struct VsEdit *edits, size_t edit_count);

/**
 * Hands every edit to the save, whose own thread writes it. Unless `wait` is 0, it returns only once all is on
 * the disk. Call it now and then, since edits in view reach the save no other way.
 *
 * Threads: any.
 */
int32_t vs_streamer_save(struct VsStreamer *streamer, uint32_t wait);

/**
 * Makes the streamer's world the save's own, which clears `VS_STATE_WORLD_CHANGED`.
 *
 * Threads: any.
 */
int32_t vs_streamer_accept_world(struct VsStreamer *streamer);

/**
 * Keeps a copy of some bytes in the save, in place of any under that key. Key and bytes have at most 1 MiB.
 * Keys that start with `voxstamp/` are the library's.
 *
 * Threads: any.
 */
int32_t vs_streamer_set_record(struct VsStreamer *streamer, const char *key, const void *bytes, size_t count);

/**
 * Removes a record, if there is one.
 *
 * Threads: any.
 */
int32_t vs_streamer_remove_record(struct VsStreamer *streamer, const char *key);

/**
 * Copies the records whose keys start with `prefix`, in the order of their keys. So one whose key is `prefix`
 * itself comes first. It returns NULL on failure.
 *
 * Threads: any. Free the result with `vs_records_free`.
 */
const struct VsRecords *vs_streamer_records(const struct VsStreamer *streamer, const char *prefix);

/**
 * Frees a list, with all that it points to. NULL is allowed.
 *
 * Threads: any, once no other reads the list.
 */
void vs_records_free(const struct VsRecords *records);

/**
 * The markers that nobody has met, in the chunks at full detail. Each comes in every call until you meet it.
 * It returns NULL on failure.
 *
 * Threads: any. Free the result with `vs_markers_free`.
 */
const struct VsMarkers *vs_streamer_unmet(struct VsStreamer *streamer);

/**
 * Notes that a marker of the last `vs_streamer_unmet` was met, for good if there is a save. Save what it spawned
 * first, and a crash can repeat a marker but cannot lose one.
 *
 * Threads: any.
 */
int32_t vs_streamer_meet(struct VsStreamer *streamer, const char *key);

/**
 * Moves the viewers, takes in finished chunks, and starts at most `budget` more. Call it once a frame: it never
 * waits for a chunk. A viewer that is left out has gone.
 *
 * It returns NULL on failure. No edit is lost then, and the next update reports all that has happened.
 *
 * Threads: any. The streamer owns the result, which lasts until its next update.
 */
const struct VsUpdate *vs_streamer_update(struct VsStreamer *streamer,
                                          const struct VsViewer *viewers,
                                          size_t count,
                                          uint32_t budget);

/**
 * Reports what failed updates have not, as if it were an update. So a game can go on while its disk is full.
 * It returns NULL on failure.
 *
 * Threads: any. The streamer owns the result, which lasts until its next update.
 */
const struct VsUpdate *vs_streamer_take_update(struct VsStreamer *streamer);

/**
 * Tells how one viewer's view moved in the last update. It returns NULL on failure.
 *
 * Threads: any. The streamer owns the result, which lasts until the next call of this function on it.
 */
const struct VsSight *vs_streamer_sight(struct VsStreamer *streamer, uint64_t viewer);

/**
 * Gives 1 if a viewer has a chunk in view, loaded or not, and else 0.
 *
 * Threads: any.
 */
int32_t vs_streamer_sees(const struct VsStreamer *streamer, uint64_t viewer, struct VsPos chunk, uint32_t *sees);

/**
 * Gives the word of a voxel, or returns `VS_NOT_LOADED`. A coarse chunk answers with its sample at or below.
 *
 * Threads: any.
 */
int32_t vs_streamer_get(const struct VsStreamer *streamer, struct VsPos at, uint32_t *word);

/**
 * Edits a voxel, or returns `VS_NOT_LOADED` if no loaded chunk has a sample there. The word gets `VS_EDITED`,
 * and the next update reports the change.
 *
 * Threads: any.
 */
int32_t vs_streamer_set(struct VsStreamer *streamer, struct VsPos at, uint32_t word);

/**
 * Copies a chunk's words, and tells which samples they are. Room for the cube of the chunk size is always enough.
 *
 * Threads: any.
 */
int32_t vs_streamer_read(const struct VsStreamer *streamer,
                         struct VsPos chunk,
                         struct VsSamples *samples,
                         uint32_t *words,
                         size_t count);

/**
 * Finds the first solid voxel on a ray, at most `reach` away. The ray passes liquid and the gaps of shapes such as
 * stairs, and ends where full detail does. The voxel 0,0,0 fills the cube from there to 1,1,1.
 *
 * Threads: any.
 */
int32_t vs_streamer_cast(const struct VsStreamer *streamer,
                         const double origin[3],
                         const double direction[3],
                         double reach,
                         struct VsHit *hit);

/**
 * The structures that reach into a box, by layer and then by anchor. It returns NULL on failure.
 *
 * Threads: any. Free the result with `vs_instances_free`.
 */
const struct VsInstances *vs_world_instances(const struct VsWorld *world, const int32_t min[3], const uint32_t size[3]);

/**
 * The instance of a structure that is nearest to `from`, as a list of one or none. It returns NULL on failure.
 *
 * With a `piece` that is not NULL, it finds the nearest piece of that name. A `radius` of 0 is as far as can be
 * searched in a few seconds.
 *
 * Threads: any. Free the result with `vs_instances_free`.
 */
const struct VsInstances *vs_world_locate(const struct VsWorld *world,
                                          const char *structure,
                                          const char *piece,
                                          struct VsPos from,
                                          uint32_t radius);

/**
 * Frees a list, with all that it points to. NULL is allowed.
 *
 * Threads: any, once no other reads the list.
 */
void vs_instances_free(const struct VsInstances *instances);

/**
 * Opens a world file on the disk. It returns NULL on failure.
 *
 * Threads: any. Free the result with `vs_world_free`.
 */
struct VsWorld *vs_world_open(const char *path);

/**
 * Opens a world from text, through a callback for its files, or on your own terrain. It returns NULL on failure.
 *
 * Threads: any. Free the result with `vs_world_free`.
 */
struct VsWorld *vs_world_open_with(const struct VsWorldOptions *options);

/**
 * Opens the built-in showcase, which needs no files and may change between releases. It returns NULL on failure.
 *
 * Threads: any. Free the result with `vs_world_free`.
 */
struct VsWorld *vs_world_showcase(void);

/**
 * Frees a world. Its streamers, meshers and lists live on. NULL is allowed.
 *
 * Threads: any, once no other call uses the world.
 */
void vs_world_free(struct VsWorld *world);

/**
 * The world's materials, names and warnings. It returns NULL on failure.
 *
 * Threads: any. The world owns the result, which lasts as long as it does.
 */
const struct VsWorldInfo *vs_world_info(const struct VsWorld *world);

/**
 * Gives the id of a material's name, or returns `VS_NOT_FOUND`.
 *
 * Threads: any.
 */
int32_t vs_world_material_id(const struct VsWorld *world, const char *name, uint32_t *id);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* VOXSTAMP_H */
