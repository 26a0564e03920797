using System;
using System.IO;
using System.Linq;
using static Voxstamp.Tests.Kit;

namespace Voxstamp.Tests
{
    internal static class Play
    {
        private const string Flat = "terrain = { kind = 'flat', height = 4 }\n";

        internal static void Settle(Streamer streamer, Int3 at = default)
        {
            do
            {
                streamer.Update(at);
            }
            while (!streamer.IsSettled);
        }

        internal static void AnEditTravelsAndIsSaved()
        {
            string save = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());
            using World world = Open(Flat);
            using Streamer client = Small(world);
            Settle(client);
            Hit hit = client.Cast((2.5, 9, 3.5), (0, -1, 0), 10)!.Value;
            Check(hit.At == (2, 4, 3) && hit.Normal == (0, 1, 0) && hit.Word.IsSolid(world.Iso));
            Check(client.Cast((2.5, 9, 3.5), (0, 1, 0), 10) == null && client.Get((900, 0, 0)) == null);

            using (Streamer server = Small(world, save))
            {
                Viewer[] players = { new Viewer(7, default), new Viewer(8, (1000000, 0, 0)) };
                server.Update(players);
                Check(server.SightOf(8).Entered.Length == 27 && server.Sees(7, default) && !server.Sees(8, default));
                while (!server.IsSettled)
                {
                    server.Update(players);
                }
                byte[] bytes = client.Draft(new[] { new Edit(hit.At, Word.Air) }).Single().Bytes.ToArray();
                Check(Message.Peek(bytes) == (default, 1) && Message.Edits(bytes).Single().At == hit.At);
                Check(Throws<VoxstampException>(() => server.Apply(bytes.AsSpan(1))).Status == Status.BadEdits);
                server.Apply(bytes);
                Check(server.Update(players).Changed.Length == 1 && server.Digest() == client.Digest());
                Message notice = server.Notices().Single();
                Check(notice.Viewers.Single() == 7);
                client.Apply(notice.Bytes.Span);
                Check(client.Get(hit.At) is { IsEdited: true, Solid: 0 });
                server.SetRecord("game/day", new byte[] { 12 });
            }
            using (Streamer again = Small(world, save))
            {
                Settle(again);
                Check(again.Get(hit.At) == client.Get(hit.At) && again.Records("game/")["game/day"][0] == 12);
            }
            File.Delete(save);
        }

        internal static void MarkersAreMetOnce()
        {
            using World world = Open(Flat + "structures.village = { generator = 'village' }\n"
                + "[[layers]]\nname = 'spawn'\nkind = 'fixed'\nat = [[0, 0]]\nentries = [{ structure = 'village' }]");
            using Streamer streamer = Small(world);
            Settle(streamer);
            Marker[] unmet = streamer.Unmet().ToArray();
            Check(unmet.Length > 1 && unmet.Length == world.Markers(new Box((-32, -32, -32), (96, 96, 96))).Count);
            streamer.Meet(unmet[0]);
            Check(streamer.Unmet().Select(marker => marker.Key).OrderBy(key => key).SequenceEqual(unmet.Skip(1).Select(marker => marker.Key).OrderBy(key => key)));
        }

        internal static void AStreamerOutlivesItsWorld()
        {
            World world = Open(Worlds.Woods, new Plain());
            using Streamer streamer = Small(world);
            world.Dispose();
            GC.Collect();
            Settle(streamer);
            Check(streamer.Get((1, 1, 1)) == Word.Dry(9));
        }

        internal static void AChunkMakesNoGarbage()
        {
            using World world = Open(Flat + Worlds.Woods);
            using Streamer streamer = Small(world);
            using var mesher = new Mesher(world, MeshOptions.LeftHanded | MeshOptions.Clockwise);
            (Word[] words, Int3[] chunks, Meshes meshes) = (new Word[32 * 32 * 32], new Int3[] { (9, 9, 9) }, new Meshes());
            Settle(streamer);
            long Garbage()
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                for (int i = 0; i < 20; i++)
                {
                    world.Generate(Chunk, words);
                    streamer.Set((1, 1, 1), Word.Dry(1, (byte)(i + 1)));
                    streamer.Update(default(Int3)).ToMesh.CopyTo(chunks);
                    mesher.MeshChunk(streamer, chunks[0], meshes);
                    streamer.ReadChunk(chunks[0], words);
                }
                return GC.GetAllocatedBytesForCurrentThread() - before;
            }
            Garbage();
            Check(Garbage() == 0);
            Check(meshes.Solid.VertexCount > 100 && meshes.Solid.Indices.ToArray().Max() == meshes.Solid.VertexCount - 1);
        }

        private static Streamer Small(World world, string? save = null) =>
            new Streamer(world, new StreamerOptions { Radius = (1, 1, 1), SavePath = save });
    }
}
