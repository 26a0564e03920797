import { Core, type Span } from "./core.js";
import { VoxstampError } from "./error.js";
import { toView, type Bytes, type Files } from "./files.js";
import type { MaterialInfo } from "./materials.js";
import type { Chart, ChartOptions, LayerReport } from "./reports.js";
import type { Box, Region, Samples } from "./space.js";
import {
  readInstance,
  readMarker,
  type Instance,
  type LocateOptions,
  type Marker,
  type SentInstance,
  type SentMarker,
} from "./structures.js";

/** How to open a world. */
export interface WorldOptions {
  /** A seed in place of the file's, from 0 to 2⁶⁴ − 1. */
  seed?: number | bigint;
  /** Where the text lies among the files. Its paths count from there, and so does its lock. The default is `world.toml`. */
  path?: string;
  /** Hears how many steps of loading are done, and how many are known. */
  onProgress?: (done: number, total: number) => void;
}

/** How to generate. */
export interface GenerateOptions {
  /** Takes the words, in place of a new array. It may be longer than they need. */
  into?: Uint32Array;
  /**
   * Gives coarse detail the far look: a sample takes the highest voxel that is not air, from its own up to the next
   * sample. So grass, roofs and woods keep their colours. By default a sample is exactly its voxel.
   */
  far?: boolean;
}

/** What the world file allows but probably does not mean. */
export interface Warning {
  /** It begins with the file and the line. */
  message: string;
  /** Counted from 1. */
  line?: number;
}

/** The top of a column of the base terrain, before any structure has shaped it. */
export interface Column {
  /** The height of its highest solid voxel. */
  top: number;
  /** The voxels of soil over its rock. */
  soilDepth: number;
  /** The voxels of water over its top. */
  waterDepth: number;
  /** An index into the world's `biomes`. */
  biome: number;
}

type Info = Pick<
  World,
  "version" | "iso" | "seaLevel" | "materials" | "structures" | "layers" | "biomes" | "fields" | "warnings"
> & { seed: string };

/**
 * An endless world. It never changes and holds no chunks.
 *
 * Every call but the opening is synchronous, so a page should make the long ones in a worker. Workers cannot share a
 * world, and each that opens the same text gets the same voxels.
 */
export class World {
  /** The seed. */
  readonly seed: bigint;
  /** The world file's `version`. */
  readonly version: number;
  /** The solid amount from which a voxel is solid. */
  readonly iso: number;
  /** The highest voxel of the sea, if there is one. */
  readonly seaLevel: number | null;
  /** Its materials, with air as the first. */
  readonly materials: readonly MaterialInfo[];
  /** The names of its structures. */
  readonly structures: readonly string[];
  /** The names of its layers. */
  readonly layers: readonly string[];
  /** The names of its terrain's biomes. */
  readonly biomes: readonly string[];
  /** The names of a formula terrain's fields. */
  readonly fields: readonly string[];
  /** What the world file allows but probably does not mean. */
  readonly warnings: readonly Warning[];
  /** @internal */
  readonly core: Core;

  private constructor(core: Core) {
    const info = core.call({ info: {} }) as Info;
    this.core = core;
    this.seed = BigInt(info.seed);
    this.version = info.version;
    this.iso = info.iso;
    this.seaLevel = info.seaLevel;
    this.materials = info.materials;
    this.structures = info.structures;
    this.layers = info.layers;
    this.biomes = info.biomes;
    this.fields = info.fields;
    this.warnings = info.warnings;
  }

  /** Opens a world file. `files` has the models, packs and images that it names, and its lock if there is one. */
  static async fromText(text: Bytes, files: Files = {}, options: WorldOptions = {}): Promise<World> {
    const entries = Symbol.iterator in files ? [...files] : Object.entries(files);
    const arrays = [...entries.map(([path, bytes]) => toView(bytes, `\`${path}\``)), toView(text, "the world file")];
    const { seed, path = "world.toml", onProgress } = options;
    if (typeof seed === "number" && !Number.isSafeInteger(seed)) {
      throw new VoxstampError("bad-argument", `the seed is ${seed}; use a whole number, and a bigint from 2^53 on`);
    }
    const core = await Core.create();
    core.onProgress = onProgress;
    core.call({ fromText: { path, files: entries.map(([name]) => name), seed: seed?.toString() } }, arrays);
    return new World(core);
  }

