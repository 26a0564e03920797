using System;
using System.Collections.Generic;
using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>What a streamer keeps.</summary>
    public sealed class StreamerOptions
    {
        /// <summary>How many chunks a view reaches from the viewer's, on each axis. The outermost cannot be meshed.</summary>
        public Int3 Radius { get; set; } = new Int3(6, 3, 6);

        /// <summary>The side of a chunk: a power of two up to 256.</summary>
        public int ChunkSize { get; set; } = 32;

        /// <summary>How many chunks full detail reaches. Each doubling beyond is one level coarser. 0 is 4.</summary>
        public int FullDetail { get; set; } = 4;

        /// <summary>Whether coarse chunks have the far look, in which grass, roofs and woods keep their colours.</summary>
        public bool Far { get; set; }

        /// <summary>The save file, which is made if there is none. With null, edits are kept in memory.</summary>
        public string? SavePath { get; set; }
    }

    /// <summary>Keeps the chunks around any number of viewers, with their edits. Calls on one streamer take turns.</summary>
    public sealed unsafe partial class Streamer : IDisposable
    {
        private readonly Update update = new Update();
        private readonly Sight sight = new Sight();
        private readonly bool hasSave;

        /// <summary>Makes a streamer, and opens its save.</summary>
        public Streamer(World world, StreamerOptions? options = null)
        {
            options ??= new StreamerOptions();
            using var pins = new Pins();
            using Lease<VsWorld> source = Checked.Given(world, nameof(world)).Handle.Lend();
            var raw = new VsStreamerOptions
            {
                struct_size = (nuint)sizeof(VsStreamerOptions),
                save_path = pins.Text(options.SavePath),
                chunk_size = Checked.Count(options.ChunkSize, nameof(options.ChunkSize)),
                full_detail = Checked.Count(options.FullDetail, nameof(options.FullDetail)),
                far_look = options.Far ? 1u : 0u,
            };
            WriteRadius(options.Radius, raw.radius);
            Callbacks? callbacks = world.Handle.Callbacks;
            Handle = new StreamerHandle(Failure.Check(Native.vs_streamer_new(source.Pointer, &raw), callbacks), callbacks);
            hasSave = raw.save_path != null;

            using Lease<VsStreamer> streamer = Handle.Lend();
            VsStreamerInfo* info = Check(Native.vs_streamer_info(streamer.Pointer));
            (ChunkSize, MaxMessageBytes) = ((int)info->chunk_size, checked((int)info->max_message_bytes));
            MissingMaterials = MaterialInfo.List(info->missing_materials, info->missing_material_count);
        }

        /// <summary>The side of a chunk.</summary>
        public int ChunkSize { get; }

        /// <summary>Whether every view is complete, and no chunk is being made.</summary>
        public bool IsSettled => Has(Native.VS_STATE_SETTLED);

        internal StreamerHandle Handle { get; }

        /// <summary>
        /// Moves the viewers, takes in finished chunks, and starts at most <paramref name="budget"/> more. Call it once
        /// a frame: it never waits for a chunk. A viewer that is left out has gone. If it throws, no edit is lost.
        /// </summary>
        /// <returns>The same object each time, which holds until the next update.</returns>
        public Update Update(ReadOnlySpan<Viewer> viewers, int budget = 64)
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            lock (update)
            {
                fixed (Viewer* start = &Read.First(viewers))
                {
                    return update.Copy(Check(Native.vs_streamer_update(
                        streamer.Pointer, (VsViewer*)start, (nuint)viewers.Length, Checked.Count(budget, nameof(budget)))));
                }
            }
        }

        /// <summary>Updates for a lone viewer, whose id is 0.</summary>
        public Update Update(Int3 viewer, int budget = 64) => Update(stackalloc Viewer[] { new Viewer(0, viewer) }, budget);

        /// <summary>Reports what failed updates have not, as if it were an update. So a game can go on with a full disk.</summary>
        public Update TakeUpdate()
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            lock (update)
            {
                return update.Copy(Check(Native.vs_streamer_take_update(streamer.Pointer)));
            }
        }

        /// <summary>How one viewer's view moved in the last update.</summary>
        /// <returns>The same object each time, which holds until the next call.</returns>
        public Sight SightOf(ulong viewer)
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            lock (sight)
            {
                return sight.Copy(Check(Native.vs_streamer_sight(streamer.Pointer, viewer)));
            }
        }

        /// <summary>Whether a viewer has a chunk in view, loaded or not.</summary>
        public bool Sees(ulong viewer, Int3 chunk)
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            uint sees;
            Check(Native.vs_streamer_sees(streamer.Pointer, viewer, chunk.Raw, &sees));
            return sees != 0;
        }

        /// <summary>Gives a viewer a smaller view than the streamer's, until it has gone. A full detail of 0 is 4.</summary>
        public void SetView(ulong viewer, Int3 radius, int fullDetail = 4)
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            uint* raw = stackalloc uint[3];
            WriteRadius(radius, raw);
            Check(Native.vs_streamer_set_view(streamer.Pointer, viewer, raw, Checked.Count(fullDetail, nameof(fullDetail))));
        }

        /// <summary>
        /// Saves the edits if there is a save, and frees the streamer. It throws if they could not be saved; to be able
        /// to try again, call <see cref="Save"/> first.
        /// </summary>
        public void Dispose()
        {
            using (Handle)
            {
                if (hasSave && !Handle.IsClosed)
                {
                    Save(wait: true);
                }
            }
        }

        private static void WriteRadius(Int3 radius, uint* raw)
        {
            raw[0] = Checked.Count(radius.X, nameof(radius));
            raw[1] = Checked.Count(radius.Y, nameof(radius));
            raw[2] = Checked.Count(radius.Z, nameof(radius));
        }

        private bool Has(uint flag)
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            uint flags;
            Check(Native.vs_streamer_state(streamer.Pointer, &flags));
            return (flags & flag) != 0;
        }

        private void Check(int status) => Failure.Check(status, Handle.Callbacks);

        private T* Check<T>(T* result)
            where T : unmanaged => Failure.Check(result, Handle.Callbacks);
    }
}
