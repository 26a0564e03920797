import assert from "node:assert/strict";
import { test } from "node:test";
import { Mesher, Word, World } from "voxstamp";
import { openHuts, refused, untyped } from "./kit.js";

const world = await openHuts();
const hut = world.locate("hut");
assert.ok(hut);

test("one voxel is a cube of its colour, whose triangles run counter-clockwise", () => {
  const words = new Uint32Array(27).fill(Word.AIR).fill(Word.dry(world.materialId("gold")), 13, 14);
  const { solid, water, origin } = new Mesher(world).meshWords({ min: [8, 16, -8], size: [8, 8, 8], lod: 3 }, words);
  assert.deepEqual([origin, solid.indices.length, water.indices.length], [[8, 16, -8], 36, 0]);
  assert.deepEqual(new Set(solid.positions), new Set([0, 8]));
  assert.deepEqual(
    Array.from(solid.colors.subarray(0, 4), (part) => part.toFixed(2)),
    ["1.00", "0.68", "0.00", "1.00"],
  );
  // The signed volume is positive only if each triangle faces outward.
  let volume = 0;
  for (let first = 0; first < 36; first += 3) {
    /** @type {(corner: number, axis: number) => number} */
    const at = (corner, axis) => solid.positions[3 * (solid.indices[first + corner] ?? 0) + (axis % 3)] ?? 0;
    for (const i of [0, 1, 2]) volume += at(0, i) * (at(1, i + 1) * at(2, i + 2) - at(1, i + 2) * at(2, i + 1));
  }
  assert.equal(volume / 6, 512);
});

test("a box meshes as its words do, and each option shows", () => {
  const { min, size } = hut.bounds;
  const words = world.generate({
    min: [min[0] - 1, min[1] - 1, min[2] - 1],
    size: [size[0] + 2, size[1] + 2, size[2] + 2],
  });
  const meshes = new Mesher(world).meshBox(hut.bounds);
  assert.ok(meshes.solid.occlusion.some(Boolean));
  assert.ok(!new Mesher(world, { occlusion: false }).meshBox(hut.bounds).solid.occlusion.some(Boolean));
  assert.deepEqual(new Mesher(world).meshWords(hut.bounds, words), meshes);
  refused(() => new Mesher(world).meshWords(hut.bounds, words.subarray(1)), "bad-argument", /words; give/);
  refused(() => new Mesher(world, untyped({ smoth: true })), "bad-argument", /unknown field `smoth`/);
});

test("smooth land has slanted normals, and the sea is a pass of its own", async () => {
  const land = await World.fromText("version = 3\nterrain = { kind = 'formula', height = '9 * noise(20)' }");
  const { solid, water } = new Mesher(land, { smooth: true }).meshBox({ min: [0, -16, 0], size: [32, 32, 32] });
  assert.ok(solid.normals.some((part) => !Number.isInteger(part)) && water.indices.length > 0);
});

test("a .glb file has the box's triangles and markers", () => {
  const file = Buffer.from(new Mesher(world).glb(hut.bounds, { origin: hut.anchor }));
  assert.deepEqual([file.toString("latin1", 0, 4), file.readUInt32LE(8)], ["glTF", file.length]);
  assert.match(file.toString("utf8", 20, 20 + file.readUInt32LE(12)), /"solid".*"bed"|"bed".*"solid"/);
});
