import { Core } from "./core.js";
import { VoxstampError } from "./error.js";

/** The content of a file. Text is taken as UTF-8. */
export type Bytes = ArrayBuffer | ArrayBufferView | string;

/** Files by their paths, such as `models/hut.vox`. A folder exists if a file lies in it. */
export type Files = Readonly<Record<string, Bytes>> | ReadonlyMap<string, Bytes>;

/** A structure of a Minecraft data pack. */
export interface PackStructure {
  /** What a world file gives as its `id`. */
  id: string;
  /** Where the pack means it to lie. */
  realm: "surface" | "underground" | "sky";
  /** The names of its pieces. */
  pieces: string[];
  /** The game's biomes and tags that it asks for. */
  biomes: string[];
}

/** What a Minecraft data pack holds. */
export interface PackInfo {
  /** The structures that can be built. */
  structures: PackStructure[];
  /** The others, each with the reason. */
  unusable: { id: string; message: string }[];
}

/** Lists the structures of a data pack's `.zip` or `.jar`, so that a world file can name them. */
export async function inspectPack(archive: Exclude<Bytes, string>): Promise<PackInfo> {
  return (await Core.create()).call({ inspectPack: {} }, [toView(archive, "the archive")]) as PackInfo;
}

/** @internal */
export function toView(bytes: Bytes, name: string): ArrayBufferView {
  if (typeof bytes === "string") return new TextEncoder().encode(bytes);
  if (ArrayBuffer.isView(bytes)) return bytes;
  // `instanceof` would miss a buffer from another frame.
  if (Object.prototype.toString.call(bytes) === "[object ArrayBuffer]") return new Uint8Array(bytes);
  const cure = "give a Uint8Array or an ArrayBuffer, such as `await file.arrayBuffer()`";
  throw new VoxstampError("bad-argument", `${name} is not bytes; ${cure}`);
}
