import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { zipSync } from "fflate";
import { inspectPack, Streamer, VoxstampError, Word, World } from "voxstamp";
import { FIXTURES, HUT, HUTS, native, openHuts, readFolder, refused, scratch, untyped } from "./kit.js";

/** @type {import("voxstamp").Box} */
const BOX = { min: [-64, -8, -64], size: [128, 32, 128] };
const world = await openHuts();
const [rust, folder] = [native(), scratch()];

test("a world tells of itself, and its words lie in the order of its samples", () => {
  assert.deepEqual([world.seed, world.version, world.structures, world.layers], [0n, 2, ["hut"], ["huts"]]);
  assert.equal(world.materials.find(({ id }) => id === world.materialId("gold"))?.color, 0xffd700);
  assert.equal(world.column(1000, -1000).top, 4);
  const region = /** @type {const} */ ({ min: [-3, 1, 1], size: [4, 8, 2], lod: 1 });
  assert.deepEqual(world.samples(region), { first: [-2, 2, 2], shape: [2, 4, 1], lod: 1 });
  const solid = Array.from(world.generate(region), (word) => Number(Word.isSolid(word, world.iso)));
  assert.deepEqual(solid, [1, 1, 0, 0, 1, 1, 0, 0]);
});

test("words are the caller's own, and can go into its array", () => {
  const [words, into] = [world.generate(BOX), new Uint32Array(128 * 32 * 128 + 1)];
  world.generate({ min: [0, 900, 0], size: [256, 64, 256] });
  assert.deepEqual(world.generate(BOX, { into }).subarray(0, -1), words);
});

