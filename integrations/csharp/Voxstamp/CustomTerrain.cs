using System;
using System.Collections.Generic;
using System.Linq;
using System.Runtime.InteropServices;
using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>Where a column stands.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly struct ColumnPos
    {
        /// <summary>Makes one from its parts.</summary>
        public ColumnPos(int x, int z) => (X, Z) = (x, z);

        /// <summary>East.</summary>
        public int X { get; }

        /// <summary>South.</summary>
        public int Z { get; }
    }

    /// <summary>The top of a column of terrain.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly struct Column
    {
        /// <summary>Makes one from its parts.</summary>
        public Column(int top, int soilDepth = 0, int waterDepth = 0, int biome = 0)
        {
            Top = top;
            SoilDepth = (int)Checked.Count(soilDepth, nameof(soilDepth));
            WaterDepth = (int)Checked.Count(waterDepth, nameof(waterDepth));
            Biome = (int)Checked.Count(biome, nameof(biome));
        }

        /// <summary>The height of the highest solid voxel.</summary>
        public int Top { get; }

        /// <summary>How many voxels of soil lie on the rock.</summary>
        public int SoilDepth { get; }

        /// <summary>How many voxels of water lie on the top.</summary>
        public int WaterDepth { get; }

        /// <summary>An index into the terrain's biomes, or 0 if it has none.</summary>
        public int Biome { get; }
    }

    /// <summary>
    /// The game's own land. Each answer must depend only on the position, and the two methods must agree. They run
    /// on several threads at once, and must not call a streamer or a mesher. What they throw comes out of the call
    /// that needed them.
    /// </summary>
    public abstract class CustomTerrain
    {
        /// <summary>
        /// Every material in its words but air, with an id from 1 to 32767 and a colour as 0xRRGGBB. Structures keep
        /// off these ids, and share those of the same name. The one named <c>water</c> fills what is carved under water.
        /// </summary>
        public abstract IReadOnlyList<(string Name, int Id, int Color)> Materials { get; }

        /// <summary>The names of its biomes, up to 256.</summary>
        public virtual IReadOnlyList<string> Biomes => Array.Empty<string>();

        /// <summary>A number to change whenever the terrain does, by which a save notices that.</summary>
        public virtual ulong Version => 0;

        /// <summary>Heights between which all rock, ground and water end. With them, sky and depths cost little.</summary>
        public virtual (int Lowest, int Highest)? Range => null;

        /// <summary>The highest voxel of its seas, which keeps distant water level in a mesh.</summary>
        public virtual int? SeaLevel => null;

        /// <summary>Writes the column at each place.</summary>
        public abstract void Columns(ReadOnlySpan<ColumnPos> places, Span<Column> columns);

        /// <summary>Writes the word of each sample. The words start out as air.</summary>
        public abstract void Fill(Samples samples, Span<Word> words);

        internal unsafe VsTerrain* Describe(Callbacks callbacks, Pins pins)
        {
            VsTerrainMaterial[] materials = Materials
                .Select(row => new VsTerrainMaterial { name = pins.Text(row.Name), id = (uint)row.Id, color = (uint)row.Color })
                .ToArray();
            IntPtr[] biomes = Biomes.Select(name => (IntPtr)pins.Text(name)).ToArray();
            ((int Lowest, int Highest)? range, int? seaLevel) = (Range, SeaLevel);
            return pins.Array(new VsTerrain
            {
                struct_size = (nuint)sizeof(VsTerrain),
                user = callbacks.User,
                columns = Callbacks.ColumnsPointer,
                fill = Callbacks.FillPointer,
                materials = pins.Array(materials),
                material_count = (nuint)materials.Length,
                biomes = (byte**)pins.Array(biomes),
                biome_count = (nuint)biomes.Length,
                version = Version,
                has_range = range.HasValue ? 1u : 0u,
                lowest = range?.Lowest ?? 0,
                highest = range?.Highest ?? 0,
                has_sea_level = seaLevel.HasValue ? 1u : 0u,
                sea_level = seaLevel ?? 0,
            });
        }
    }
}
