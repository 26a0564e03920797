using System;
using System.IO;
using System.Runtime.CompilerServices;
using Voxstamp;
using Voxstamp.Tests;

// Arguments: frozen.txt, and the folder of the fixtures.
var tests = new Action[]
{
    () => Frozen.DigestsFromFourThreads(args[0], args[1]),
    () => Worlds.FilesComeThroughACallback(Path.Combine(args[1], "version-2")),
    Worlds.MistakesAreExceptions,
    Worlds.StructuresArePlacedOnTheGamesLand,
    Worlds.WhatACallbackThrowsComesBack,
    Worlds.AThousandWorldsLeaveNothingBehind,
    Play.AnEditTravelsAndIsSaved,
    Play.MarkersAreMetOnce,
    Play.AStreamerOutlivesItsWorld,
    Play.AChunkMakesNoGarbage,
};
foreach (Action test in tests)
{
    test();
    Console.WriteLine($"ok {test.Method.Name}");
}

namespace Voxstamp.Tests
{
    internal static class Kit
    {
        internal static readonly Box Chunk = new Box((0, 0, 0), (32, 32, 32));

        internal static World Open(string text, CustomTerrain? terrain = null) =>
            World.Open(new WorldOptions { Text = "version = 3\n" + text, Terrain = terrain });

        internal static void Check(bool holds, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0)
        {
            if (!holds)
            {
                throw new InvalidOperationException($"the check at {file}:{line} failed");
            }
        }

        internal static T Throws<T>(Action action, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0)
            where T : Exception
        {
            try
            {
                action();
            }
            catch (T exception)
            {
                return exception;
            }
            throw new InvalidOperationException($"nothing was thrown at {file}:{line}");
        }
    }
}
