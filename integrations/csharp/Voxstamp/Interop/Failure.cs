using System;

namespace Voxstamp.Interop
{
    /// <summary>Turns the library's statuses into exceptions.</summary>
    internal static unsafe class Failure
    {
        internal static void Check(int status, Callbacks? callbacks = null)
        {
            if (status != Native.VS_OK)
            {
                throw Last(callbacks);
            }
        }

        internal static T* Check<T>(T* result, Callbacks? callbacks = null)
            where T : unmanaged => result != null ? result : throw Last(callbacks);

        /// <summary>This thread's last failure. If a callback threw, that exception is thrown from here.</summary>
        private static VoxstampException Last(Callbacks? callbacks)
        {
            callbacks?.Rethrow(Native.vs_last_callback_code());
            return new VoxstampException((Status)Native.vs_last_status(), Read.Text(Native.vs_last_error()));
        }
    }

    /// <summary>Arguments that the library cannot judge once they are converted.</summary>
    internal static class Checked
    {
        internal static uint Count(int value, string name) =>
            value >= 0 ? (uint)value : throw new ArgumentOutOfRangeException(name, value, "give 0 or more");

        internal static T Given<T>(T? value, string name)
            where T : class => value ?? throw new ArgumentNullException(name);
    }
}
