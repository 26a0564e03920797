import type { Vec3 } from "./space.js";

/**
 * What a solid voxel of a material is to a walker. A barrier, such as a fence, cannot be stood on. Later releases may
 * add kinds.
 */
export type Passage = "open" | "solid" | "barrier" | "door" | "hatch" | "ladder";

/** A box within a voxel, in sixteenths from the voxel's lowest corner. */
export interface ShapeBox {
  /** The lowest corner. */
  min: Vec3;
  /** The highest corner, up to 16. */
  max: Vec3;
}

/** A material. Several names may share an id. */
export interface MaterialInfo {
  /** The id that words hold. */
  id: number;
  /** The name that world files use, such as `grass` or `minecraft:oak_stairs[facing=east]`. */
  name: string;
  /** The name without the properties of a block state. */
  block: string;
  /** Its sRGB colour, as 0xRRGGBB. */
  color: number;
  /** 255 for most materials, and less for glass and ice. */
  opacity: number;
  /** Whether it fills its voxel. */
  isCube: boolean;
  /** The boxes that it fills. An invisible block has none. */
  boxes: ShapeBox[];
  /** What it is to a walker. */
  passage: Passage;
}
