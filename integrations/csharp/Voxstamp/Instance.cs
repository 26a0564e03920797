using System.Collections.Generic;
using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>One structure at its place.</summary>
    public sealed class Instance
    {
        private unsafe Instance(VsInstance* raw)
        {
            (Id, Structure, Layer) = (raw->id, Read.Text(raw->structure), Read.Text(raw->layer));
            (Anchor, Bounds) = (Int3.Of(raw->anchor), Box.Of(raw->min, raw->size));
            (Variant, Orientation) = ((int)raw->variant, (int)raw->orientation);
            Markers = Marker.List(raw->markers, raw->marker_count);
            Pieces = Read.List<VsPiece, Piece>(raw->pieces, raw->piece_count, piece => new Piece(piece));
            Road = raw->road == null ? null : new Road(raw->road);
            LocatedPiece = raw->located_piece < 0 ? null : Pieces[raw->located_piece];
        }

        /// <summary>A number that a game can save.</summary>
        public ulong Id { get; }

        /// <summary>The name of its structure. A road has its layer's.</summary>
        public string Structure { get; }

        /// <summary>The name of its layer.</summary>
        public string Layer { get; }

        /// <summary>Where its anchor lies.</summary>
        public Int3 Anchor { get; }

        /// <summary>Its box.</summary>
        public Box Bounds { get; }

        /// <summary>The index of its stamp among the variants.</summary>
        public int Variant { get; }

        /// <summary>How it is turned and mirrored, from 0 to 47. 0 is as it was made.</summary>
        public int Orientation { get; }

        /// <summary>Its markers.</summary>
        public IReadOnlyList<Marker> Markers { get; }

        /// <summary>Its pieces, a parent before its children. A single stamp has none.</summary>
        public IReadOnlyList<Piece> Pieces { get; }

        /// <summary>Its path, if it is a road.</summary>
        public Road? Road { get; }

        /// <summary>The piece that <see cref="World.Locate"/> was asked for, if any.</summary>
        public Piece? LocatedPiece { get; }

        /// <summary>Copies a list and frees it.</summary>
        internal static unsafe Instance[] Take(VsInstances* list)
        {
            try
            {
                return Read.List<VsInstance, Instance>(list->items, list->count, raw => new Instance(raw));
            }
            finally
            {
                Native.vs_instances_free(list);
            }
        }
    }

    /// <summary>One piece of a village or a dungeon.</summary>
    public sealed class Piece
    {
        internal unsafe Piece(VsPiece* raw)
        {
            (Name, Anchor, Bounds) = (Read.Text(raw->name), Int3.Of(raw->anchor), Box.Of(raw->min, raw->size));
            (Variant, Orientation) = ((int)raw->variant, (int)raw->orientation);
            (Parent, Depth, IsCap) = (raw->parent < 0 ? null : raw->parent, (int)raw->depth, raw->is_cap != 0);
        }

        /// <summary>Its name.</summary>
        public string Name { get; }

        /// <summary>Where its anchor lies.</summary>
        public Int3 Anchor { get; }

        /// <summary>Its box.</summary>
        public Box Bounds { get; }

        /// <summary>The index of its stamp among the variants.</summary>
        public int Variant { get; }

        /// <summary>How it is turned and mirrored, from 0 to 47. 0 is as it was made.</summary>
        public int Orientation { get; }

        /// <summary>The index of the piece on which it grew, or null for the start.</summary>
        public int? Parent { get; }

        /// <summary>How many joints lie between it and the start.</summary>
        public int Depth { get; }

        /// <summary>Whether it closes a connector on which nothing else grew.</summary>
        public bool IsCap { get; }
    }
}
