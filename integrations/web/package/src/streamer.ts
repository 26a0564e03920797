import type { Core, Span } from "./core.js";
import { toView, type Bytes } from "./files.js";
import type { Samples, Vec3 } from "./space.js";
import { readMarker, type SentMarker, type Spawn } from "./structures.js";
import type { Word } from "./word.js";
import type { World } from "./world.js";

/** The chunks that are kept around a viewer. */
export interface View {
  /** How many chunks it reaches from the viewer's, on each axis. The outermost cannot be meshed. */
  radius: Vec3;
  /** How many chunks full detail reaches. Each doubling beyond is one level coarser. The default is 4. */
  fullDetail?: number;
}

/** What a streamer keeps. */
export interface StreamerOptions extends View {
  /** The side of a chunk: a power of two up to 256. The default is 32. */
  chunkSize?: number;
  /** Gives coarse chunks the far look, in which grass, roofs and woods keep their colours. By default they are exact. */
  far?: boolean;
}

/** A player, or anything else around which chunks are kept. */
export interface Viewer {
  /** A whole number of your choice. Give a player who connects again a new one. */
  id: number;
  /** Where it is. Fractions are rounded down. */
  at: Vec3;
}

/** What has happened since the last update. Handle the lists in their order. A chunk is its lowest voxel over its side. */
export interface Update {
  /** The chunks that left. */
  evicted: Vec3[];
  /** The chunks that arrived. */
  loaded: Vec3[];
  /** The chunks that were edited, or got another detail level. */
  changed: Vec3[];
  /** The chunks to mesh: those that have all 26 neighbours, and arrived or changed or have one that did. */
  toMesh: Vec3[];
}

/** How a viewer's view moved in the last update. It follows the viewer at once, before the chunks load. */
export interface Sight {
  /** The chunks that went out of it. They stay loaded while another viewer sees them. */
  left: Vec3[];
  /** The chunks that came into it. */
  entered: Vec3[];
}

/** A voxel and its new word. */
export interface Edit {
  /** The voxel. */
  at: Vec3;
  /** The word. */
  word: Word;
}

/** Some edits of one chunk, ready to send or to keep. */
export interface Message {
  /** The chunk. */
  chunk: Vec3;
  /** What Rust's `Edits::to_bytes` gives. They are the same on every platform, and later releases read them. */
  bytes: Uint8Array<ArrayBuffer>;
  /** From `notices`, the viewers who lack these edits. */
  viewers: number[];
}

/** Where a ray has met a voxel. */
export interface Hit {
  /** The voxel. */
  at: Vec3;
  /** Its word. */
  word: Word;
  /** Out of the face that was met, so `at + normal` is where to build. It is zero if the ray starts inside. */
  normal: Vec3;
  /** How far from the origin, in voxels. */
  distance: number;
}

function release(core: Core, handle: number): void {
  if (core.isAlive) core.call({ freeStreamer: handle });
}

const forgotten = new FinalizationRegistry<[Core, number]>((held) => {
  release(...held);
});

/** Keeps the chunks around any number of viewers, with their edits. Edited chunks that leave are kept in memory. */
export class Streamer {
  /** The side of a chunk. */
  readonly chunkSize: number;
  /** The most bytes that the edits of one chunk can take. Refuse a longer message before reading it. */
  readonly maxMessageBytes: number;
  /** @internal */
  readonly core: Core;
  /** @internal */
  readonly handle: number;

  constructor(world: World, options: StreamerOptions) {
    const info = world.core.call({ newStreamer: options }) as Pick<this, "handle" | "chunkSize" | "maxMessageBytes">;
    this.core = world.core;
    this.handle = info.handle;
    this.chunkSize = info.chunkSize;
    this.maxMessageBytes = info.maxMessageBytes;
    forgotten.register(this, [this.core, this.handle]);
  }

  /** Whether every view is complete. */
  get isSettled(): boolean {
    return this.#call({ isSettled: {} }) as boolean;
  }

