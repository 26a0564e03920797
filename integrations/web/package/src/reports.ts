import type { Vec2 } from "./space.js";

/** What became of a layer's origins in a box. */
export interface LayerReport {
  /** The layer's name. */
  name: string;
  /** The origins that it offered. */
  candidates: number;
  /** One for each of its entries. */
  entries: EntryReport[];
}

/** What became of the origins that were offered to one entry. */
export interface EntryReport {
  /** The name of its structure. */
  structure: string;
  /** The instances that stand. */
  placed: number;
  /** Each rule that dropped some, with what was wrong with them, in the order in which the rules are tried. */
  dropped: { rule: string; meaning: string; count: number }[];
  /** The rule that dropped every candidate that was left, if one did. */
  blocker: string | null;
  /** One for each kind of piece that its structure has. */
  pieces: PieceReport[];
}

/** How often a kind of piece appears. */
export interface PieceReport {
  /** Its name. */
  name: string;
  /** How many stand. */
  placed: number;
  /** How many instances have one. */
  instances: number;
  /** Why it can never appear, if so. */
  absence: string | null;
}

/** What a chart shows. */
export interface ChartOptions {
  /** The area's north-west corner, in X and Z. */
  min: Vec2;
  /** The area's size along X and Z. */
  size: Vec2;
  /** The picture's width in pixels, up to 4096. Below 320 it has no names and no legend. */
  width: number;
  /** Plots `biomes`, `height` or one of the world's `fields`, in place of the ground and the structures. */
  field?: string;
}

/** A picture of the world from above, with north at the top. */
export interface Chart {
  /** In pixels. */
  width: number;
  /** In pixels, with the legend. */
  height: number;
  /** Red, green, blue and opacity, as `ImageData` takes them. */
  pixels: Uint8ClampedArray<ArrayBuffer>;
  /** The pixels that show the area. Coordinates and the legend lie around them. */
  land: { min: Vec2; size: Vec2 };
}
