using System;
using System.Collections.Generic;
using System.Linq;
using Voxstamp.Interop;

namespace Voxstamp
{
    public sealed unsafe partial class Streamer
    {
        /// <summary>The materials that the save has used and the world lacks. Each has a free id for this run.</summary>
        public IReadOnlyList<MaterialInfo> MissingMaterials { get; }

        /// <summary>Whether all that was saved is on the disk, or there is no save.</summary>
        public bool IsFlushed => Has(Native.VS_STATE_FLUSHED);

        /// <summary>Whether the save was made with another definition of the world, until <see cref="AcceptWorld"/>.</summary>
        public bool HasWorldChanged => Has(Native.VS_STATE_WORLD_CHANGED);

        /// <summary>
        /// Hands every edit to the save, whose own thread writes it. Call it now and then, since edits in view reach
        /// the save no other way.
        /// </summary>
        /// <param name="wait">Whether to return only once all is on the disk.</param>
        public void Save(bool wait = false)
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            Check(Native.vs_streamer_save(streamer.Pointer, wait ? 1u : 0u));
        }

        /// <summary>Makes the streamer's world the save's own.</summary>
        public void AcceptWorld()
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            Check(Native.vs_streamer_accept_world(streamer.Pointer));
        }

        /// <summary>
        /// Keeps bytes of the game's own in the save. Key and bytes have at most 1 MiB, and keys that start with
        /// <c>voxstamp/</c> are the library's.
        /// </summary>
        public void SetRecord(string key, ReadOnlySpan<byte> bytes)
        {
            using var pins = new Pins();
            using Lease<VsStreamer> streamer = Handle.Lend();
            fixed (byte* start = &Read.First(bytes))
            {
                Check(Native.vs_streamer_set_record(streamer.Pointer, pins.Text(Checked.Given(key, nameof(key))), start, (nuint)bytes.Length));
            }
        }

        /// <summary>Removes a record, if there is one.</summary>
        public void RemoveRecord(string key)
        {
            using var pins = new Pins();
            using Lease<VsStreamer> streamer = Handle.Lend();
            Check(Native.vs_streamer_remove_record(streamer.Pointer, pins.Text(Checked.Given(key, nameof(key)))));
        }

        /// <summary>The records whose keys start with some text.</summary>
        public IReadOnlyDictionary<string, byte[]> Records(string prefix = "")
        {
            using var pins = new Pins();
            using Lease<VsStreamer> streamer = Handle.Lend();
            VsRecords* list = Check(Native.vs_streamer_records(streamer.Pointer, pins.Text(Checked.Given(prefix, nameof(prefix)))));
            try
            {
                return Read
                    .List<VsRecord, (string Key, byte[] Bytes)>(
                        list->items, list->count, raw => (Read.Text(raw->key), Read.Array<byte>(raw->bytes, raw->byte_count)))
                    .ToDictionary(record => record.Key, record => record.Bytes);
            }
            finally
            {
                Native.vs_records_free(list);
            }
        }

        /// <summary>The markers that nobody has met, in the chunks at full detail. Each comes in every call until it is met.</summary>
        public IReadOnlyList<Marker> Unmet()
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            return Marker.Take(Check(Native.vs_streamer_unmet(streamer.Pointer)));
        }

        /// <summary>
        /// Notes that a marker of the last <see cref="Unmet"/> was met, for good if there is a save. Save what it
        /// spawned first, and a crash can repeat a marker but cannot lose one.
        /// </summary>
        public void Meet(Marker marker)
        {
            string key = Checked.Given(marker, nameof(marker)).Key
                ?? throw new ArgumentException("this marker has no key; give one that Unmet returned", nameof(marker));
            using var pins = new Pins();
            using Lease<VsStreamer> streamer = Handle.Lend();
            Check(Native.vs_streamer_meet(streamer.Pointer, pins.Text(key)));
        }
    }
}
