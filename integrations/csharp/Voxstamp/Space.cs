using System;
using System.Runtime.InteropServices;
using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>A voxel, a chunk, a size or a direction. Axes are right-handed.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly struct Int3 : IEquatable<Int3>
    {
        /// <summary>Makes one from its parts. A tuple converts too.</summary>
        public Int3(int x, int y, int z) => (X, Y, Z) = (x, y, z);

        /// <summary>East.</summary>
        public int X { get; }

        /// <summary>Up.</summary>
        public int Y { get; }

        /// <summary>South.</summary>
        public int Z { get; }

        internal VsPos Raw => new VsPos { x = X, y = Y, z = Z };

        /// <summary>Converts a tuple.</summary>
        public static implicit operator Int3((int X, int Y, int Z) parts) => new Int3(parts.X, parts.Y, parts.Z);

        /// <summary>Adds each part.</summary>
        public static Int3 operator +(Int3 a, Int3 b) => new Int3(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

        /// <summary>Subtracts each part.</summary>
        public static Int3 operator -(Int3 a, Int3 b) => new Int3(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

        /// <summary>Scales each part.</summary>
        public static Int3 operator *(Int3 a, int scale) => new Int3(a.X * scale, a.Y * scale, a.Z * scale);

        /// <summary>Whether all parts are equal.</summary>
        public static bool operator ==(Int3 a, Int3 b) => a.Equals(b);

        /// <summary>Whether a part differs.</summary>
        public static bool operator !=(Int3 a, Int3 b) => !a.Equals(b);

        /// <summary>Takes it apart.</summary>
        public void Deconstruct(out int x, out int y, out int z) => (x, y, z) = (X, Y, Z);

        /// <inheritdoc/>
        public bool Equals(Int3 other) => X == other.X && Y == other.Y && Z == other.Z;

        /// <inheritdoc/>
        public override bool Equals(object? obj) => obj is Int3 other && Equals(other);

        /// <inheritdoc/>
        public override int GetHashCode() => HashCode.Combine(X, Y, Z);

        /// <inheritdoc/>
        public override string ToString() => FormattableString.Invariant($"{X},{Y},{Z}");

        internal static Int3 Of(VsPos raw) => new Int3(raw.x, raw.y, raw.z);
    }

    /// <summary>A box of voxels.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly struct Box
    {
        /// <summary>Makes a box. No side may be negative.</summary>
        public Box(Int3 min, Int3 size)
        {
            if ((size.X | size.Y | size.Z) < 0)
            {
                throw new ArgumentOutOfRangeException(nameof(size), size, "a side is negative; give 0 or more");
            }
            (Min, Size) = (min, size);
        }

        /// <summary>The lowest corner.</summary>
        public Int3 Min { get; }

        /// <summary>The number of voxels along each axis.</summary>
        public Int3 Size { get; }

        /// <summary>The voxels that it has at a detail level: those whose coordinates divide by 2 to that power.</summary>
        public unsafe Samples SamplesAt(int lod)
        {
            Box box = this;
            Samples samples;
            Failure.Check(Native.vs_box_samples(MinOf(&box), SizeOf(&box), Checked.Count(lod, nameof(lod)), (VsSamples*)&samples));
            return samples;
        }

        /// <inheritdoc/>
        public override string ToString() => $"{Min} of size {Size}";

        // The library takes a box as two arrays of three numbers, which is how this struct lies in memory.
        internal static unsafe int* MinOf(Box* box) => (int*)box;

        internal static unsafe uint* SizeOf(Box* box) => (uint*)box + 3;

        internal static unsafe Box Of(int* min, uint* size) => new Box(*(Int3*)min, *(Int3*)size);
    }

    /// <summary>The voxels of a box at a detail level, and the order of their words.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly struct Samples
    {
        /// <summary>The lowest sample.</summary>
        public Int3 First { get; }

        /// <summary>The number of samples along each axis.</summary>
        public Int3 Shape { get; }

        /// <summary>The distance between samples: 2 to the power of <see cref="Lod"/>.</summary>
        public int Step { get; }

        /// <summary>The detail level.</summary>
        public int Lod { get; }

        /// <summary>The number of words. It throws if no array can hold them.</summary>
        public int Count => checked(Shape.X * Shape.Y * Shape.Z);

        /// <summary>The index of the word of the sample x, y, z.</summary>
        public int IndexOf(int x, int y, int z) => (((x * Shape.Y) + y) * Shape.Z) + z;

        /// <summary>The voxel of the sample x, y, z.</summary>
        public Int3 VoxelOf(int x, int y, int z) => First + (new Int3(x, y, z) * Step);
    }
}
