import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Mesher, Streamer, Word, World } from "voxstamp";
import { HUTS, native, openHuts, refused, scratch } from "./kit.js";

/** @typedef {import("voxstamp").Vec3} Vec3 */

const [world, rust, folder] = [await openHuts(), native(), scratch()];
const GOLD = Word.dry(world.materialId("gold"));
/** @param {number} word */
const edited = (word) => (word | (1 << 31)) >>> 0;

/** Updates until all is loaded, and gives each update. @type {(streamer: Streamer, ...viewers: Vec3[]) => import("voxstamp").Update[]} */
function settle(streamer, ...viewers) {
  const updates = [];
  do {
    updates.push(
      streamer.update(
        viewers.map((at, id) => ({ id, at })),
        16,
      ),
    );
    assert.ok(updates.length < 500, "it never settles");
  } while (!streamer.isSettled);
  return updates;
}

test("a view loads within its budget, with the world's voxels at each level", () => {
  const streamer = new Streamer(world, { radius: [2, 1, 2], fullDetail: 1 });
  const updates = settle(streamer, [0.5, 8.5, 0.5]);
  const loaded = updates.flatMap((update) => update.loaded);
  assert.equal(loaded.length, 75);
  assert.ok(updates.every((update) => update.loaded.length <= 16));
  assert.equal(new Set(updates.flatMap((update) => update.toMesh.map(String))).size, 9);
  for (const chunk of loaded) {
    const { samples, words } = streamer.read(chunk);
    assert.equal(samples.lod, Math.max(...chunk.map(Math.abs), 1) - 1);
    assert.deepEqual(words, world.generate({ min: samples.first, size: [32, 32, 32], lod: samples.lod }));
  }
  assert.equal(settle(streamer, [32, 8, 0]).flatMap((update) => update.evicted).length, 15);
  assert.ok(streamer.sees(0, [3, 0, 0]) && !streamer.sees(0, [-2, 0, 0]));
});

test("an edit is seen by rays and meshes, and outlasts leaving and a save", () => {
  const [streamer, mesher] = [new Streamer(world, { radius: [1, 1, 1] }), new Mesher(world)];
  settle(streamer, [0, 8, 0]);
  assert.equal(streamer.set([3, 30, 3], GOLD), Word.AIR);
  assert.deepEqual(settle(streamer, [0, 8, 0])[0]?.toMesh, [[0, 0, 0]]);
  const hit = { at: [3, 30, 3], word: edited(GOLD), normal: [0, 1, 0], distance: 9 };
  assert.deepEqual(streamer.cast([3.5, 40, 3.5], [0, -1, 0]), hit);
  assert.equal(streamer.cast([3.5, 40, 3.5], [0, -1, 0], 8), null);
  assert.equal(
    mesher.meshChunk(streamer, [0, 0, 0]).solid.materials.filter((id) => id === Word.material(GOLD)).length,
    24,
  );

  settle(streamer, [5000, 8, 0]);
  assert.equal(streamer.get([3, 30, 3]), null);
  streamer.set([5000, 30, 0], GOLD);
  for (const { bytes } of streamer.draft([{ at: [-9000, 30, 0], word: GOLD }])) streamer.apply(bytes);
  const next = new Streamer(world, { radius: [0, 0, 0] });
  for (const { bytes } of streamer.save()) next.apply(bytes);
  for (const at of /** @type {Vec3[]} */ ([
    [3, 30, 3],
    [5000, 30, 0],
    [-9000, 30, 0],
  ])) {
    settle(next, at);
    assert.equal(next.get(at), edited(GOLD));
  }
});

