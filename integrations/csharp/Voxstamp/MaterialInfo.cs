using System.Collections.Generic;
using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>A material. Several names may share an id.</summary>
    public sealed class MaterialInfo
    {
        private unsafe MaterialInfo(VsMaterial* raw)
        {
            (Name, Block) = (Read.Text(raw->name), Read.Text(raw->block));
            (Id, Color, Opacity, IsCube) = ((int)raw->id, (int)raw->color, (byte)raw->opacity, raw->is_cube != 0);
            var boxes = new Box[raw->box_count];
            for (int i = 0; i < boxes.Length; i++)
            {
                VsShapeBox* box = raw->boxes + i;
                var min = new Int3(box->min[0], box->min[1], box->min[2]);
                boxes[i] = new Box(min, new Int3(box->max[0], box->max[1], box->max[2]) - min);
            }
            Boxes = boxes;
        }

        /// <summary>The name that world files use, such as <c>grass</c> or <c>minecraft:oak_stairs[facing=east]</c>.</summary>
        public string Name { get; }

        /// <summary>The name without the properties of a block state.</summary>
        public string Block { get; }

        /// <summary>The id that words hold.</summary>
        public int Id { get; }

        /// <summary>Its sRGB colour, as 0xRRGGBB.</summary>
        public int Color { get; }

        /// <summary>255 for most materials, and less for glass and ice.</summary>
        public byte Opacity { get; }

        /// <summary>Whether it fills its voxel.</summary>
        public bool IsCube { get; }

        /// <summary>The boxes that it fills, in sixteenths of a voxel. An invisible block has none.</summary>
        public IReadOnlyList<Box> Boxes { get; }

        /// <inheritdoc/>
        public override string ToString() => Name;

        internal static unsafe MaterialInfo[] List(VsMaterial** items, nuint count) =>
            Read.List<VsMaterial, MaterialInfo>(items, count, raw => new MaterialInfo(raw));
    }
}
