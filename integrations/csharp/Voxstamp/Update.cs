using System;
using System.Runtime.InteropServices;
using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>A player, or anything else around which chunks are kept.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly struct Viewer
    {
        /// <summary>Makes one from its parts.</summary>
        public Viewer(ulong id, Int3 at) => (Id, At) = (id, at);

        /// <summary>A number of your choice. Give a player who connects again a new one.</summary>
        public ulong Id { get; }

        /// <summary>Its voxel.</summary>
        public Int3 At { get; }
    }

    /// <summary>
    /// What has happened since the last update. Handle the lists in their order. A chunk's position is its lowest
    /// voxel over the chunk size.
    /// </summary>
    public sealed class Update
    {
        private readonly Reused<Int3> evicted = new Reused<Int3>();
        private readonly Reused<Int3> loaded = new Reused<Int3>();
        private readonly Reused<Int3> changed = new Reused<Int3>();
        private readonly Reused<Int3> toMesh = new Reused<Int3>();

        internal Update()
        {
        }

        /// <summary>The chunks that left.</summary>
        public ReadOnlySpan<Int3> Evicted => evicted.Span;

        /// <summary>The chunks that arrived.</summary>
        public ReadOnlySpan<Int3> Loaded => loaded.Span;

        /// <summary>The chunks that were edited, or got another detail level.</summary>
        public ReadOnlySpan<Int3> Changed => changed.Span;

        /// <summary>The chunks that have all 26 neighbours, and arrived or changed or have one that did.</summary>
        public ReadOnlySpan<Int3> ToMesh => toMesh.Span;

        internal unsafe Update Copy(VsUpdate* raw)
        {
            evicted.Copy(raw->evicted.items, raw->evicted.count);
            loaded.Copy(raw->loaded.items, raw->loaded.count);
            changed.Copy(raw->changed.items, raw->changed.count);
            toMesh.Copy(raw->to_mesh.items, raw->to_mesh.count);
            return this;
        }
    }

    /// <summary>How a viewer's view moved in the last update. It follows the viewer at once, before the chunks load.</summary>
    public sealed class Sight
    {
        private readonly Reused<Int3> left = new Reused<Int3>();
        private readonly Reused<Int3> entered = new Reused<Int3>();

        internal Sight()
        {
        }

        /// <summary>The chunks that went out of it. They stay loaded while another viewer sees them.</summary>
        public ReadOnlySpan<Int3> Left => left.Span;

        /// <summary>The chunks that came into it.</summary>
        public ReadOnlySpan<Int3> Entered => entered.Span;

        internal unsafe Sight Copy(VsSight* raw)
        {
            left.Copy(raw->left.items, raw->left.count);
            entered.Copy(raw->entered.items, raw->entered.count);
            return this;
        }
    }
}
