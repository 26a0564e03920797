using System;
using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>How to mesh. With none of these it gives cubes, right-handed and counter-clockwise.</summary>
    [Flags]
    public enum MeshOptions
    {
        /// <summary>The defaults.</summary>
        None = 0,

        /// <summary>Ground is a smooth surface, and not cubes.</summary>
        Smooth = (int)Native.VS_MESH_SMOOTH,

        /// <summary>Corners get no occlusion, so more faces merge.</summary>
        NoOcclusion = (int)Native.VS_MESH_NO_OCCLUSION,

        /// <summary>Every material is an opaque cube, as a collider may want.</summary>
        NoShapes = (int)Native.VS_MESH_NO_SHAPES,

        /// <summary>Z is negated in the origin, positions and normals, as Unity needs.</summary>
        LeftHanded = (int)Native.VS_MESH_LEFT_HANDED,

        /// <summary>Triangles run clockwise as seen from outside, as Unity and Godot need.</summary>
        Clockwise = (int)Native.VS_MESH_CLOCKWISE,
    }

    /// <summary>
    /// Turns chunks into triangles. Calls on one mesher take turns, so give each thread its own. Pass the last
    /// result as <c>reuse</c>, and a call makes no garbage.
    /// </summary>
    public sealed unsafe class Mesher : IDisposable
    {
        private readonly MesherHandle handle;

        /// <summary>Makes a mesher for a world's materials.</summary>
        public Mesher(World world, MeshOptions options = MeshOptions.None)
        {
            using Lease<VsWorld> source = Checked.Given(world, nameof(world)).Handle.Lend();
            var raw = new VsMeshOptions { struct_size = (nuint)sizeof(VsMeshOptions), flags = (uint)options };
            handle = new MesherHandle(Failure.Check(Native.vs_mesher_new(source.Pointer, &raw), world.Handle.Callbacks));
        }

        /// <summary>Generates a box and meshes it. Boxes of one detail level meet with no gap.</summary>
        public Meshes MeshBox(World world, Box box, int lod = 0, Meshes? reuse = null)
        {
            using Lease<VsWorld> source = Checked.Given(world, nameof(world)).Handle.Lend();
            using Lease<VsMesher> mesher = handle.Lend();
            lock (handle)
            {
                VsMeshes* raw = Native.vs_mesh_box(
                    mesher.Pointer, source.Pointer, Box.MinOf(&box), Box.SizeOf(&box), Checked.Count(lod, nameof(lod)));
                return Meshes.Copy(Failure.Check(raw, world.Handle.Callbacks), reuse);
            }
        }

        /// <summary>Meshes words of your own: the box's samples and one more on every side, so 34 a side for 32.</summary>
        public Meshes MeshWords(Box box, ReadOnlySpan<Word> words, int lod = 0, Meshes? reuse = null)
        {
            using Lease<VsMesher> mesher = handle.Lend();
            lock (handle)
            {
                fixed (Word* start = &Read.First(words))
                {
                    VsMeshes* raw = Native.vs_mesh_words(
                        mesher.Pointer, Box.MinOf(&box), Box.SizeOf(&box), Checked.Count(lod, nameof(lod)), (uint*)start, (nuint)words.Length);
                    return Meshes.Copy(Failure.Check(raw), reuse);
                }
            }
        }

        /// <summary>Meshes a chunk of <see cref="Update.ToMesh"/>, with its edits and its seams to other detail levels.</summary>
        public Meshes MeshChunk(Streamer streamer, Int3 chunk, Meshes? reuse = null)
        {
            using Lease<VsStreamer> source = Checked.Given(streamer, nameof(streamer)).Handle.Lend();
            using Lease<VsMesher> mesher = handle.Lend();
            lock (handle)
            {
                VsMeshes* raw = Native.vs_mesh_chunk(mesher.Pointer, source.Pointer, chunk.Raw);
                return Meshes.Copy(Failure.Check(raw, streamer.Handle.Callbacks), reuse);
            }
        }

        /// <summary>Frees the mesher. Its results live on.</summary>
        public void Dispose() => handle.Dispose();
    }
}
