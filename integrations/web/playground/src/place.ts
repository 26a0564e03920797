import type { Vec3 } from "voxstamp";

/** Where the eye is, and how it sees. Work and links keep it. */
export interface Place {
  eye: Vec3;
  /** In radians. 0 looks north, along −Z, and more turns left. */
  yaw: number;
  /** In radians. More looks up. */
  pitch: number;
  /** The highest voxels that are drawn, if the world is cut open. */
  cut: number | null;
}

/** How far from the origin the eye can go. The land around it then still lies within the world. */
export const EDGE = 2 ** 30 - 4096;
/** The steepest that the eye can look up or down. */
export const STEEPEST = 1.55;

/** A number, kept within ±`most`. */
export function within(value: number, most: number): number {
  return Math.max(-most, Math.min(most, value));
}

/** A place as numbers with commas between. */
export function writePlace({ eye, yaw, pitch, cut }: Place): string {
  return [...eye, yaw, pitch, ...(cut === null ? [] : [cut])].map((part) => Number(part.toFixed(3))).join();
}

/** The place that `writePlace` wrote, unless the text is something else. */
export function readPlace(text: string | null): Place | null {
  const parts = text?.split(",").map((part) => within(Number(part), EDGE)) ?? [];
  const [x = 0, y = 0, z = 0, yaw = 0, pitch, cut] = parts;
  if (pitch === undefined || parts.some(Number.isNaN)) return null;
  return { eye: [x, y, z], yaw, pitch: within(pitch, STEEPEST), cut: cut === undefined ? null : Math.round(cut) };
}

/** The column that lies some way ahead of the eye, where the view meets level ground. */
export function ahead({ eye, yaw }: Place, distance: number): [x: number, z: number] {
  return [Math.round(eye[0] - Math.sin(yaw) * distance), Math.round(eye[2] - Math.cos(yaw) * distance)];
}