  /** A number that two streamers share, in any language, if they have the same world, chunk size and release. */
  get digest(): bigint {
    return BigInt(this.#call({ digest: {} }) as string);
  }

  /**
   * Moves the viewers, and generates at most `budget` chunks, nearest first. The next update reports those as loaded.
   * A viewer that is left out has gone.
   */
  update(viewers: readonly Viewer[], budget: number): Update {
    const whole = viewers.map(({ id, at }) => ({ id, at: Array.from(at, Math.floor) }));
    return this.#call({ update: { viewers: whole, budget } }) as Update;
  }

  /** Gives a viewer a smaller view than the streamer's, until it has gone. */
  setView(viewer: number, view: View): void {
    this.#call({ setView: { viewer, view } });
  }

  /** How a viewer's view moved in the last update. */
  sight(viewer: number): Sight {
    return this.#call({ sight: { viewer } }) as Sight;
  }

  /** Whether a viewer has a chunk in view, loaded or not. */
  sees(viewer: number, chunk: Vec3): boolean {
    return this.#call({ sees: { viewer, chunk } }) as boolean;
  }

  /** The word of a voxel, or `null` if its chunk is not loaded. A coarse chunk answers with its sample at or below. */
  get(at: Vec3): Word | null {
    return this.#call({ get: { at } }) as Word | null;
  }

  /** Edits a voxel for which a loaded chunk has a sample, and gives its old word. The next update reports the change. */
  set(at: Vec3, word: Word): Word {
    return this.#call({ set: { at, word } }) as Word;
  }

  /** A copy of a loaded chunk's words, and which samples they are. */
  read(chunk: Vec3): { samples: Samples; words: Uint32Array<ArrayBuffer> } {
    const { samples, words } = this.#call({ read: { chunk } }) as { samples: Samples; words: Span };
    return { samples, words: this.core.view(Uint32Array, words).slice() };
  }

  /**
   * The first solid voxel on a ray, at most `reach` away. The ray passes liquid and the gaps of shapes such as stairs,
   * and ends where full detail does. The voxel 0, 0, 0 fills the cube from there to 1, 1, 1.
   */
  cast(origin: Vec3, direction: Vec3, reach = Infinity): Hit | null {
    return this.#call({ cast: { origin, direction, reach: Math.min(reach, Number.MAX_VALUE) } }) as Hit | null;
  }

  /** What a client sends: a message for each chunk that the edits lie in. It changes nothing, and needs no chunk. */
  draft(edits: readonly Edit[]): Message[] {
    return this.#messages({ draft: edits });
  }

  /** What a server must send after the last update: new edits to all who see them, and old ones to whoever meets them. */
  notices(): Message[] {
    return this.#messages({ notices: {} });
  }

  /**
   * Makes the edits of one message, whether or not their chunk is loaded. Applying twice is harmless. The bytes need
   * not be trusted: bad ones throw `"bad-edits"` and change nothing.
   */
  apply(bytes: Exclude<Bytes, string>): void {
    this.#call({ apply: {} }, [toView(bytes, "the message")]);
  }

  /** A message's chunk and edits, for a server to judge. */
  readMessage(bytes: Exclude<Bytes, string>): { chunk: Vec3; edits: Edit[] } {
    const sent = this.#call({ readMessage: {} }, [toView(bytes, "the message")]) as { chunk: Vec3; edits: Span };
    const rows = this.core.view(Int32Array, sent.edits);
    const edits = Array.from({ length: rows.length / 4 }, (_, index): Edit => {
      const [x = 0, y = 0, z = 0, word = 0] = rows.subarray(4 * index, 4 * index + 4);
      return { at: [x, y, z], word: word >>> 0 };
    });
    return { chunk: sent.chunk, edits };
  }

  /** Every edit so far, as a message for each edited chunk. Keep their bytes, and `apply` them in the next run. */
  save(): Message[] {
    return this.#messages({ save: {} });
  }

  /** The markers that nobody has met, in the chunks at full detail. Each comes in every call until you meet it. */
  unmet(): Spawn[] {
    return (this.#call({ unmet: {} }) as SentMarker<Spawn>[]).map(readMarker);
  }

  /** Notes that a marker of the last `unmet` was met, for as long as the streamer lives. */
  meet(key: string): void {
    this.#call({ meet: { key } });
  }

  /** Drops its chunks and edits now. Without this call they go some time after the last reference does. */
  free(): void {
    release(this.core, this.handle);
  }

  #call(request: object, arrays?: ArrayBufferView[]): unknown {
    return this.core.call({ streamer: [this.handle, request] }, arrays);
  }

  #messages(request: object): Message[] {
    const sent = this.#call(request) as (Omit<Message, "bytes"> & { bytes: Span })[];
    return sent.map((message) => ({ ...message, bytes: this.core.view(Uint8Array, message.bytes).slice() }));
  }
}
