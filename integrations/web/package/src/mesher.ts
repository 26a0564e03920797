import type { Core, Span } from "./core.js";
import { VoxstampError } from "./error.js";
import type { Region, Vec3 } from "./space.js";
import type { Streamer } from "./streamer.js";
import { checkWords, type GenerateOptions, type World } from "./world.js";

/** How to mesh. */
export interface MeshOptions {
  /** Ground is a smooth surface, and not cubes. The default is `false`. */
  smooth?: boolean;
  /** Corners are darkened. Without it more faces merge. The default is `true`. */
  occlusion?: boolean;
  /** Stairs, fences and glass have their shapes. Without it each is an opaque cube. The default is `true`. */
  shapes?: boolean;
}

/** Indexed triangles. Each array has a buffer of its own, so a worker can transfer it. */
export interface Mesh {
  /** Three for each vertex, from the origin. A unit is one voxel, at every detail level. */
  positions: Float32Array<ArrayBuffer>;
  /** Three for each vertex. */
  normals: Float32Array<ArrayBuffer>;
  /** Four for each vertex: its material's linear colour, darkened by occlusion, and its opacity. */
  colors: Float32Array<ArrayBuffer>;
  /** Each vertex's material id. */
  materials: Uint16Array<ArrayBuffer>;
  /** How hemmed in each vertex is, from 0 to 3. */
  occlusion: Uint8Array<ArrayBuffer>;
  /** Three vertices for each triangle, counter-clockwise as seen from outside. */
  indices: Uint32Array<ArrayBuffer>;
}

/** The triangles of a chunk or a box, in the passes that a renderer draws apart. Any may be empty. */
export interface Meshes {
  /** What is opaque. */
  solid: Mesh;
  /** Glass and ice, to be blended. */
  clear: Mesh;
  /** Liquid, to be blended and drawn from both sides. */
  water: Mesh;
  /** Where to put them. */
  origin: Vec3;
  /** Their detail level. */
  lod: number;
}

type SentMesh = Record<keyof Mesh, Span>;
type SentMeshes = Pick<Meshes, "origin" | "lod"> & Record<"solid" | "clear" | "water", SentMesh>;

/** Turns the voxels of one world into triangles. It holds nothing that needs freeing. */
export class Mesher {
  readonly #core: Core;
  readonly #handle: number;

  constructor(world: World, options: MeshOptions = {}) {
    this.#core = world.core;
    this.#handle = world.core.call({ mesher: options }) as number;
  }

  /** Generates a region and meshes it. Regions of one detail level meet with no gap. */
  meshBox(region: Region, options: Omit<GenerateOptions, "into"> = {}): Meshes {
    return this.#mesh({ meshBox: [this.#handle, { box: region, ...options }] });
  }

  /** Meshes words of your own. They hold the region's samples and one more on every side, so 34 a side for 32. */
  meshWords(region: Region, words: Uint32Array): Meshes {
    return this.#mesh({ meshWords: [this.#handle, region] }, [checkWords(words)]);
  }

  /** Meshes a streamer's chunk, with its edits and with seams to other detail levels. It needs all 26 neighbours. */
  meshChunk(streamer: Streamer, chunk: Vec3): Meshes {
    if (streamer.core !== this.#core) {
      throw new VoxstampError("bad-argument", "the streamer has another world; make a mesher for that one");
    }
    return this.#mesh({ meshChunk: [this.#handle, streamer.handle, chunk] });
  }

  /** A `.glb` file of a region, closed at its sides, with its markers. `origin` is the voxel at the file's origin. */
  glb(region: Region, options: { origin?: Vec3 } = {}): Uint8Array<ArrayBuffer> {
    const file = this.#core.call({ glb: [this.#handle, region, options.origin] }) as Span;
    return this.#core.view(Uint8Array, file).slice();
  }

  #mesh(request: object, arrays?: ArrayBufferView[]): Meshes {
    const core = this.#core;
    const { solid, clear, water, origin, lod } = core.call(request, arrays) as SentMeshes;
    const copy = (sent: SentMesh): Mesh => ({
      positions: core.view(Float32Array, sent.positions).slice(),
      normals: core.view(Float32Array, sent.normals).slice(),
      colors: core.view(Float32Array, sent.colors).slice(),
      materials: core.view(Uint16Array, sent.materials).slice(),
      occlusion: core.view(Uint8Array, sent.occlusion).slice(),
      indices: core.view(Uint32Array, sent.indices).slice(),
    });
    return { solid: copy(solid), clear: copy(clear), water: copy(water), origin, lod };
  }
}