test("a server tells each viewer of the edits that it sees, and offers each marker once", () => {
  const server = new Streamer(world, { radius: [1, 1, 1] });
  server.setView(1, { radius: [0, 0, 0] });
  server.update([{ id: 1, at: [0, 0, 0] }], 0);
  assert.deepEqual(server.sight(1), { left: [], entered: [[0, 0, 0]] });
  /** @type {Vec3[]} */
  const viewers = [
    [0, 8, 0],
    [0, 8, 0],
    [900, 8, 0],
  ];
  settle(server, ...viewers);
  server.set([-1, 30, 0], GOLD);
  settle(server, ...viewers);
  const [notice, ...more] = server.notices();
  assert.ok(notice);
  assert.deepEqual([notice.viewers, more], [[0], []]);
  assert.deepEqual(server.readMessage(notice.bytes), {
    chunk: [-1, 0, 0],
    edits: [{ at: [-1, 30, 0], word: edited(GOLD) }],
  });

  const [first, ...rest] = server.unmet();
  assert.equal(first?.name, "bed");
  server.meet(first.key);
  assert.deepEqual(server.unmet(), rest);
});

test("a client joins a Rust server, and both write the same bytes", async () => {
  // The land is flat, since the server is not optimised.
  const text = `version = 3
terrain = { kind = "flat" }
structures = { village = { generator = "village" }, oak = { generator = "broadleaf", variants = 1 } }
layers = [
  { name = "homes", kind = "grid", cell = 900, spacing = 8, entries = [{ structure = "village" }] },
  { name = "woods", kind = "grid", cell = 20, entries = [{ structure = "oak" }] },
]`;
  const path = join(folder, "world.toml");
  writeFileSync(path, text);
  const client = new Streamer(await World.fromText(text), { radius: [0, 0, 0] });
  assert.equal(String(client.digest), await rust.ask("open", path));

  const [at, word] = [/** @type {const} */ ([-(2 ** 30) + 5, 300, 2 ** 30 - 7]), Word.dry(1)];
  const sent = Buffer.from(client.draft([{ at, word }])[0]?.bytes ?? []).toString("hex");
  assert.equal(sent, await rust.ask("draft", ...at, word));
  client.apply(Buffer.from(String(await rust.ask("apply", sent)), "hex"));
  settle(client, at);
  assert.equal(client.get(at), edited(word));
});

test("bad edits and calls change nothing", async () => {
  const streamer = new Streamer(world, { radius: [0, 0, 0] });
  const other = await openHuts(`seed = 9\n${HUTS}`);
  settle(streamer, [0, 0, 0]);
  const draft = (by = streamer) => by.draft([{ at: [1, 30, 1], word: GOLD }])[0]?.bytes ?? new Uint8Array();
  const apply =
    (bytes = draft()) =>
    () => {
      streamer.apply(bytes);
    };
  for (let length = 0; length < draft().length; length++) refused(apply(draft().slice(0, length)), "bad-edits", /./);
  refused(apply(draft(new Streamer(other, { radius: [0, 0, 0] }))), "bad-edits", /another world/);
  refused(() => streamer.set([1, 30, 1], Word.dry(30000)), "bad-edits", /30000/);
  refused(() => streamer.set([99, 0, 0], GOLD), "not-loaded", /3,\s?0,\s?0/);
  refused(() => streamer.read([2 ** 31 - 1, -(2 ** 31), 0]), "not-loaded", /2147483647/);
  refused(() => new Mesher(world).meshChunk(streamer, [0, 0, 0]), "not-loaded", /./);
  refused(() => new Mesher(other).meshChunk(streamer, [0, 0, 0]), "bad-argument", /another world/);
  refused(() => streamer.cast([0, 0, 0], [0, 0, 0]), "bad-argument", /direction/);
  refused(() => streamer.update([{ id: 0, at: [NaN, 0, 0] }], 1), "bad-argument", /NaN/);
  refused(
    () => {
      streamer.meet("nobody");
    },
    "not-found",
    /nobody/,
  );
  assert.deepEqual([streamer.get([1, 30, 1]), streamer.save()], [Word.AIR, []]);
  streamer.free();
  refused(() => streamer.get([0, 0, 0]), "bad-argument", /freed/);
});
