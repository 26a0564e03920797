using System;
using System.Runtime.InteropServices;

namespace Voxstamp
{
    /// <summary>One voxel in 32 bits: a material, and how much of it is solid and how much liquid.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly struct Word : IEquatable<Word>
    {
        /// <summary>The word with these bits.</summary>
        public Word(uint bits) => Bits = bits;

        /// <summary>Dry air. It is not <c>default</c>.</summary>
        public static Word Air => new Word(0xFF00);

        /// <summary>From the top: 1 bit for edited, 15 of material, 8 of viscosity and 8 of density.</summary>
        public uint Bits { get; }

        /// <summary>The id of its material.</summary>
        public int Material => (int)((Bits >> 16) & 0x7FFF);

        /// <summary>The solid amount, from 0 to 255.</summary>
        public int Solid => (int)((((Bits & 0xFF) * ((Bits >> 8) & 0xFF)) + 127) / 255);

        /// <summary>Whether it was edited. Generation never sets this.</summary>
        public bool IsEdited => Bits >> 31 != 0;

        /// <summary>Whether the bits are equal.</summary>
        public static bool operator ==(Word a, Word b) => a.Bits == b.Bits;

        /// <summary>Whether the bits differ.</summary>
        public static bool operator !=(Word a, Word b) => a.Bits != b.Bits;

        /// <summary>A solid amount, of which 255 is a full voxel, and air for the rest. The material comes first.</summary>
        public static Word Dry(int material, byte solid = 255) => new Word(Shifted(material) | 0xFF00 | solid);

        /// <summary>A solid amount, and liquid for the rest. Plain water has the amount 0. The material comes first.</summary>
        public static Word Flooded(int material, byte solid = 0) => new Word(Shifted(material) | ((uint)solid << 8) | 0xFF);

        /// <summary>Whether it is solid at a world's <see cref="World.Iso"/>.</summary>
        public bool IsSolid(int iso) => Solid >= iso;

        /// <summary>Whether it is liquid at a world's <see cref="World.Iso"/>.</summary>
        public bool IsLiquid(int iso) => Solid < iso && (Bits & 0xFF) >= iso;

        /// <inheritdoc/>
        public bool Equals(Word other) => Bits == other.Bits;

        /// <inheritdoc/>
        public override bool Equals(object? obj) => obj is Word other && Equals(other);

        /// <inheritdoc/>
        public override int GetHashCode() => (int)Bits;

        /// <inheritdoc/>
        public override string ToString() => FormattableString.Invariant($"0x{Bits:X8}");

        private static uint Shifted(int material) => (uint)material <= 0x7FFF
            ? (uint)material << 16
            : throw new ArgumentOutOfRangeException(nameof(material), material, "give an id from 0 to 32767");
    }
}
