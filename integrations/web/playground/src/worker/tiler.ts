// Generates and meshes tiles.

import { Mesher, Word, type Box, type Mesh, type Vec2, type World } from "voxstamp";
import { Footing, SIDE, sideOf, type Slab, type Surface, type TileData, type TileOrder } from "../tile.ts";

/** The most samples in a slab's height. */
const TALLEST = 256;
/** How far under and over the ground structures are looked for. */
const [BELOW, ABOVE] = [256, 512];
/** Far tiles look only for larger structures than this, and leave this much room for the others. */
const SCENERY = 40;
/** The columns between those that tell a tile's heights. */
const STRIDE = 8;

export class Tiler {
  readonly #world: World;
  readonly #mesher: Mesher;
  /** That of a solid voxel, by its material's id. */
  readonly #footings = new Uint8Array(0x8000);

  constructor(world: World) {
    this.#world = world;
    this.#mesher = new Mesher(world);
    const { open, solid, ladder } = Footing;
    const footings = { open, door: open, solid, barrier: solid, hatch: ladder, ladder };
    for (const { id, passage } of world.materials) this.#footings[id] = footings[passage];
  }

  make(order: TileOrder): TileData {
    const ground = this.#ground(order);
    return { ground, slabs: slabsOf(order, this.#bands(order, ground)).map((box) => this.#slab(order, box)) };
  }

  #ground({ x, z, lod }: TileOrder): Vec2 {
    let [low, high] = [Infinity, -Infinity];
    for (let across = 0; across <= SIDE; across += STRIDE) {
      for (let along = 0; along <= SIDE; along += STRIDE) {
        const { top, waterDepth } = this.#world.column(x + (across << lod), z + (along << lod));
        [low, high] = [Math.min(low, top), Math.max(high, top + waterDepth)];
      }
    }
    return [low, high];
  }

  /** The heights between which there may be something to see. */
  #bands(order: TileOrder, [low, high]: Vec2): Vec2[] {
    const { x, z, lod, cut, depth } = order;
    // A peak or a gorge may lie between the columns that were read.
    const slack = (STRIDE << lod) + Math.ceil((high - low) / 4);
    const bands: Vec2[] = [[low - slack - 8, high + slack + (lod > 0 ? SCENERY : 0)]];
    const area: Box = { min: [x, low - BELOW, z], size: [sideOf(order), high - low + BELOW + ABOVE, sideOf(order)] };
    for (const { bounds } of this.#world.instances(area, { minSize: lod > 0 ? SCENERY : 0 })) {
      const [bottom, top] = [bounds.min[1], bounds.min[1] + bounds.size[1]];
      if (lod === 0 || top > low || cut !== null) bands.push([bottom - 1, top + 1]);
    }
    if (depth !== null) bands.push([depth - 96, depth + 96]);
    if (cut !== null && cut < high) bands.push([cut - 24, cut + 1]);
    return bands;
  }

  #slab({ lod, cut }: TileOrder, box: Box): Slab {
    const [step, height] = [1 << lod, (box.size[1] >> lod) + 2];
    const [[x, y, z], [side, tall]] = [box.min, box.size];
    const words = this.#world.generate(
      {
        min: [x - step, y - step, z - step],
        size: [side + 2 * step, tall + 2 * step, side + 2 * step],
        lod,
      },
      { far: true },
    );
    const isCut = cut !== null && y + tall > cut;
    if (isCut) {
      const row = SIDE + 2;
      for (let plane = 1; plane <= row; plane++) words.fill(Word.AIR, (plane * height - 1) * row, plane * height * row);
    }
    if (lod > 0) this.#lowerBorder(words, height);
    const meshes = this.#mesher.meshWords({ ...box, lod }, words);
    if (isCut) darkenTop(meshes.solid, tall);
    const passes = (["solid", "clear", "water"] as const).filter((pass) => meshes[pass].indices.length > 0);
    const surfaces = passes.map((pass) => pack(pass, meshes[pass]));
    return { ...box, surfaces, footings: lod === 0 ? this.#footingsOf(words) : null };
  }

  /** Takes the top off the land around a coarse tile. Its sides then reach down to a finer neighbour's ground. */
  #lowerBorder(words: Uint32Array, height: number): void {
    const [row, { iso }] = [SIDE + 2, this.#world];
    for (let x = 0; x < row; x++) {
      for (let z = 0; z < row; z += x === 0 || x === row - 1 ? 1 : row - 1) {
        for (let y = 0; y < height - 2; y++) {
          const index = (x * height + y) * row + z;
          const above = words[index + 2 * row] ?? Word.AIR;
          if (Word.isSolid(words[index] ?? Word.AIR, iso) && !Word.isSolid(above, iso)) words[index] = above;
        }
      }
    }
  }

  #footingsOf(words: Uint32Array): Uint8Array {
    const [footings, { iso }] = [new Uint8Array(words.length), this.#world];
    for (let index = 0; index < words.length; index++) {
      const word = words[index] ?? Word.AIR;
      if (word === Word.AIR) continue;
      if (Word.isSolid(word, iso)) footings[index] = this.#footings[Word.material(word)] ?? Footing.solid;
      else if (Word.isLiquid(word, iso)) footings[index] = Footing.liquid;
    }
    return footings;
  }
}

/** Boxes of whole samples that cover the bands up to the cut, and do not overlap. */
function slabsOf(order: TileOrder, bands: Vec2[]): Box[] {
  const [step, side] = [1 << order.lod, sideOf(order)];
  const [below, above] = [(y: number) => Math.floor(y / step) * step, (y: number) => Math.ceil(y / step) * step];
  const merged: [number, number][] = [];
  for (const [low, high] of bands.toSorted((a, b) => a[0] - b[0])) {
    const [last, end] = [merged.at(-1), above(Math.min(high, (order.cut ?? Infinity) + 1))];
    if (last && below(low) <= last[1] + 32 * step) last[1] = Math.max(last[1], end);
    else merged.push([below(low), end]);
  }
  return merged.flatMap(([low, high]) => {
    const boxes: Box[] = [];
    for (let y = low; y < high; y += TALLEST * step) {
      boxes.push({ min: [order.x, y, order.z], size: [side, Math.min(high - y, TALLEST * step), side] });
    }
    return boxes;
  });
}

/** Darkens the faces that a cut has made, so that the rooms stand out. */
function darkenTop({ positions, normals, colors }: Mesh, top: number): void {
  for (let vertex = 0; 3 * vertex < positions.length; vertex++) {
    if (positions[3 * vertex + 1] !== top || normals[3 * vertex + 1] !== 1) continue;
    for (let index = 4 * vertex; index < 4 * vertex + 3; index++) colors[index] = 0.22 * (colors[index] ?? 0);
  }
}

function pack(pass: Surface["pass"], { positions, materials, indices, ...mesh }: Mesh): Surface {
  const [normals, colors] = [new Int8Array(4 * materials.length), new Uint16Array(mesh.colors.length)];
  for (let vertex = 0; vertex < materials.length; vertex++) {
    for (let axis = 0; axis < 3; axis++) normals[4 * vertex + axis] = 127 * (mesh.normals[3 * vertex + axis] ?? 0);
  }
  for (let index = 0; index < colors.length; index++) colors[index] = 65535 * (mesh.colors[index] ?? 0);
  return { pass, positions, normals, colors, materials, indices };
}