  /** Opens the built-in showcase, which needs no files and may change between releases. */
  static async showcase(options: WorldOptions = {}): Promise<World> {
    return World.fromText((await Core.create()).call({ showcaseText: {} }) as string, {}, options);
  }

  /** The id of a material's name. */
  materialId(name: string): number {
    const found = this.materials.find((material) => material.name === name);
    if (found) return found.id;
    throw new VoxstampError("not-found", `the world has no material \`${name}\`; add it under \`[materials]\``);
  }

  /** Which voxels of a region have a word, and in what order. */
  samples(region: Region): Samples {
    return this.core.call({ samples: region }) as Samples;
  }

  /** The word of each of a region's samples, of which there can be about 500 a side. */
  generate(region: Region, options?: GenerateOptions & { into?: undefined }): Uint32Array<ArrayBuffer>;
  generate(region: Region, options: GenerateOptions): Uint32Array;
  generate(region: Region, { into, ...more }: GenerateOptions = {}): Uint32Array {
    const words = this.core.view(Uint32Array, this.core.call({ generate: { box: region, ...more } }) as Span);
    if (into === undefined) return words.slice();
    if (checkWords(into).length < words.length) {
      throw new VoxstampError("bad-argument", `\`into\` has room for ${into.length} words; give ${words.length}`);
    }
    into.set(words);
    return into;
  }

  /**
   * Shapes the ground and adds the structures, in words that hold a region's base terrain. Where they stand is judged
   * on the world's terrain.
   */
  place(region: Region, words: Uint32Array): void {
    words.set(this.core.view(Uint32Array, this.core.call({ place: region }, [checkWords(words)]) as Span));
  }

  /** The top of a column of the base terrain. */
  column(x: number, z: number): Column {
    return this.core.call({ column: { x, z } }) as Column;
  }

  /**
   * The structures that reach into a box, by layer and then by anchor. `minSize` leaves out those whose longest side
   * is shorter, which makes a wide box cheap.
   */
  instances(box: Box, options: { minSize?: number } = {}): Instance[] {
    return (this.core.call({ instances: { box, ...options } }) as SentInstance[]).map(readInstance);
  }

  /** The markers that lie in a box. Boxes that do not overlap share none. */
  markers(box: Box): Marker[] {
    return (this.core.call({ markers: box }) as SentMarker[]).map(readMarker);
  }

  /** The nearest instance of a structure, if there is one. It generates no voxels. */
  locate(structure: string, options: LocateOptions = {}): Instance | null {
    const found = this.core.call({ locate: { structure, ...options } }) as SentInstance | null;
    return found && readInstance(found);
  }

  /** For each layer and entry, how many of the origins in a box each rule dropped. */
  explain(box: Box): LayerReport[] {
    return this.core.call({ explain: box }) as LayerReport[];
  }

  /** Draws land, water, roads and named sites from above, as `voxstamp map` does. It generates no chunks. */
  chart(options: ChartOptions): Chart {
    const sent = this.core.call({ chart: options }) as Omit<Chart, "pixels"> & { pixels: Span };
    return { ...sent, pixels: this.core.view(Uint8ClampedArray, sent.pixels).slice() };
  }

  /** Ends the world, with its streamers and meshers. Without this call its memory goes when the last of them does. */
  free(): void {
    this.core.free();
  }
}

/** @internal */
export function checkWords(words: Uint32Array): Uint32Array {
  if (Object.prototype.toString.call(words) === "[object Uint32Array]") return words;
  throw new VoxstampError("bad-argument", "the words are of another type; give a Uint32Array");
}
