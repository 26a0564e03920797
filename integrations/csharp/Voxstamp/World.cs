using System;
using System.Collections.Generic;
using System.Linq;
using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>How to open a world. Give <see cref="Path"/>, <see cref="Text"/> or both.</summary>
    public sealed class WorldOptions
    {
        /// <summary>The world file. Its lock lies beside it, and the paths in it count from its folder.</summary>
        public string? Path { get; set; }

        /// <summary>The world file's text, which is then not read from <see cref="Path"/>.</summary>
        public string? Text { get; set; }

        /// <summary>
        /// Reads every file, in place of the disk, and gives null for one that does not exist. Paths have <c>/</c>
        /// between folders. It runs only on the thread that opens the world, and only during that call.
        /// </summary>
        public Func<string, byte[]?>? ReadFile { get; set; }

        /// <summary>A seed in place of the file's.</summary>
        public ulong? Seed { get; set; }

        /// <summary>A terrain in place of the file's.</summary>
        public CustomTerrain? Terrain { get; set; }
    }

    /// <summary>An endless world. It never changes and holds no chunks, so any threads may use it at once.</summary>
    public sealed unsafe class World : IDisposable
    {
        private World(VsWorld* pointer, Callbacks? callbacks)
        {
            Handle = new WorldHandle(pointer, callbacks);
            using Lease<VsWorld> world = Handle.Lend();
            VsWorldInfo* info = Failure.Check(Native.vs_world_info(world.Pointer));
            (Seed, Version, Iso) = (info->seed, (int)info->version, (int)info->iso);
            Materials = MaterialInfo.List(info->materials, info->material_count);
            Structures = Read.Texts(info->structures, info->structure_count);
            Biomes = Read.Texts(info->biomes, info->biome_count);
            Warnings = Read.Texts(info->warnings, info->warning_count);
        }

        /// <summary>The seed.</summary>
        public ulong Seed { get; }

        /// <summary>The world file's <c>version</c>.</summary>
        public int Version { get; }

        /// <summary>The solid amount from which a voxel is solid.</summary>
        public int Iso { get; }

        /// <summary>Its materials, with air as the first.</summary>
        public IReadOnlyList<MaterialInfo> Materials { get; }

        /// <summary>The names of its structures.</summary>
        public IReadOnlyList<string> Structures { get; }

        /// <summary>The names of its terrain's biomes.</summary>
        public IReadOnlyList<string> Biomes { get; }

        /// <summary>What the world file allows but probably does not mean.</summary>
        public IReadOnlyList<string> Warnings { get; }

        internal WorldHandle Handle { get; }

        /// <summary>Opens a world file on the disk.</summary>
        public static World Open(string path) => Open(new WorldOptions { Path = Checked.Given(path, nameof(path)) });

        /// <summary>Opens a world from text, through a function for its files, or on your own terrain.</summary>
        public static World Open(WorldOptions options)
        {
            Checked.Given(options, nameof(options));
            using var pins = new Pins();
            var callbacks = new Callbacks(options.Terrain, options.ReadFile);
            VsWorld* pointer;
            try
            {
                var raw = new VsWorldOptions
                {
                    struct_size = (nuint)sizeof(VsWorldOptions),
                    path = pins.Text(options.Path),
                    text = pins.Text(options.Text),
                    read = options.ReadFile == null ? null : Callbacks.ReadPointer,
                    user = callbacks.User,
                    seed = options.Seed is ulong seed ? pins.Array(seed) : null,
                    terrain = options.Terrain is CustomTerrain terrain ? terrain.Describe(callbacks, pins) : null,
                };
                pointer = Failure.Check(Native.vs_world_open_with(&raw), callbacks);
            }
            catch
            {
                callbacks.Release();
                throw;
            }
            return new World(pointer, callbacks);
        }

        /// <summary>Opens the built-in showcase, which needs no files and may change between releases.</summary>
        public static World Showcase() => new World(Failure.Check(Native.vs_world_showcase()), null);

        /// <summary>The id of a material's name. It throws if the world has none of that name.</summary>
        public int MaterialId(string name)
        {
            using var pins = new Pins();
            using Lease<VsWorld> world = Handle.Lend();
            uint id;
            Check(Native.vs_world_material_id(world.Pointer, pins.Text(Checked.Given(name, nameof(name))), &id));
            return (int)id;
        }

        /// <summary>
        /// Writes the word of each of a box's samples, in the order that <see cref="Box.SamplesAt"/> gives. A box of
        /// up to 32 samples a side is made on the calling thread, and a larger one on the workers. With
        /// <paramref name="far"/>, coarse detail has the far look, in which grass, roofs and woods keep their colours.
        /// </summary>
        public void Generate(Box box, Span<Word> words, int lod = 0, bool far = false)
        {
            using Lease<VsWorld> world = Handle.Lend();
            (uint level, nuint count) = (Checked.Count(lod, nameof(lod)), (nuint)words.Length);
            fixed (Word* start = words)
            {
                Check(far
                    ? Native.vs_world_generate_far(world.Pointer, Box.MinOf(&box), Box.SizeOf(&box), level, (uint*)start, count)
                    : Native.vs_world_generate(world.Pointer, Box.MinOf(&box), Box.SizeOf(&box), level, (uint*)start, count));
            }
        }

        /// <summary>
        /// Shapes the ground and adds the structures, in words that hold your base terrain. Where they stand is judged
        /// on the world's terrain, so open the world with yours.
        /// </summary>
        public void Place(Box box, Span<Word> words, int lod = 0)
        {
            using Lease<VsWorld> world = Handle.Lend();
            fixed (Word* start = words)
            {
                Check(Native.vs_world_place(
                    world.Pointer, Box.MinOf(&box), Box.SizeOf(&box), Checked.Count(lod, nameof(lod)), (uint*)start, (nuint)words.Length));
            }
        }

        /// <summary>The top of a column of the base terrain, before any structure has shaped it.</summary>
        public Column ColumnAt(int x, int z)
        {
            using Lease<VsWorld> world = Handle.Lend();
            Column column;
            Check(Native.vs_world_column(world.Pointer, x, z, (VsColumn*)&column));
            return column;
        }

        /// <summary>The structures that reach into a box, by layer and then by anchor.</summary>
        public IReadOnlyList<Instance> Instances(Box box)
        {
            using Lease<VsWorld> world = Handle.Lend();
            return Instance.Take(Failure.Check(Native.vs_world_instances(world.Pointer, Box.MinOf(&box), Box.SizeOf(&box)), Handle.Callbacks));
        }

        /// <summary>The markers that lie in a box. Boxes that do not overlap share none.</summary>
        public IReadOnlyList<Marker> Markers(Box box)
        {
            using Lease<VsWorld> world = Handle.Lend();
            return Marker.Take(Failure.Check(Native.vs_world_markers(world.Pointer, Box.MinOf(&box), Box.SizeOf(&box)), Handle.Callbacks));
        }

        /// <summary>
        /// The nearest instance of a structure, or the one with the nearest piece of some name. It is null if there is
        /// none. A radius of 0 is as far as can be searched in a few seconds.
        /// </summary>
        public Instance? Locate(string structure, Int3 from = default, int radius = 0, string? piece = null)
        {
            using var pins = new Pins();
            using Lease<VsWorld> world = Handle.Lend();
            VsInstances* found = Native.vs_world_locate(
                world.Pointer, pins.Text(Checked.Given(structure, nameof(structure))), pins.Text(piece), from.Raw, Checked.Count(radius, nameof(radius)));
            return Instance.Take(Failure.Check(found, Handle.Callbacks)).FirstOrDefault();
        }

        /// <summary>Frees the world once no call uses it. Its streamers and meshers live on.</summary>
        public void Dispose() => Handle.Dispose();

        private void Check(int status) => Failure.Check(status, Handle.Callbacks);
    }
}
