// The land is drawn in tiles: squares of 64 samples a side, which are coarser and so wider the further they lie.

import type { Box, Vec2 } from "voxstamp";

/** The samples along a tile. */
export const SIDE = 64;

/** A tile's place. */
export interface Square {
  /** Its lowest X. */
  x: number;
  /** Its lowest Z. */
  z: number;
  lod: number;
}

/** What a worker needs to make a tile. */
export interface TileOrder extends Square {
  /** The highest voxels that are drawn. */
  cut: number | null;
  /** A height around which to draw too, since the eye is there. Otherwise only the surface and the structures are. */
  depth: number | null;
}

/** What a voxel is to the walker. */
export const Footing = { open: 0, solid: 1, liquid: 2, ladder: 3 } as const;

/** One pass of a slab. Its attributes are packed, since a view has millions of vertices. */
export interface Surface {
  pass: "solid" | "clear" | "water";
  positions: Float32Array;
  /** Four for each vertex, of which the last only aligns. */
  normals: Int8Array;
  colors: Uint16Array;
  materials: Uint16Array;
  indices: Uint32Array;
}

/** A tile between two heights. */
export interface Slab extends Box {
  surfaces: Surface[];
  /** At full detail, the `Footing` of each voxel, in the order of words and with a border of one. */
  footings: Uint8Array | null;
}

/** What a worker makes of an order. */
export interface TileData {
  slabs: Slab[];
  /** The lowest and the highest of the land's surface. */
  ground: Vec2;
}

/** A tile's side in voxels. */
export function sideOf(square: Square): number {
  return SIDE << square.lod;
}

/** A name that only this square has. */
export function keyOf({ x, z, lod }: Square): string {
  return `${x},${z},${lod}`;
}

/** The square of a detail level that has a column. */
export function squareAt(x: number, z: number, lod: number): Square {
  const side = SIDE << lod;
  return { x: Math.floor(x / side) * side, z: Math.floor(z / side) * side, lod };
}

/** Whether two squares overlap. If so, one lies within the other. */
export function overlap(a: Square, b: Square): boolean {
  return a.x < b.x + sideOf(b) && b.x < a.x + sideOf(a) && a.z < b.z + sideOf(b) && b.z < a.z + sideOf(a);
}

/** How far a column lies from a square. */
export function distanceTo(square: Square, [x, z]: Vec2): number {
  const half = sideOf(square) / 2;
  const [across, along] = [Math.abs(x - square.x - half) - half, Math.abs(z - square.z - half) - half];
  return Math.hypot(Math.max(across, 0), Math.max(along, 0));
}

/** The squares that cover the land within `reach` of a column. Full detail has an eighth of that, or more. */
export function tiling(center: Vec2, reach: number): Square[] {
  const cover = (square: Square): Square[] => {
    const [distance, half] = [distanceTo(square, center), sideOf(square) / 2];
    if (distance >= reach) return [];
    if (square.lod === 0 || distance >= (reach / 16) * 2 ** square.lod) return [square];
    const corners = [0, half].flatMap((x) => [0, half].map((z) => ({ x: square.x + x, z: square.z + z })));
    return corners.flatMap((corner) => cover({ ...corner, lod: square.lod - 1 }));
  };
  const lod = Math.ceil(Math.log2(reach / SIDE));
  const steps = [-1, 0, 1].map((step) => step * (SIDE << lod));
  return steps.flatMap((x) => steps.flatMap((z) => cover(squareAt(center[0] + x, center[1] + z, lod))));
}
