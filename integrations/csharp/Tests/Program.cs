using System;
using System.Runtime.CompilerServices;
using Voxstamp;
using Voxstamp.Tests;

(Kit.Table, Kit.Fixtures) = (args[0], args[1]);
var tests = new Action[]
{
    Frozen.DigestsFromFourThreads,
    Worlds.FilesComeThroughACallback,
    Worlds.MistakesAreExceptions,
    Worlds.StructuresArePlacedOnTheGamesLand,
    Worlds.ARoadHasAPathBetweenItsPlaces,
    Worlds.TheFarLookKeepsTheGrass,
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

        /// <summary>The path of frozen.txt.</summary>
        internal static string Table { get; set; } = "";

        internal static string Fixtures { get; set; } = "";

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
