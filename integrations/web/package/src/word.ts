import { VoxstampError } from "./error.js";

/**
 * One voxel, as an unsigned 32-bit number.
 *
 * ```text
 *   31    30 ........ 16   15 ...... 8   7 ...... 0
 * edited     material       viscosity     density
 * ```
 */
export type Word = number;

function pack(material: number, viscosity: number, density: number): Word {
  if ((material & 0x7fff) !== material || (viscosity & 0xff) !== viscosity || (density & 0xff) !== density) {
    throw new VoxstampError("bad-argument", "give a material's id from 0 to 32767, and an amount from 0 to 255");
  }
  return (material << 16) | (viscosity << 8) | density;
}

/** Makes words, and reads them. */
export const Word = {
  /** Dry air. */
  AIR: 0xff00,
  /** A solid amount, with air for the rest. Unlike in Rust and C, the material comes first. */
  dry: (material: number, solid = 255): Word => pack(material, 255, solid),
  /** A solid amount, with liquid for the rest. Unlike in Rust and C, the material comes first. */
  flooded: (material: number, solid = 0): Word => pack(material, solid, 255),
  /** The id of its material. */
  material: (word: Word): number => (word >>> 16) & 0x7fff,
  /** Its solid amount, from 0 to 255. */
  solid: (word: Word): number => (((word & 0xff) * ((word >>> 8) & 0xff) + 127) / 255) | 0,
  /** Whether its solid amount reaches the world's `iso`. */
  isSolid: (word: Word, iso: number): boolean => Word.solid(word) >= iso,
  /** Whether it is not solid, yet its density reaches the world's `iso`. */
  isLiquid: (word: Word, iso: number): boolean => (word & 0xff) >= iso && Word.solid(word) < iso,
  /** Whether it was set or applied in a streamer. */
  isEdited: (word: Word): boolean => word >>> 31 === 1,
} as const;
