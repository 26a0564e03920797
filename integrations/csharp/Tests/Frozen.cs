using System;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Text;
using System.Threading.Tasks;
using static Voxstamp.Tests.Kit;

namespace Voxstamp.Tests
{
    /// <summary>The digests of voxstamp/tests/world/frozen.rs.</summary>
    internal sealed class Frozen
    {
        private static readonly string[] Facings = { "north", "down", "west", "", "east", "up", "south" };
        private uint a = 0x9E3779B9, b = ~0x9E3779B9;

        private Frozen(ulong seed)
        {
            Add((uint)seed);
            Add((uint)(seed >> 32));
        }

        private ulong Bits => ((ulong)b << 32) | a;

        internal static void DigestsFromFourThreads()
        {
            string[] lines = File.ReadAllLines(Table);
            Check(lines.Length >= 8);
            foreach (string[] fields in lines.Select(line => line.Split(' ')))
            {
                int[] n = fields[1..9].Select(field => int.Parse(field, CultureInfo.InvariantCulture)).ToArray();
                var box = new Box((n[0], n[1], n[2]), (n[3], n[4], n[5]));
                using World world = World.Open(Path.Combine(Fixtures, fields[0]));
                Task<ulong>[] threads = Enumerable.Range(0, 4)
                    .Select(_ => Task.Factory.StartNew(() => Digest(world, box, n[6], n[7]), TaskCreationOptions.LongRunning))
                    .ToArray();
                Check(Task.WhenAll(threads).Result.All(digest => digest == Convert.ToUInt64(fields[9], 16)));
            }
        }

        private static ulong Digest(World world, Box box, int lod, int version)
        {
            var hash = new Frozen(0);
            var words = new Word[box.SamplesAt(lod).Count];
            world.Generate(box, words, lod);
            foreach (Word word in words)
            {
                hash.Add(word.Bits);
            }
            IReadOnlyList<Instance> instances = world.Instances(box);
            foreach (Instance it in instances)
            {
                hash.AddAll((uint)it.Id, it.Structure, it.Anchor, it.Orientation);
                hash.AddAll(it.Markers.Select(m => new object[] { m.Name, m.At, Facings[3 + m.Facing.X + (2 * m.Facing.Y) + (3 * m.Facing.Z)] }));
            }
            hash.AddAll(world.Materials.Select(row => new object[] { row.Name, row.Id }));
            if (version < 2)
            {
                return hash.Bits;
            }
            hash = new Frozen(hash.Bits);
            foreach (Instance it in instances)
            {
                hash.AddAll(it.Markers.Select(marker => marker.Data));
                hash.AddAll(it.Pieces.Select(piece => new object[] { piece.Name, piece.Anchor, piece.Orientation }));
            }
            return hash.Bits;
        }

        private static uint Mix(uint x)
        {
            x = (x ^ (x >> 16)) * 0x7FEB352D;
            x = (x ^ (x >> 15)) * 0x846CA68B;
            return x ^ (x >> 16);
        }

        private void Add(uint value)
        {
            uint next = Mix(a ^ value);
            (a, b) = (Mix(b + next), next);
        }

        private void AddAll(params object?[] values)
        {
            foreach (object? value in values)
            {
                switch (value)
                {
                    case uint number: Add(number); break;
                    case int number: Add((uint)number); break;
                    case byte number: Add(number); break;
                    case bool flag: Add(flag ? 1u : 0u); break;
                    case long number: AddAll(number.ToString(CultureInfo.InvariantCulture)); break;
                    case double real: AddAll(((ulong)BitConverter.DoubleToInt64Bits(real)).ToString(CultureInfo.InvariantCulture)); break;
                    case Int3 at: AddAll(at.X, at.Y, at.Z); break;
                    case string text: AddAll(Encoding.UTF8.GetByteCount(text), Encoding.UTF8.GetBytes(text).Cast<object>()); break;
                    case IReadOnlyDictionary<string, object?> map: AddAll(map.Select(pair => new[] { pair.Key, pair.Value })); break;
                    case IEnumerable<object?> list: AddAll(list.ToArray()); break;
                    default: throw new ArgumentException($"no frozen file has {value}");
                }
            }
        }
    }
}
