/** X, Y and Z. The world is right-handed, with Y up. */
export type Vec3 = readonly [x: number, y: number, z: number];

/** X and Z of the world, or across and down a picture. */
export type Vec2 = readonly [number, number];

/** A box of voxels, within ±2³⁰. */
export interface Box {
  /** Its lowest voxel. */
  readonly min: Vec3;
  /** Its voxels along each axis. */
  readonly size: Vec3;
}

/** A box at a detail level. */
export interface Region extends Box {
  /** Level k has the voxels whose coordinates are all multiples of 2^k. The default, 0, has every voxel. */
  readonly lod?: number;
}

/** The voxels of a region that have a word. That of sample x, y, z is at `(x * shape[1] + y) * shape[2] + z`. */
export interface Samples {
  /** The voxel of sample 0, 0, 0. */
  first: Vec3;
  /** The samples along each axis. */
  shape: Vec3;
  /** The samples lie 2^lod voxels apart. */
  lod: number;
}
