export { VoxstampError, type Status } from "./error.js";
export { inspectPack, type Bytes, type Files, type PackInfo, type PackStructure } from "./files.js";
export type { MaterialInfo, Passage, ShapeBox } from "./materials.js";
export { Mesher, type Mesh, type Meshes, type MeshOptions } from "./mesher.js";
export type { Chart, ChartOptions, EntryReport, LayerReport, PieceReport } from "./reports.js";
export type { Box, Region, Samples, Vec2, Vec3 } from "./space.js";
export {
  Streamer,
  type Edit,
  type Hit,
  type Message,
  type Sight,
  type StreamerOptions,
  type Update,
  type View,
  type Viewer,
} from "./streamer.js";
export type {
  Instance,
  Joint,
  LocateOptions,
  Marker,
  MarkerData,
  MarkerValue,
  Piece,
  Road,
  RoadSpan,
  Spawn,
} from "./structures.js";
export { Word } from "./word.js";
export { World, type Column, type GenerateOptions, type Warning, type WorldOptions } from "./world.js";
