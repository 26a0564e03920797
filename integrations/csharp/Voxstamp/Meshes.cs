using System;
using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>Indexed triangles, with an array for each attribute of a vertex.</summary>
    public sealed class MeshData
    {
        private readonly Reused<float> positions = new Reused<float>();
        private readonly Reused<float> normals = new Reused<float>();
        private readonly Reused<float> colors = new Reused<float>();
        private readonly Reused<ushort> materials = new Reused<ushort>();
        private readonly Reused<byte> occlusion = new Reused<byte>();
        private readonly Reused<int> indices = new Reused<int>();

        internal MeshData()
        {
        }

        /// <summary>The number of vertices, which may be 0.</summary>
        public int VertexCount => Materials.Length;

        /// <summary>Three for each vertex, from the origin. A unit is one voxel, at every detail level.</summary>
        public ReadOnlySpan<float> Positions => positions.Span;

        /// <summary>Three for each vertex.</summary>
        public ReadOnlySpan<float> Normals => normals.Span;

        /// <summary>Four for each vertex: its material's linear colour, darkened by occlusion, and its opacity.</summary>
        public ReadOnlySpan<float> Colors => colors.Span;

        /// <summary>Each vertex's material id.</summary>
        public ReadOnlySpan<ushort> Materials => materials.Span;

        /// <summary>How hemmed in each vertex is, from 0 to 3.</summary>
        public ReadOnlySpan<byte> Occlusion => occlusion.Span;

        /// <summary>Three vertices for each triangle.</summary>
        public ReadOnlySpan<int> Indices => indices.Span;

        internal unsafe void Copy(VsMesh* raw)
        {
            positions.Copy(raw->positions, 3 * raw->vertex_count);
            normals.Copy(raw->normals, 3 * raw->vertex_count);
            colors.Copy(raw->colors, 4 * raw->vertex_count);
            materials.Copy(raw->materials, raw->vertex_count);
            occlusion.Copy(raw->occlusion, raw->vertex_count);
            indices.Copy(raw->indices, raw->index_count);
        }
    }

    /// <summary>The triangles of a chunk or a box, in the passes that a renderer draws apart.</summary>
    public sealed class Meshes
    {
        /// <summary>What is opaque.</summary>
        public MeshData Solid { get; } = new MeshData();

        /// <summary>Glass and ice, to be blended.</summary>
        public MeshData Clear { get; } = new MeshData();

        /// <summary>Liquid, to be blended and drawn from both sides.</summary>
        public MeshData Water { get; } = new MeshData();

        /// <summary>Where to put them.</summary>
        public Int3 Origin { get; private set; }

        /// <summary>Their detail level.</summary>
        public int Lod { get; private set; }

        internal static unsafe Meshes Copy(VsMeshes* raw, Meshes? reuse)
        {
            Meshes meshes = reuse ?? new Meshes();
            meshes.Solid.Copy(raw->solid);
            meshes.Clear.Copy(raw->clear);
            meshes.Water.Copy(raw->water);
            (meshes.Origin, meshes.Lod) = (Int3.Of(raw->origin), (int)raw->lod);
            return meshes;
        }
    }
}
