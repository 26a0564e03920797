using System;
using Voxstamp.Interop;

namespace Voxstamp
{
    /// <summary>The kind of a failure. Later releases may add kinds.</summary>
    public enum Status
    {
        /// <summary>No failure.</summary>
        Ok = Native.VS_OK,

        /// <summary>Something that is needed was missing.</summary>
        NullPointer = Native.VS_NULL_POINTER,

        /// <summary>A span is too short. The message says how long it must be.</summary>
        ShortBuffer = Native.VS_SHORT_BUFFER,

        /// <summary>Text is not UTF-8.</summary>
        NotUtf8 = Native.VS_NOT_UTF8,

        /// <summary>An argument is out of range, or asks for what the world lacks.</summary>
        BadArgument = Native.VS_BAD_ARGUMENT,

        /// <summary>The world file, or a file that it names, is wrong or cannot be read.</summary>
        BadWorld = Native.VS_BAD_WORLD,

        /// <summary>There is no such file, material or marker.</summary>
        NotFound = Native.VS_NOT_FOUND,

        /// <summary>A chunk is not loaded, or not at the detail that the call needs.</summary>
        NotLoaded = Native.VS_NOT_LOADED,

        /// <summary>Bytes are not edits for this world. Nothing has changed.</summary>
        BadEdits = Native.VS_BAD_EDITS,

        /// <summary>The save cannot be opened, read or written.</summary>
        SaveFailed = Native.VS_SAVE_FAILED,

        /// <summary>A terrain gave an answer that breaks its rules.</summary>
        CallbackFailed = Native.VS_CALLBACK_FAILED,

        /// <summary>voxstamp has a bug. Please report the message.</summary>
        Panic = Native.VS_PANIC,
    }

    /// <summary>A call failed. The message names the cause and the cure.</summary>
    public sealed class VoxstampException : Exception
    {
        internal VoxstampException(Status status, string message)
            : base(message) => Status = status;

        /// <summary>The kind of the failure.</summary>
        public Status Status { get; }
    }
}
