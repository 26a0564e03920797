using System;
using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>Where a ray has met a voxel.</summary>
    public readonly struct Hit
    {
        internal Hit(VsHit raw) =>
            (At, Normal, Word, Distance) = (Int3.Of(raw.at), Int3.Of(raw.normal), new Word(raw.word), raw.distance);

        /// <summary>The voxel.</summary>
        public Int3 At { get; }

        /// <summary>Out of the face that was met, so <c>At + Normal</c> is where to build. It is 0 if the ray starts inside.</summary>
        public Int3 Normal { get; }

        /// <summary>The voxel's word.</summary>
        public Word Word { get; }

        /// <summary>How far from the origin, in voxels.</summary>
        public double Distance { get; }
    }

    public sealed unsafe partial class Streamer
    {
        /// <summary>The word of a voxel, or null if its chunk is not loaded. A coarse chunk gives its sample at or below.</summary>
        public Word? Get(Int3 at)
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            uint word;
            int status = Native.vs_streamer_get(streamer.Pointer, at.Raw, &word);
            if (status == Native.VS_NOT_LOADED)
            {
                return null;
            }
            Check(status);
            return new Word(word);
        }

        /// <summary>Edits a voxel, which the next update reports. It throws if no loaded chunk has a sample there.</summary>
        public void Set(Int3 at, Word word)
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            Check(Native.vs_streamer_set(streamer.Pointer, at.Raw, word.Bits));
        }

        /// <summary>Copies a chunk's words, and tells which samples they are. The cube of the chunk size is always enough.</summary>
        public Samples ReadChunk(Int3 chunk, Span<Word> words)
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            Samples samples;
            fixed (Word* start = words)
            {
                Check(Native.vs_streamer_read(streamer.Pointer, chunk.Raw, (VsSamples*)&samples, (uint*)start, (nuint)words.Length));
            }
            return samples;
        }

        /// <summary>
        /// The first solid voxel on a ray, or null. The ray passes liquid and the gaps of shapes such as stairs, and
        /// ends where full detail does. The voxel 0,0,0 fills the cube from there to 1,1,1.
        /// </summary>
        public Hit? Cast((double X, double Y, double Z) origin, (double X, double Y, double Z) direction, double reach)
        {
            using Lease<VsStreamer> streamer = Handle.Lend();
            double* ray = stackalloc double[] { origin.X, origin.Y, origin.Z, direction.X, direction.Y, direction.Z };
            var hit = new VsHit { struct_size = (nuint)sizeof(VsHit) };
            Check(Native.vs_streamer_cast(streamer.Pointer, ray, ray + 3, reach, &hit));
            return hit.has_hit == 0 ? null : new Hit(hit);
        }
    }
}
