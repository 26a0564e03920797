using System;
using System.Runtime.InteropServices;

namespace Voxstamp.Interop
{
    /// <summary>Owns a native object, which is freed once, and never while a call uses it.</summary>
    internal abstract unsafe class Handle<T> : SafeHandle
        where T : unmanaged
    {
        protected Handle(T* pointer)
            : base(IntPtr.Zero, ownsHandle: true) => SetHandle((IntPtr)pointer);

        public override bool IsInvalid => handle == IntPtr.Zero;

        /// <summary>Keeps the object alive until the lease is disposed. It throws if the object is gone.</summary>
        internal Lease<T> Lend() => new Lease<T>(this);
    }

    /// <summary>The use of a native object during one call.</summary>
    internal readonly unsafe ref struct Lease<T>
        where T : unmanaged
    {
        private readonly Handle<T> owner;

        internal Lease(Handle<T> owner)
        {
            bool added = false;
            owner.DangerousAddRef(ref added);
            this.owner = owner;
        }

        internal T* Pointer => (T*)owner.DangerousGetHandle();

        public void Dispose() => owner.DangerousRelease();
    }

    internal sealed unsafe class WorldHandle : Handle<VsWorld>
    {
        internal WorldHandle(VsWorld* pointer, Callbacks? callbacks)
            : base(pointer) => Callbacks = callbacks;

        internal Callbacks? Callbacks { get; }

        protected override bool ReleaseHandle()
        {
            Native.vs_world_free((VsWorld*)handle);
            Callbacks?.Release();
            return true;
        }
    }

    internal sealed unsafe class MesherHandle : Handle<VsMesher>
    {
        internal MesherHandle(VsMesher* pointer)
            : base(pointer)
        {
        }

        protected override bool ReleaseHandle()
        {
            Native.vs_mesher_free((VsMesher*)handle);
            return true;
        }
    }

    internal sealed unsafe class StreamerHandle : Handle<VsStreamer>
    {
        internal StreamerHandle(VsStreamer* pointer, Callbacks? callbacks)
            : base(pointer)
        {
            // Its workers call the world's terrain, even after the world is disposed.
            Callbacks = callbacks;
            callbacks?.Retain();
        }

        internal Callbacks? Callbacks { get; }

        protected override bool ReleaseHandle()
        {
            int status = Native.vs_streamer_free((VsStreamer*)handle);
            Callbacks?.Release();
            return status == Native.VS_OK;
        }
    }
}
