using System;
using System.Collections.Generic;
using Voxstamp.Interop;

namespace Voxstamp
{
    public sealed unsafe partial class Streamer
    {
        /// <summary>The most bytes that the edits of one chunk can take. Refuse a longer message before reading it.</summary>
        public int MaxMessageBytes { get; }

        /// <summary>
        /// A number that two streamers share if they have the same world and chunk size. Compare it when a player
        /// joins. It may differ between releases.
        /// </summary>
        public ulong Digest()
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            ulong digest;
            Check(Native.vs_streamer_digest(streamer.Pointer, &digest));
            return digest;
        }

        /// <summary>
        /// What a server must send after the last update: new edits to all who see them, and all edits of a chunk to
        /// whoever meets it.
        /// </summary>
        public IReadOnlyList<Message> Notices()
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            return Message.Take(Check(Native.vs_streamer_notices(streamer.Pointer)));
        }

        /// <summary>What a client sends: a message for each chunk that the edits lie in. It changes nothing.</summary>
        public IReadOnlyList<Message> Draft(ReadOnlySpan<Edit> edits)
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            fixed (Edit* start = &Read.First(edits))
            {
                return Message.Take(Check(Native.vs_streamer_draft(streamer.Pointer, (VsEdit*)start, (nuint)edits.Length)));
            }
        }

        /// <summary>
        /// Makes the edits of one message, whether or not their chunk is loaded. Applying twice is harmless. The bytes
        /// need not be trusted: bad ones throw with <see cref="Status.BadEdits"/> and change nothing.
        /// </summary>
        public void Apply(ReadOnlySpan<byte> bytes)
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            fixed (byte* start = &Read.First(bytes))
            {
                Check(Native.vs_streamer_apply(streamer.Pointer, start, (nuint)bytes.Length));
            }
        }
    }
}
