// The C# side of voxstamp-c/benches/border.rs. It answers each line of input with the seconds for one chunk.

using System;
using System.Diagnostics;
using System.Globalization;
using Voxstamp;

using World world = World.Showcase();
var words = new Word[32 * 32 * 32];
while (Console.ReadLine() != null)
{
    var clock = Stopwatch.StartNew();
    for (int index = 0; index < 256; index++)
    {
        world.Generate(new Box((((index / 16) - 8) * 32, 0, ((index % 16) - 8) * 32), (32, 32, 32)), words);
    }
    Console.WriteLine((clock.Elapsed.TotalSeconds / 256).ToString(CultureInfo.InvariantCulture));
}
