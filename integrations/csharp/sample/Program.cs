// Finds the nearest village, meshes it, and writes village.obj.

using System;
using System.IO;
using Voxstamp;

const string Text = @"
version = 3
seed = 7
structures.village = { generator = 'village' }

[[layers]]
name = 'villages'
kind = 'grid'
cell = 256
entries = [{ structure = 'village' }]";

using World world = World.Open(new WorldOptions { Text = Text });
using var mesher = new Mesher(world);
Instance village = world.Locate("village") ?? throw new InvalidOperationException("there is no village near");
MeshData mesh = mesher.MeshBox(world, village.Bounds).Solid;

// Each vertex carries its colour, as Blender and MeshLab read it.
using var file = new StreamWriter("village.obj");
for (int i = 0; i < mesh.VertexCount; i++)
{
    ReadOnlySpan<float> at = mesh.Positions.Slice(3 * i), color = mesh.Colors.Slice(4 * i);
    file.WriteLine(FormattableString.Invariant($"v {at[0]} {at[1]} {at[2]} {color[0]:F3} {color[1]:F3} {color[2]:F3}"));
}
for (int i = 0; i < mesh.Indices.Length; i += 3)
{
    file.WriteLine($"f {mesh.Indices[i] + 1} {mesh.Indices[i + 1] + 1} {mesh.Indices[i + 2] + 1}");
}
Console.WriteLine($"village.obj: {mesh.Indices.Length / 3} triangles, of {village.Pieces.Count} pieces at {village.Anchor}");
