// A world file and a place, in the part of an address that no server is sent.

import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";
import { readPlace, writePlace, type Place } from "../place.ts";

/** The most bytes of text in a link. A short link could otherwise unpack to gigabytes. */
const LONGEST = 1 << 20;

/** The address of this page with a world and a place. */
export function writeLink(text: string, place: Place): string {
  const bytes = strToU8(text);
  if (bytes.length > LONGEST) throw new Error("This world file is too long for a link. Download it instead.");
  const world = btoa(strFromU8(deflateSync(bytes, { level: 9 }), true));
  const safe = world.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(`#at=${writePlace(place)}&world=${safe}`, location.href).href;
}

/** What the end of an address holds, if it is such a link. */
export function readLink(hash: string): { text: string; place: Place | null } | null {
  const parts = new URLSearchParams(hash.slice(1));
  const world = parts.get("world");
  if (world === null) return null;
  try {
    const packed = strToU8(atob(world.replaceAll("-", "+").replaceAll("_", "/")), true);
    const bytes = inflateSync(packed, { out: new Uint8Array(LONGEST + 1) });
    if (packed.length === 0 || bytes.length > LONGEST) throw new RangeError();
    return { text: new TextDecoder("utf-8", { fatal: true }).decode(bytes), place: readPlace(parts.get("at")) };
  } catch (cause) {
    throw new Error("This link is cut short or damaged. Ask for it again.", { cause });
  }
}
