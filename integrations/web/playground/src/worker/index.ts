// A worker. It opens one world, and then makes its tiles and answers questions about it.

import { expose, transfer } from "comlink";
import { inspectPack, Mesher, VoxstampError, World } from "voxstamp";
import type { Box, ChartOptions, MaterialInfo, Vec2, Vec3, Warning } from "voxstamp";
import type { TileOrder } from "../tile.ts";
import { readArchive, readText, writeArchive } from "./archive.ts";
import { freeSpot, identify, overlook, surfaceAt, vantage } from "./scout.ts";
import { Tiler } from "./tiler.ts";

/** All that defines a world. */
export interface Definition {
  text: string;
  files: ReadonlyMap<string, Uint8Array>;
}

/** What the page knows of an open world. */
export type Summary = Pick<World, "seed" | "structures" | "layers" | "biomes" | "fields" | "warnings"> & {
  materials: Pick<MaterialInfo, "id" | "name" | "color">[];
};

/** A world, or why there is none. An exception would reach the page without its line. */
export interface Outcome {
  summary?: Summary;
  mistake?: Warning;
}

/** The side of the land that goes into a `.glb` file. */
const EXPORTED = 256;

let world: World;
let tiler: Tiler;

/** A box around a column, which holds the surface and what stands on it. */
function around([x, z]: Vec2, side: number, below: number, above: number): Box {
  const steps = Array.from({ length: 17 }, (_, step) => Math.round((step / 16 - 0.5) * side));
  const tops = steps.flatMap((dx) => steps.map((dz) => world.column(x + dx, z + dz).top));
  const [low, high] = [Math.min(...tops) - below, Math.max(...tops, world.seaLevel ?? -Infinity) + above];
  return { min: [x - side / 2, low, z - side / 2], size: [side, high - low, side] };
}

const api = {
  async open({ text, files }: Definition, onProgress?: (done: number, total: number) => void): Promise<Outcome> {
    try {
      world = await World.fromText(text, files, { onProgress });
    } catch (error) {
      if (!(error instanceof VoxstampError)) throw error;
      return { mistake: { message: error.message, line: error.file === "world.toml" ? error.line : undefined } };
    }
    tiler = new Tiler(world);
    const { seed, structures, layers, biomes, fields, warnings } = world;
    const materials = world.materials.map(({ id, name, color }) => ({ id, name, color }));
    return { summary: { seed, structures, layers, biomes, fields, warnings, materials } };
  },

  tile(order: TileOrder) {
    const tile = tiler.make(order);
    const parts = tile.slabs.flatMap((slab) => [slab, ...slab.surfaces]).flatMap(Object.values);
    return transfer(
      tile,
      parts.filter(ArrayBuffer.isView.bind(ArrayBuffer)).map((array) => array.buffer),
    );
  },

  visit(structure: string, [x, z]: Vec2) {
    const found = world.locate(structure, { from: [x, surfaceAt(world, x, z), z] });
    return found && vantage(world, found);
  },

  glb(center: Vec2, cut: number | null) {
    const { min, size } = around(center, EXPORTED, 6, 16);
    const tops = world.instances({ min, size }).map(({ bounds }) => bounds.min[1] + bounds.size[1]);
    const high = cut === null ? tops.reduce((a, b) => Math.max(a, b), min[1] + size[1]) : cut + 1;
    const low = cut === null ? min[1] : Math.min(min[1], cut - 24);
    const box: Box = { min: [min[0], low, min[2]], size: [EXPORTED, high - low, EXPORTED] };
    const file = new Mesher(world).glb(box, { origin: [center[0], 0, center[1]] });
    return transfer(file, [file.buffer]);
  },

  explain: (center: Vec2, side: number) => world.explain(around(center, side, 128, 128)),
  chart: (options: ChartOptions) => world.chart(options),
  overlook: (column: Vec2) => overlook(world, column),
  surfaceAt: (x: number, z: number) => surfaceAt(world, x, z),
  freeSpot: (near: Vec2, room: number) => freeSpot(world, near, room),
  identify: (at: Vec3, lod: number) => identify(world, at, lod),
  inspectPack,
  readArchive,
  writeArchive,
  readText,
};

/** What the page can ask of a worker. */
export type Api = typeof api;

expose(api);
// This compiles the module while the worker waits for its world. If that fails, `open` fails alike and tells.
World.fromText("version = 3").catch(() => undefined);