test("placing into base terrain equals generating", async () => {
  const words = (await openHuts(HUTS.replace(/\[\[layers[^]*/, ""))).generate(BOX);
  assert.notDeepEqual(words, world.generate(BOX));
  world.place(BOX, words);
  assert.deepEqual(words, world.generate(BOX));
});

test("listing, locating and explaining agree, and a marker's data is exact", () => {
  const all = world.instances(BOX);
  assert.ok(all.length >= 4);
  for (const hut of all) assert.deepEqual(world.locate("hut", { from: hut.anchor, radius: 0 }), hut);
  assert.equal(world.locate("hut", { from: [0, 500, 0], radius: 10 }), null);
  assert.deepEqual(world.instances(BOX, { minSize: 100 }), []);
  assert.equal(world.explain(BOX)[0]?.entries[0]?.placed, 4);
  const markers = world.markers(BOX);
  assert.deepEqual(markers[0], all.find((hut) => hut.id === markers[0]?.instanceId)?.markers[0]);
  assert.deepEqual(markers[0]?.data, { far: 9007199254740993n, share: 0.5, ["__proto__"]: [true, "a"] });
});

test("explaining names the rule that drops everything", async () => {
  const high = await openHuts(HUTS.replace('"hut" }', '"hut", elevation = [50, 60] }'));
  const entry = high.explain(BOX)[0]?.entries[0];
  assert.deepEqual([entry?.placed, entry?.blocker, entry?.dropped[0]?.count], [0, "elevation", 4]);
});

test("the showcase loads with progress, takes a seed, and has a village that the chart shows", async () => {
  let [done, total] = [0, 0];
  const showcase = await World.showcase({ seed: 2n ** 64n - 1n, onProgress: (...told) => ([done, total] = told) });
  assert.ok(done > 0 && done === total);
  assert.equal(showcase.seed, 2n ** 64n - 1n);
  const village = showcase.locate("village");
  assert.ok(village && village.pieces.length > 5 && village.joints.length >= village.pieces.length - 1);
  const piece = village.pieces.at(-1)?.name;
  const found = showcase.locate("village", { piece, from: village.anchor });
  assert.equal(found?.pieces[found.locatedPiece ?? -1]?.name, piece);
  const chart = showcase.chart({
    min: [village.anchor[0] - 128, village.anchor[2] - 128],
    size: [256, 256],
    width: 400,
  });
  assert.equal(chart.pixels.length, 4 * 400 * chart.height);
  assert.equal(chart.land.size[0], chart.land.size[1]);
  assert.ok(new Set(new Uint32Array(chart.pixels.buffer)).size > 200);
});

test("the far look keeps the grass that exact samples miss, also in a streamer", () => {
  const region = /** @type {const} */ ({ min: [32, 0, 0], size: [32, 32, 32], lod: 3 });
  const hasGrass = (/** @type {Uint32Array} */ words) => words.map(Word.material).includes(world.materialId("grass"));
  assert.deepEqual([world.generate(region), world.generate(region, { far: true })].map(hasGrass), [false, true]);
  const streamer = new Streamer(world, { radius: [4, 0, 0], fullDetail: 0, far: true });
  while (!streamer.isSettled) streamer.update([{ id: 0, at: [-96, 0, 0] }], 9);
  assert.deepEqual(streamer.read([1, 0, 0]).words, world.generate(region, { far: true }));
});

test("a road runs step by step between two instances", async () => {
  const joined = await openHuts(`${HUTS}[[layers]]\nname = "ways"\nkind = "roads"\nbetween = ["huts"]\nreach = 128`);
  const road = joined.locate("ways")?.road;
  assert.ok(road && road.path.length > 8);
  const huts = joined.instances({ min: [-256, -8, -256], size: [512, 32, 512] }).filter((own) => !own.road);
  assert.equal(huts.filter(({ id }) => id === road.from || id === road.to).length, 2);
  road.path.reduce((last, at) => {
    assert.equal(Math.abs(at[0] - last[0]) + Math.abs(at[2] - last[2]), 1);
    return at;
  });
});

test("a pack is listed, and grows alike from an archive and from a folder", async () => {
  const files = readFolder(join(FIXTURES, "cases/packs/hamlet"));
  const archive = zipSync(Object.fromEntries(files));
  const [structure] = (await inspectPack(archive)).structures;
  assert.equal(structure?.realm, "surface");
  const text = HUTS.replace(/file = [^]*?\n\n/, `pack = "it"\nid = "${structure.id}"\n`);
  const zipped = await World.fromText(text, { it: archive.buffer });
  const plain = await World.fromText(text, new Map([...files].map(([path, bytes]) => [`it/${path}`, bytes])));
  assert.ok(zipped.locate("hut")?.pieces.length);
  assert.deepEqual(zipped.generate(BOX), plain.generate(BOX));
  await assert.rejects(inspectPack(HUT), { status: "bad-world" });
});

test("a mistake has Rust's message and line", async () => {
  const path = join(folder, "world.toml");
  const texts = [
    ["version = 2\n\nseed = = 1", 3],
    ["version = 2\n[terrain]\nkind = 'flat'\nhieght = 4", 4],
    ["version = 3\n[terrain]\nkind = 'formula'\nheight = '20 / noise(300)'", 4],
    ["version = 2\nstructures.oak = { generator = 'broadleaf', variants = 4294967297 }", 2],
    [Buffer.from("version = 2\n# \xe9", "latin1"), 2],
  ];
  for (const [text, line] of /** @type {[string | Buffer, number][]} */ (texts)) {
    writeFileSync(path, text);
    const { error: message } = /** @type {{ error: string }} */ (await rust.ask("open", path));
    await assert.rejects(World.fromText(text, {}, { path }), { status: "bad-world", message, line, file: path });
  }
  await assert.rejects(World.fromText(HUTS), { line: 6, message: /models\/hut.vox.*not among the files/ });
  await assert.rejects(World.fromText(HUTS, { "models/hut.vox": HUT.subarray(0, 40) }), VoxstampError);
  await assert.rejects(World.fromText(HUTS, untyped({ a: new Blob([]) })), /`a` is not bytes/);
  for (const seed of [-1, 0.5, 2 ** 53, 2n ** 64n]) await assert.rejects(World.showcase({ seed }), /the seed is/);
});

test("a refusal names its cause, and leaves the world as it was", () => {
  const before = world.generate(BOX);
  /** @type {[() => unknown, RegExp][]} */
  const calls = [
    // Each of these counts wraps to 0 or nearly so in 32 bits.
    [() => world.generate({ min: [0, 0, 0], size: [65536, 1, 65536] }), /samples.*smaller box/],
    [() => world.generate({ min: [0, 0, 0], size: [1024, 1024, 1024] }), /samples.*smaller box/],
    [() => world.generate({ min: [0, 0, 0], size: [2 ** 32, 1, 1] }), /size\[0\].*whole number from 0/],
    [() => world.instances({ min: [0, 0, 0], size: [2 ** 29, 64, 2 ** 29] }), /smaller/],
    [() => world.generate({ ...BOX, min: [2 ** 30, 0, 0] }), /1073741824|2\^30/],
    [() => world.generate({ ...BOX, min: [0.5, 0, 0] }), /min\[0\].*0\.5.*whole number/],
    [() => world.generate({ ...BOX, lod: NaN }), /lod.*NaN/],
    [() => world.generate({ ...BOX, lod: 99 }), /99/],
    [() => world.generate(untyped({ min: [0, 0, 0] })), /missing field `size`/],
    [() => world.generate(BOX, { into: new Uint32Array(3) }), /room for 3 words/],
    [() => world.generate(BOX, untyped({ lod: 1 })), /unknown field `lod`/],
    [
      () => {
        world.place(BOX, new Uint32Array(3));
      },
      /3 words; give 524288/,
    ],
    [
      () => {
        world.place(BOX, untyped(new Float32Array(before.length)));
      },
      /give a Uint32Array/,
    ],
    [() => world.locate("hat"), /hat/],
    [() => world.locate("hut", untyped({ near: [0, 0, 0] })), /unknown field `near`/],
    [() => world.column(2 ** 31 - 1, 0), /1073741824|2\^30/],
    [() => world.chart({ min: [0, 0], size: [9, 9], width: 9, field: "rain" }), /no field `rain`/],
    [() => new Streamer(world, { radius: [2 ** 31, 2 ** 31, 2 ** 31] }), /radius/],
    [() => Word.dry(0x8000), /32767/],
  ];
  for (const [call, message] of calls) refused(call, "bad-argument", message);
  refused(() => world.materialId("tin"), "not-found", /no material `tin`/);
  assert.deepEqual(world.generate(BOX), before);
});

test("a world that ends takes no other with it", async () => {
  const [freed, fault] = [await openHuts(), new Error("of my own")];
  freed.free();
  refused(() => freed.column(0, 0), "bad-argument", /freed/);
  const onProgress = () => {
    throw fault;
  };
  await assert.rejects(World.showcase({ onProgress }), fault);
  // Each has an instance of its own, which must not pile up.
  for (let count = 0; count < 300; count++) await openHuts();
  assert.ok(world.locate("hut"));
});
