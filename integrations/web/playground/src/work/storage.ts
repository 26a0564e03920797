// What outlasts a reload. Files lie in IndexedDB, and the rest in local storage, which is written at once.

import { del, entries, set } from "idb-keyval";
import { toast } from "../dom.ts";

type Key =
  | "text"
  /** The last text whose world was drawn whole. */
  | "good-text"
  /** The texts that an example or a link has replaced, in JSON. */
  | "earlier"
  | "place"
  | "far"
  /** Set while a world is being made. If it is set at the start, that world was too heavy. */
  | "unfinished";

let hasComplained = false;

function complain(): void {
  if (!hasComplained) toast("This browser would not keep your work. Download it before you leave.");
  hasComplained = true;
}

export function recall(key: Key): string | null {
  try {
    return localStorage.getItem(`voxstamp.${key}`);
  } catch {
    return null;
  }
}

export function keep(key: Key, value: string | null): void {
  try {
    if (value === null) localStorage.removeItem(`voxstamp.${key}`);
    else localStorage.setItem(`voxstamp.${key}`, value);
  } catch {
    complain();
  }
}

export async function recallFiles(): Promise<Map<string, Uint8Array>> {
  try {
    return new Map(await entries<string, Uint8Array>());
  } catch {
    complain();
    return new Map();
  }
}

export async function keepFile(path: string, bytes: Uint8Array | null): Promise<void> {
  try {
    await (bytes ? set(path, bytes) : del(path));
  } catch {
    complain();
  }
}
