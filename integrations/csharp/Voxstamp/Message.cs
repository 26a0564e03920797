using System;
using System.Collections.Generic;
using System.Runtime.InteropServices;
using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>A voxel and its new word.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly struct Edit
    {
        /// <summary>Makes one from its parts.</summary>
        public Edit(Int3 at, Word word) => (At, Word) = (at, word);

        /// <summary>The voxel.</summary>
        public Int3 At { get; }

        /// <summary>The word.</summary>
        public Word Word { get; }
    }

    /// <summary>Some edits of one chunk, ready to send.</summary>
    public sealed class Message
    {
        private unsafe Message(VsMessage* raw)
        {
            Bytes = Read.Array<byte>(raw->bytes, raw->byte_count);
            Viewers = Read.Array<ulong>(raw->viewers, raw->viewer_count);
            Chunk = Int3.Of(raw->chunk);
        }

        /// <summary>What to send. They are the same on every platform, and later releases read them.</summary>
        public ReadOnlyMemory<byte> Bytes { get; }

        /// <summary>From <see cref="Streamer.Notices"/>, the viewers who lack these edits.</summary>
        public IReadOnlyList<ulong> Viewers { get; }

        /// <summary>The chunk.</summary>
        public Int3 Chunk { get; }

        /// <summary>The chunk of some received bytes and their number of edits, for a server to judge.</summary>
        public static unsafe (Int3 Chunk, int Count) Peek(ReadOnlySpan<byte> bytes)
        {
            VsPos chunk;
            nuint count;
            fixed (byte* start = &Read.First(bytes))
            {
                Failure.Check(Native.vs_message_peek(start, (nuint)bytes.Length, &chunk, &count));
            }
            return (Int3.Of(chunk), checked((int)count));
        }

        /// <summary>The edits in some received bytes. A few bytes can hold a whole chunk, so peek first.</summary>
        public static unsafe Edit[] Edits(ReadOnlySpan<byte> bytes)
        {
            var edits = new Edit[Peek(bytes).Count];
            fixed (byte* start = &Read.First(bytes))
            fixed (Edit* room = edits)
            {
                Failure.Check(Native.vs_message_read(start, (nuint)bytes.Length, (VsEdit*)room, (nuint)edits.Length));
            }
            return edits;
        }

        /// <summary>Copies a list and frees it.</summary>
        internal static unsafe Message[] Take(VsMessages* list)
        {
            try
            {
                return list->count == 0
                    ? Array.Empty<Message>()
                    : Read.List<VsMessage, Message>(list->items, list->count, raw => new Message(raw));
            }
            finally
            {
                Native.vs_messages_free(list);
            }
        }
    }
}
