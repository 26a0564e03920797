using System.Collections.Generic;
using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>What an instance has if it is a road.</summary>
    public sealed class Road
    {
        internal unsafe Road(VsRoad* raw)
        {
            (From, To, Width) = (raw->from, raw->to, (int)raw->width);
            Path = System.Array.ConvertAll(Read.Array<VsPos>(raw->path, raw->path_count), Int3.Of);
            Spans = Read.List<VsRoadSpan, RoadSpan>(raw->spans, raw->span_count, span => new RoadSpan(span));
        }

        /// <summary>The id of the instance at which it begins.</summary>
        public ulong From { get; }

        /// <summary>The id of the instance at which it ends.</summary>
        public ulong To { get; }

        /// <summary>Its width in voxels.</summary>
        public int Width { get; }

        /// <summary>Each voxel in which a walker's feet are, along its middle. Each column shares a side with the next.</summary>
        public IReadOnlyList<Int3> Path { get; }

        /// <summary>Its bridges and tunnels, in the order of the path.</summary>
        public IReadOnlyList<RoadSpan> Spans { get; }
    }

    /// <summary>What takes a road off the land. Later releases may add kinds.</summary>
    public enum SpanKind
    {
        /// <summary>A deck with rails, on piers.</summary>
        Bridge,

        /// <summary>A lined and dry passage.</summary>
        Tunnel,
    }

    /// <summary>A bridge or a tunnel.</summary>
    public sealed class RoadSpan
    {
        internal unsafe RoadSpan(VsRoadSpan* raw) => (Kind, First, Last) = ((SpanKind)raw->kind, (int)raw->first, (int)raw->last);

        /// <summary>Whether it is a bridge or a tunnel.</summary>
        public SpanKind Kind { get; }

        /// <summary>Its first index in the road's path.</summary>
        public int First { get; }

        /// <summary>Its last index there.</summary>
        public int Last { get; }
    }
}
