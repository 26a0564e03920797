import type { Box, Vec3 } from "./space.js";

/** A part of a marker's data. A whole number is a `bigint` only if a `number` cannot hold it exactly. */
export type MarkerValue = boolean | number | bigint | string | null | MarkerValue[] | MarkerData;

/** What a marker carries. */
export interface MarkerData {
  [key: string]: MarkerValue;
}

/** A named point of a structure, such as a chest or a spawn point. */
export interface Marker {
  /** What it marks. */
  name: string;
  /** The id of its instance. */
  instanceId: string;
  /** The name of its instance's structure. */
  structure: string;
  /** Its voxel. */
  at: Vec3;
  /** Which way it looks: one step along an axis. */
  facing: Vec3;
  /** What it carries, which may be nothing. */
  data: MarkerData;
}

/** A marker that nobody has met. */
export interface Spawn extends Marker {
  /** A name for it that holds between runs and machines. */
  key: string;
}

/** One piece of a village or a dungeon. */
export interface Piece {
  /** Its name. */
  name: string;
  /** Where its anchor lies. */
  anchor: Vec3;
  /** Its box. */
  bounds: Box;
  /** The index of its stamp among the variants. */
  variant: number;
  /** How it is turned and mirrored, from 0 to 47. 0 is as it was made. */
  orientation: number;
  /** The index of the piece on which it grew. The start has none. */
  parent: number | null;
  /** How many joints lie between it and the start. */
  depth: number;
  /** Whether it closes a connector on which nothing else grew. */
  isCap: boolean;
}

/** Where two pieces meet. */
export interface Joint {
  /** The index of one piece. */
  a: number;
  /** The index of the other. */
  b: number;
  /** A voxel of its doorway. */
  at: Vec3;
  /** The name of its lock, if it has one. */
  lock: string | null;
}

/** A bridge or a tunnel. */
export interface RoadSpan {
  /** Which of the two. Later releases may add kinds. */
  kind: "bridge" | "tunnel";
  /** Its first index in the road's path. */
  first: number;
  /** Its last index there. */
  last: number;
}

/** What an instance has if it is a road. */
export interface Road {
  /** The id of the instance at which it begins. */
  from: string;
  /** The id of the instance at which it ends. */
  to: string;
  /** Its width in voxels. */
  width: number;
  /** Each voxel in which a walker's feet are, along its middle. Each column shares a side with the next. */
  path: Vec3[];
  /** Its bridges and tunnels, in the order of the path. */
  spans: RoadSpan[];
}

/** One structure or road at its place. */
export interface Instance {
  /** Sixteen hexadecimal digits that a game can save, as `voxstamp list --json` prints them. */
  id: string;
  /** The name of its structure. */
  structure: string;
  /** The name of its layer. */
  layer: string;
  /** Where its anchor lies. */
  anchor: Vec3;
  /** Its box. */
  bounds: Box;
  /** The index of its stamp among the variants. */
  variant: number;
  /** How it is turned and mirrored, from 0 to 47. 0 is as it was made. */
  orientation: number;
  /** Its markers. */
  markers: Marker[];
  /** Its pieces, a parent before its children. A single stamp has none. */
  pieces: Piece[];
  /** Where its pieces meet. */
  joints: Joint[];
  /** Its path, if it is a road. Its `structure` is then its layer's name, and its anchor the middle of the path. */
  road: Road | null;
  /** The index of the piece that `locate` was asked for. */
  locatedPiece?: number;
}

/** How to search for a structure. */
export interface LocateOptions {
  /** The voxel to search from. The default is 0, 0, 0. */
  from?: Vec3;
  /** The furthest that its anchor may be. The default is as far as can be searched in a few seconds. */
  radius?: number;
  /** Finds the structure's nearest piece of this name. */
  piece?: string;
}

// `src/structures.rs` writes a marker's data in these forms.
type SentData = [key: string, value: SentValue][];
type SentValue =
  boolean | string | null | { integer: string } | { real: string } | { list: SentValue[] } | { map: SentData };

/** @internal */
export type SentMarker<T extends Marker = Marker> = Omit<T, "data"> & { data: SentData };
/** @internal */
export type SentInstance = Omit<Instance, "markers"> & { markers: SentMarker[] };

function readData(data: SentData): MarkerData {
  return Object.fromEntries(data.map(([key, value]) => [key, readValue(value)]));
}

function readValue(value: SentValue): MarkerValue {
  if (value === null || typeof value !== "object") return value;
  if ("list" in value) return value.list.map(readValue);
  if ("map" in value) return readData(value.map);
  if ("real" in value) return Number(value.real);
  return Number.isSafeInteger(Number(value.integer)) ? Number(value.integer) : BigInt(value.integer);
}

/** @internal */
export function readMarker<T extends SentMarker>(sent: T): Omit<T, "data"> & { data: MarkerData } {
  return { ...sent, data: readData(sent.data) };
}

/** @internal */
export function readInstance(sent: SentInstance): Instance {
  return { ...sent, markers: sent.markers.map(readMarker) };
}
