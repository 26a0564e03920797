// The digests of voxstamp/tests/world/frozen.rs.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { World } from "voxstamp";
import { ROOT } from "../scripts/paths.js";
import { FIXTURES, readFolder } from "./kit.js";

const FACINGS = ["north", "down", "west", "", "east", "up", "south"];

/** @param {number} x */
function mix(x) {
  x = Math.imul(x ^ (x >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return x ^ (x >>> 16);
}

class Hash {
  a = 0x9e3779b9;
  b = ~0x9e3779b9;

  constructor(seed = { a: 0, b: 0 }) {
    this.add([seed.a, seed.b]);
  }

  /** @param {Iterable<number>} values */
  add(values) {
    for (const value of values) {
      const b = mix(this.a ^ value);
      this.a = mix((this.b + b) | 0);
      this.b = b;
    }
    return this;
  }

  /** @param {string} name */
  addName(name) {
    return this.add([Buffer.byteLength(name), ...Buffer.from(name)]);
  }

  /** @param {import("voxstamp").MarkerValue} value */
  addValue(value) {
    if (typeof value === "boolean") this.add([Number(value)]);
    else if (typeof value === "number" && !Number.isInteger(value)) {
      this.addName(new BigUint64Array(Float64Array.of(value).buffer).join());
    } else if (Array.isArray(value)) for (const item of value) this.addValue(item);
    else if (value && typeof value === "object") {
      for (const [key, item] of Object.entries(value)) this.addName(key).addValue(item);
    } else this.addName(String(value));
  }

  toString() {
    return [this.b, this.a].map((half) => (half >>> 0).toString(16).padStart(8, "0").toUpperCase()).join("");
  }
}

/** @type {(world: World, region: import("voxstamp").Region, version: number) => string} */
function digest(world, region, version) {
  const [hash, instances] = [new Hash().add(world.generate(region)), world.instances(region)];
  for (const { id, structure, anchor, orientation, markers } of instances) {
    hash
      .add([parseInt(id.slice(8), 16)])
      .addName(structure)
      .add([...anchor, orientation]);
    for (const { name, at, facing } of markers) {
      hash
        .addName(name)
        .add(at)
        .addName(FACINGS[3 + facing[0] + 2 * facing[1] + 3 * facing[2]] ?? "");
    }
  }
  for (const { name, id } of world.materials) hash.addName(name).add([id]);
  if (version < 2) return String(hash);
  const details = new Hash(hash);
  for (const { markers, pieces } of instances) {
    for (const { data } of markers) details.addValue(data);
    for (const { name, anchor, orientation } of pieces) details.addName(name).add([...anchor, orientation]);
  }
  return String(details);
}

const files = readFolder(FIXTURES);
const lines = readFileSync(join(ROOT, "integrations/frozen.txt"), "utf8").trim().split("\n");
assert.ok(lines.length >= 8);
for (const line of lines) {
  test(`the frozen digest ${line}`, async () => {
    const [path = "", ...fields] = line.trim().split(" ");
    const [x = 0, y = 0, z = 0, width = 0, height = 0, length = 0, lod, version = 0] = fields.map(Number);
    const world = await World.fromText(files.get(path) ?? "", files, { path });
    assert.equal(digest(world, { min: [x, y, z], size: [width, height, length], lod }, version), fields.at(-1));
  });
}
