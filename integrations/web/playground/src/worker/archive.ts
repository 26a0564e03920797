// A world with its files, as one `.zip`.

import { strToU8, unzipSync, zipSync, type Unzipped } from "fflate";
import { isInside } from "../work/rewrite.ts";
import type { Definition } from "./index.ts";

const WORLD_FILE = "world.toml";
/** The most that an archive may unpack to. */
const LARGEST = 256 << 20;

/** An archive that the command opens once it is unpacked. */
export function writeArchive({ text, files }: Definition): Uint8Array<ArrayBuffer> {
  return zipSync({ ...Object.fromEntries(files), [WORLD_FILE]: strToU8(text) });
}

function unpack(bytes: Uint8Array, wants: (path: string) => boolean): Unzipped {
  let total = 0;
  const files = unzipSync(bytes, { filter: (file) => wants(file.name) && (total += file.originalSize) <= LARGEST });
  if (total > LARGEST) throw new Error("it unpacks to more than 256 MiB");
  return files;
}

/** The world in an archive, unless it has none. The world may lie in a folder. */
export function readArchive(bytes: Uint8Array): Definition | null {
  const worlds = unpack(bytes, (path) => `/${path}`.endsWith(`/${WORLD_FILE}`));
  const [[path, text] = []] = Object.entries(worlds).sort(([a], [b]) => a.length - b.length);
  if (path === undefined || text === undefined) return null;
  const folder = path.slice(0, -WORLD_FILE.length);
  const all = unpack(bytes, (own) => own !== path && own.startsWith(folder) && !own.endsWith("/") && isInside(own));
  return {
    text: readText(text),
    files: new Map(Object.entries(all).map(([own, file]) => [own.slice(folder.length), file])),
  };
}

/** A world file's text, which is UTF-8, or UTF-16 with a byte order mark. */
export function readText(bytes: Uint8Array): string {
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0] ?? 0] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new Error("it is not text; save it as UTF-8", { cause });
  }
}
