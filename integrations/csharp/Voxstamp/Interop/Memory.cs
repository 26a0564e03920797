using System;
using System.Collections.Generic;
using System.Runtime.InteropServices;
using System.Text;

namespace Voxstamp.Interop
{
    /// <summary>Holds arrays and text still during one call.</summary>
    internal sealed unsafe class Pins : IDisposable
    {
        private static readonly UTF8Encoding Strict = new UTF8Encoding(false, throwOnInvalidBytes: true);
        private readonly List<GCHandle> held = new List<GCHandle>();

        public void Dispose() => held.ForEach(pin => pin.Free());

        internal T* Array<T>(params T[] values)
            where T : unmanaged
        {
            var pin = GCHandle.Alloc(values, GCHandleType.Pinned);
            held.Add(pin);
            return (T*)pin.AddrOfPinnedObject();
        }

        internal byte* Text(string? text)
        {
            if (text != null && text.Contains('\0'))
            {
                throw new ArgumentException("text has a zero character, at which the library would end it; remove that");
            }
            return text == null ? null : Array(Strict.GetBytes(text + "\0"));
        }
    }

    /// <summary>A copy of a native array, whose room is used again.</summary>
    internal sealed unsafe class Reused<T>
        where T : unmanaged
    {
        private T[] room = Array.Empty<T>();
        private int count;

        internal ReadOnlySpan<T> Span => new ReadOnlySpan<T>(room, 0, count);

        internal void Copy(void* items, nuint length)
        {
            int needed = checked((int)length);
            if (needed > room.Length)
            {
                room = new T[Math.Max(needed, 2 * room.Length)];
            }
            new ReadOnlySpan<T>(items, needed).CopyTo(room);
            count = needed;
        }
    }

    /// <summary>Copies what the library owns into managed objects.</summary>
    internal static unsafe class Read
    {
        internal delegate TResult Item<TRaw, TResult>(TRaw* raw)
            where TRaw : unmanaged;

        /// <summary>What to pin. Debian's Mono cannot pin a read-only span itself, since its method has another signature.</summary>
        internal static ref T First<T>(ReadOnlySpan<T> span) => ref MemoryMarshal.GetReference(span);

        internal static string Text(byte* text) => Marshal.PtrToStringUTF8((IntPtr)text);

        internal static T[] Array<T>(void* items, nuint count)
            where T : unmanaged => new ReadOnlySpan<T>(items, checked((int)count)).ToArray();

        internal static TResult[] List<TRaw, TResult>(TRaw** items, nuint count, Item<TRaw, TResult> read)
            where TRaw : unmanaged
        {
            var list = new TResult[count];
            for (int i = 0; i < list.Length; i++)
            {
                list[i] = read(items[i]);
            }
            return list;
        }

        internal static string[] Texts(byte** items, nuint count) => List<byte, string>(items, count, Text);
    }
}
