// What the suites share.

import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { VoxstampError, World } from "voxstamp";
import { startNative } from "../scripts/native.js";
import { ROOT, WEB } from "../scripts/paths.js";

export const FIXTURES = join(ROOT, "voxstamp/tests/fixtures");
export const HUT = readFileSync(join(FIXTURES, "cases/models/hut.vox"));

/** Level land whose top is at 4, with a hut in each cell of 64. */
export const HUTS = `version = 2
terrain = { kind = "flat", height = 4 }
materials.gold = { color = "#ffd700" }

[structures.hut]
file = "models/hut.vox"
markers = [{ name = "bed", at = [1, 1, 1], data = { far = 9007199254740993, share = 0.5, __proto__ = [true, "a"] } }]

[[layers]]
name = "huts"
kind = "grid"
cell = 64
entries = [{ structure = "hut" }]
`;

export const openHuts = (text = HUTS) => World.fromText(text, { "models/hut.vox": HUT });

/** All files under a folder, by their paths within it. @param {string} folder */
export function readFolder(folder) {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const files = paths.filter((path) => statSync(join(folder, path)).isFile());
  return new Map(files.map((path) => [path, readFileSync(join(folder, path))]));
}

/** A new folder outside the checkout, which goes when the suite ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "voxstamp-"));
  after(() => {
    rmSync(folder, { recursive: true });
  });
  return folder;
}

/** The Rust library, which `cargo build --example native` builds. */
export function native() {
  const peer = startNative(join(WEB, "target/host/debug/examples/native"));
  after(peer.end);
  return peer;
}

/** @type {(call: () => unknown, status: import("voxstamp").Status, message: RegExp) => void} */
export function refused(call, status, message) {
  assert.throws(call, (error) => {
    assert.ok(error instanceof VoxstampError, String(error));
    assert.match(error.message, message);
    assert.equal(error.status, status);
    return true;
  });
}

/** A value as a caller without types may pass it. @param {unknown} value */
export const untyped = (value) => /** @type {never} */ (value);
