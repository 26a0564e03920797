using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>What belongs to the whole process.</summary>
    public static unsafe class Library
    {
        /// <summary>The native library's release, such as "0.1.2".</summary>
        public static string Version => Read.Text(Native.vs_version());

        /// <summary>Sets the number of workers, once, before any world is opened. By default each core has one.</summary>
        public static void SetThreads(int count) => Failure.Check(Native.vs_set_threads(Checked.Count(count, nameof(count))));
    }
}
