using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.IO;
using System.Linq;
using static Voxstamp.Tests.Kit;

namespace Voxstamp.Tests
{
    /// <summary>Land whose top is 4, and which throws once it is told to.</summary>
    internal sealed class Plain : CustomTerrain
    {
        public override IReadOnlyList<(string Name, int Id, int Color)> Materials => new[] { ("turf", 9, 0x5A9A3C) };

        internal Exception? Trouble { get; set; }

        public override void Columns(ReadOnlySpan<ColumnPos> places, Span<Column> columns) =>
            columns.Fill(Trouble == null ? new Column(4) : throw Trouble);

        public override void Fill(Samples samples, Span<Word> words)
        {
            for (int i = 0; i < words.Length; i++)
            {
                int y = samples.VoxelOf(0, i / samples.Shape.Z % samples.Shape.Y, 0).Y;
                words[i] = Trouble != null ? throw Trouble : y <= 4 ? Word.Dry(9) : Word.Air;
            }
        }
    }

    internal static class Worlds
    {
        internal const string Woods = "structures.oak = { generator = 'broadleaf', variants = 1 }\n"
            + "[[layers]]\nname = 'woods'\nkind = 'grid'\ncell = 12\nentries = [{ structure = 'oak' }]";

        internal static void FilesComeThroughACallback()
        {
            string folder = Path.Combine(Fixtures, "version-2");
            var asked = new List<string>();
            byte[]? ReadFile(string path)
            {
                asked.Add(path);
                path = Path.Combine(folder, path);
                return File.Exists(path) ? File.ReadAllBytes(path) : null;
            }
            using World ours = World.Open(new WorldOptions { Path = "stamps.toml", ReadFile = ReadFile });
            using World disk = World.Open(Path.Combine(folder, "stamps.toml"));
            var box = new Box((-128, -40, -128), (256, 112, 256));
            Check(asked.Contains("hut.vox") && ours.Instances(box).Count > 0);
            Check(ours.Instances(box).Select(it => it.Id).SequenceEqual(disk.Instances(box).Select(it => it.Id)));
        }

        internal static void MistakesAreExceptions()
        {
            VoxstampException refused = Throws<VoxstampException>(() => Open("sead = 1"));
            Check(refused.Status == Status.BadWorld && refused.Message.Contains("seed"));
            World world = Open(Woods);
            Check(Throws<VoxstampException>(() => world.Generate(Chunk, new Word[5])).Status == Status.ShortBuffer);
            Check(Throws<VoxstampException>(() => world.MaterialId("kæse")).Message.Contains("kæse"));
            Throws<ArgumentException>(() => world.MaterialId("leaves\0"));
            Throws<ArgumentOutOfRangeException>(() => world.Locate("oak", radius: -1));
            Throws<ArgumentNullException>(() => world.Locate(null!));
            world.Dispose();
            world.Dispose();
            Throws<ObjectDisposedException>(() => world.ColumnAt(0, 0));
        }

        internal static void StructuresArePlacedOnTheGamesLand()
        {
            var land = new Plain();
            using World world = Open(Woods, land);
            (Word[] placed, Word[] generated) = (new Word[32 * 32 * 32], new Word[32 * 32 * 32]);
            land.Fill(Chunk.SamplesAt(0), placed);
            world.Place(Chunk, placed);
            world.Generate(Chunk, generated);
            int leaves = world.MaterialId("leaves");
            Check(placed.SequenceEqual(generated) && placed.Any(word => word.Material == leaves));
            Check(world.MaterialId("turf") == 9 && world.ColumnAt(3, 3).Top == 4 && world.Locate("oak")!.Anchor.Y == 5);
        }

        internal static void ARoadHasAPathBetweenItsPlaces()
        {
            using World world = Open(@"
                terrain = { kind = 'formula', sea_level = 0, height = 'clamp(12 - min(distance(0, 0), distance(150, 0)) / 5, -12, 4)' }
                structures.tower = { generator = 'boulder' }
                layers = [
                  { name = 'towers', kind = 'fixed', at = [[0, 0], [150, 0]], entries = [{ structure = 'tower' }] },
                  { name = 'roads', kind = 'roads', between = ['towers'] },
                ]");
            Instance tower = world.Locate("tower")!;
            Road road = world.Locate("roads")!.Road!;
            Check(tower.Road == null && (road.From == tower.Id || road.To == tower.Id) && road.Width == 3);
            Check(road.Spans.Single().Kind == SpanKind.Bridge && road.Path[road.Spans[0].First].Y > 1 && road.Path.Count > 100);
        }

        internal static void TheFarLookKeepsTheGrass()
        {
            using World world = Open("terrain = { kind = 'flat', height = 6 }");
            (Word[] exact, Word[] far) = (new Word[1], new Word[1]);
            world.Generate(new Box((0, 0, 0), (8, 8, 8)), exact, lod: 3);
            world.Generate(new Box((0, 0, 0), (8, 8, 8)), far, lod: 3, far: true);
            Check(exact[0].Material == world.MaterialId("stone") && far[0].Material == world.MaterialId("grass"));
        }

        internal static void WhatACallbackThrowsComesBack()
        {
            var trouble = new TimeoutException("ours");
            Check(Throws<TimeoutException>(() => World.Open(new WorldOptions { Path = "a.toml", ReadFile = _ => throw trouble })) == trouble);

            var land = new Plain();
            using World world = Open(Woods, land);
            land.Trouble = trouble;
            var large = new Box((0, 0, 0), (128, 32, 128));
            Check(Throws<TimeoutException>(() => world.Generate(Chunk, new Word[32 * 32 * 32])) == trouble);
            Check(Throws<TimeoutException>(() => world.Generate(large, new Word[128 * 32 * 128])) == trouble);
            Check(Throws<TimeoutException>(() => world.Locate("oak")) == trouble);
            using var streamer = new Streamer(world, new StreamerOptions { Radius = (1, 1, 1) });
            Check(Throws<TimeoutException>(() => Play.Settle(streamer)) == trouble);

            land.Trouble = null;
            Check(world.Locate("oak") != null);
        }

        internal static void AThousandWorldsLeaveNothingBehind()
        {
            var words = new Word[32 * 32 * 32];
            var terrains = new List<WeakReference>();
            long After(int first, int count)
            {
                for (int n = first; n < first + count; n++)
                {
                    var land = new Plain();
                    terrains.Add(new WeakReference(land));
                    using World world = Open($"seed = {n}\n{Woods.Replace("oak", $"oak{n}")}", land);
                    world.Generate(new Box((0, 4, 0), (8, 8, 8)), words);
                    if (n % 50 == 0)
                    {
                        GC.Collect();
                    }
                }
                GC.Collect();
                using var process = Process.GetCurrentProcess();
                return process.WorkingSet64;
            }
            long before = After(0, 200);
            Check(After(200, 1000) < before + (8 << 20));
            // Mono takes anything on the stack for a reference, which can keep the last few.
            Check(terrains.Count(terrain => terrain.IsAlive) < 10);
        }
    }
}
