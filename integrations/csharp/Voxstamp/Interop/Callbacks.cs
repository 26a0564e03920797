using System;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using System.Threading;

namespace Voxstamp.Interop
{
    /// <summary>
    /// The way back from the library to one world's terrain and files. No exception may cross native code, so each
    /// is kept here under a code, which the library hands to the thread whose call failed.
    /// </summary>
    internal sealed unsafe class Callbacks
    {
        /// <summary>Above every status of the library.</summary>
        private const int FirstCode = 1000;

        // Static, so that they are never collected, and so that a compiler that works ahead of time accepts them.
        private static readonly ReadCall ReadTarget = OnRead;
        private static readonly ColumnsCall ColumnsTarget = OnColumns;
        private static readonly FillCall FillTarget = OnFill;

        private readonly ExceptionDispatchInfo?[] thrown = new ExceptionDispatchInfo?[256];
        private readonly CustomTerrain? terrain;
        private readonly Func<string, byte[]?>? readFile;
        private GCHandle self;
        private int throws;
        private int users = 1;

        internal Callbacks(CustomTerrain? terrain, Func<string, byte[]?>? readFile)
        {
            (this.terrain, this.readFile) = (terrain, readFile);
            self = GCHandle.Alloc(this);
        }

        [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
        private delegate int ReadCall(IntPtr user, byte* path, VsFile* file);

        [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
        private delegate int ColumnsCall(IntPtr user, void* places, void* columns, UIntPtr count);

        [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
        private delegate int FillCall(IntPtr user, void* samples, void* words, UIntPtr count);

        internal static void* ReadPointer => (void*)Marshal.GetFunctionPointerForDelegate(ReadTarget);

        internal static void* ColumnsPointer => (void*)Marshal.GetFunctionPointerForDelegate(ColumnsTarget);

        internal static void* FillPointer => (void*)Marshal.GetFunctionPointerForDelegate(FillTarget);

        internal void* User => (void*)GCHandle.ToIntPtr(self);

        internal void Retain() => Interlocked.Increment(ref users);

        internal void Release()
        {
            if (Interlocked.Decrement(ref users) == 0)
            {
                self.Free();
            }
        }

        /// <summary>Throws the exception that has this code, with its own stack, if there is one.</summary>
        internal void Rethrow(int code)
        {
            if (code >= FirstCode)
            {
                Volatile.Read(ref thrown[code - FirstCode])?.Throw();
            }
        }

        private static Callbacks Of(IntPtr user) => (Callbacks)GCHandle.FromIntPtr(user).Target;

        [MonoPInvokeCallback(typeof(ReadCall))]
        private static int OnRead(IntPtr user, byte* path, VsFile* file)
        {
            try
            {
                byte[]? bytes = Of(user).readFile!(Read.Text(path));
                fixed (byte* start = bytes)
                {
                    return bytes == null ? Native.VS_NOT_FOUND : Native.vs_file_write(file, start, (nuint)bytes.Length);
                }
            }
            catch (Exception exception)
            {
                return Of(user).Keep(exception);
            }
        }

        [MonoPInvokeCallback(typeof(ColumnsCall))]
        private static int OnColumns(IntPtr user, void* places, void* columns, UIntPtr count)
        {
            try
            {
                int length = checked((int)count);
                Of(user).terrain!.Columns(new ReadOnlySpan<ColumnPos>(places, length), new Span<Column>(columns, length));
                return Native.VS_OK;
            }
            catch (Exception exception)
            {
                return Of(user).Keep(exception);
            }
        }

        [MonoPInvokeCallback(typeof(FillCall))]
        private static int OnFill(IntPtr user, void* samples, void* words, UIntPtr count)
        {
            try
            {
                Of(user).terrain!.Fill(*(Samples*)samples, new Span<Word>(words, checked((int)count)));
                return Native.VS_OK;
            }
            catch (Exception exception)
            {
                return Of(user).Keep(exception);
            }
        }

        private int Keep(Exception exception)
        {
            int slot = (int)((uint)Interlocked.Increment(ref throws) % thrown.Length);
            Volatile.Write(ref thrown[slot], ExceptionDispatchInfo.Capture(exception));
            return FirstCode + slot;
        }
    }

    /// <summary>Marks a method that native code calls. Mono and Unity's IL2CPP know it by its name alone.</summary>
    [AttributeUsage(AttributeTargets.Method)]
    internal sealed class MonoPInvokeCallbackAttribute : Attribute
    {
        internal MonoPInvokeCallbackAttribute(Type type) => Type = type;

        internal Type Type { get; }
    }
}
