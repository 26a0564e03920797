using System;
using System.Collections.Generic;
using System.Text;
using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>A named point of a structure, such as a chest or a spawn point.</summary>
    public sealed class Marker
    {
        private unsafe Marker(VsMarker* raw)
        {
            (InstanceId, Name, Structure) = (raw->instance_id, Read.Text(raw->name), Read.Text(raw->structure));
            (At, Facing, Data) = (Int3.Of(raw->at), Int3.Of(raw->facing), Map(raw->data));
            Key = raw->key == null ? null : Read.Text(raw->key);
        }

        /// <summary>The id of its instance.</summary>
        public ulong InstanceId { get; }

        /// <summary>What it marks.</summary>
        public string Name { get; }

        /// <summary>The name of its instance's structure.</summary>
        public string Structure { get; }

        /// <summary>From <see cref="Streamer.Unmet"/>, a name that holds between runs and machines. Otherwise null.</summary>
        public string? Key { get; }

        /// <summary>Its voxel.</summary>
        public Int3 At { get; }

        /// <summary>Which way it looks: one step along an axis.</summary>
        public Int3 Facing { get; }

        /// <summary>
        /// What it carries, in the order of the keys. A value is a bool, a long, a double, a string, a read-only list
        /// of values or a dictionary like this one. It is null if this release cannot show its kind.
        /// </summary>
        public IReadOnlyDictionary<string, object?> Data { get; }

        internal static unsafe Marker[] List(VsMarker** items, nuint count) =>
            Read.List<VsMarker, Marker>(items, count, raw => new Marker(raw));

        /// <summary>Copies a list and frees it.</summary>
        internal static unsafe Marker[] Take(VsMarkers* list)
        {
            try
            {
                return List(list->items, list->count);
            }
            finally
            {
                Native.vs_markers_free(list);
            }
        }

        private static unsafe SortedList<string, object?> Map(VsValue* raw)
        {
            var map = new SortedList<string, object?>(StringComparer.Ordinal);
            for (nuint i = 0; i < raw->count; i++)
            {
                map[Read.Text(raw->items[i]->key)] = Value(raw->items[i]);
            }
            return map;
        }

        private static unsafe object? Value(VsValue* raw) => raw->kind switch
        {
            Native.VS_VALUE_BOOL => raw->integer != 0,
            Native.VS_VALUE_INTEGER => raw->integer,
            Native.VS_VALUE_REAL => raw->real,
            Native.VS_VALUE_TEXT => Encoding.UTF8.GetString(raw->text, checked((int)raw->count)),
            Native.VS_VALUE_LIST => Read.List<VsValue, object?>(raw->items, raw->count, Value),
            Native.VS_VALUE_MAP => Map(raw),
            _ => null,
        };
    }
}
