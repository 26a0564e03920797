// Finds places in a world: from which to see a thing, at which to put one, and what lies at one.

import type { Box, Instance, Vec2, Vec3, World } from "voxstamp";
import type { Place } from "../place.ts";

/** What lies at a voxel. */
export interface Finding {
  biome: string;
  /** The structure that it belongs to, if any, with the box of that or of its piece. */
  owner: { structure: string; layer: string; part?: string; size: string; bounds: Box } | null;
  /** The names of the markers in that box. */
  markers: string[];
}

/** The height of the land or the water. */
export function surfaceAt(world: World, x: number, z: number): number {
  const { top, waterDepth } = world.column(Math.floor(x), Math.floor(z));
  return top + waterDepth;
}

/** A place from which the land around a column is in view. */
export function overlook(world: World, [x, z]: Vec2): Place {
  return lookAt(world, [x, surfaceAt(world, x, z), z], 110, null);
}

/** A place from which an instance is in view. The world is cut open for one that is buried. */
export function vantage(world: World, { bounds, pieces, road, anchor }: Instance): Place {
  if (road) {
    const bridge = road.spans.find((span) => span.kind === "bridge");
    return lookAt(world, (bridge && road.path[(bridge.first + bridge.last) >> 1]) ?? anchor, 85, null);
  }
  const rooms = pieces.length > 0 ? pieces.map((piece) => piece.bounds) : [bounds];
  const buried = rooms.filter((room) => {
    const [x, , z] = middleOf(room);
    return room.min[1] + room.size[1] <= world.column(Math.floor(x), Math.floor(z)).top;
  });
  const cut = 2 * buried.length > rooms.length ? bestCut(buried) : null;
  const [x, y, z] = middleOf(bounds);
  const distance = Math.min(16 + 0.62 * Math.hypot(...bounds.size), 125);
  return lookAt(world, [x, cut ?? y, z], distance, cut);
}

/** The height at which a cut opens the most floor. */
function bestCut(rooms: Box[]): number {
  const cutOf = ({ min, size }: Box): number => min[1] + Math.max(Math.min(3, size[1] - 2), 0);
  const opened = (cut: number): number =>
    rooms
      .filter((room) => cutOf(room) <= cut && cut < room.min[1] + room.size[1] - 1)
      .reduce((sum, { size }) => sum + size[0] * size[2], 0);
  return rooms.map(cutOf).reduce((best, cut) => (opened(cut) > opened(best) ? cut : best));
}

/** Looks from the sunny side, unless a hill stands there. */
function lookAt(world: World, [x, y, z]: Vec3, distance: number, cut: number | null): Place {
  const slope = cut === null ? 0.46 : 0.95;
  const [away, up] = [distance * Math.cos(slope), distance * Math.sin(slope)];
  const places = [0.5, 1.2, -0.2, 2, -1, 2.8, -2].map((yaw): Place => {
    const [eyeX, eyeZ] = [x + Math.sin(yaw) * away, z + Math.cos(yaw) * away];
    const eyeY = Math.max(y + up, cut === null ? surfaceAt(world, eyeX, eyeZ) + 22 : -Infinity);
    // The target lies a little under the middle, which leaves room for the horizon.
    return { eye: [eyeX, eyeY, eyeZ], yaw, pitch: Math.atan2(y - eyeY, away) + (cut === null ? 0.08 : -0.08), cut };
  });
  return places.reduce((best, place) => (place.eye[1] < best.eye[1] - 4 ? place : best));
}

/** The nearest dry column that has no large structure within `room`, or else the given one. */
export function freeSpot(world: World, [x, z]: Vec2, room: number): Vec2 {
  for (let turn = 0; turn < 400; turn++) {
    // A sunflower's spiral, which covers the plane evenly from the middle outward.
    const [radius, angle] = [room * 0.5 * Math.sqrt(turn), 2.4 * turn];
    const [spotX, spotZ] = [Math.round(x + radius * Math.cos(angle)), Math.round(z + radius * Math.sin(angle))];
    const { top, waterDepth } = world.column(spotX, spotZ);
    const area: Box = { min: [spotX - room, top - 8, spotZ - room], size: [2 * room, 64, 2 * room] };
    const isInTheWay = (own: Instance): boolean => partsOf(own).some(({ bounds }) => meet(bounds, area));
    if (waterDepth === 0 && !world.instances(area, { minSize: 40 }).some(isInTheWay)) return [spotX, spotZ];
  }
  return [x, z];
}

/** What lies at a sample of a detail level. */
export function identify(world: World, at: Vec3, lod: number): Finding {
  const [step, column] = [1 << lod, world.column(at[0], at[2])];
  const sample: Box = { min: at, size: [step, step, step] };
  const owners = world.instances(sample).flatMap((instance) => {
    return partsOf(instance)
      .filter(({ bounds }) => meet(bounds, sample))
      .map((part) => ({ instance, ...part }));
  });
  // The box of a tree also holds ground, and leaves of its neighbours.
  const isGround = (own: Instance): boolean =>
    own.pieces.length === 0 &&
    !own.road &&
    at[1] <= column.top &&
    own.anchor[1] > column.top - 3 &&
    own.markers.length === 0;
  const offCenter = (box: Box): number => Math.hypot(middleOf(box)[0] - at[0], middleOf(box)[2] - at[2]);
  const [found] = owners
    .filter(({ instance }) => !isGround(instance))
    .sort((a, b) => offCenter(a.bounds) - offCenter(b.bounds));
  const biome = world.biomes[column.biome] ?? "none";
  if (!found) return { biome, owner: null, markers: [] };
  const { structure, layer, road, markers } = found.instance;
  const size = road ? `${road.path.length} steps, ${road.width} wide` : found.bounds.size.join(" × ");
  const inside = markers.filter((marker) => meet(found.bounds, { min: marker.at, size: [1, 1, 1] }));
  return {
    biome,
    owner: { structure, layer, part: found.name, size, bounds: found.bounds },
    markers: [...new Set(inside.map((marker) => marker.name))],
  };
}

/** The boxes that an instance fills: its pieces, the steps of its road, or its own. */
function partsOf({ pieces, road, bounds }: Instance): { name?: string; bounds: Box }[] {
  if (!road) return pieces.length > 0 ? pieces : [{ bounds }];
  const half = (road.width + 1) >> 1;
  return road.path.map(([x, y, z], step) => ({
    name: road.spans.find(({ first, last }) => first <= step && step <= last)?.kind,
    bounds: { min: [x - half, y - 2, z - half], size: [2 * half + 1, 5, 2 * half + 1] },
  }));
}

function middleOf({ min, size }: Box): Vec3 {
  return [min[0] + size[0] / 2, min[1] + size[1] / 2, min[2] + size[2] / 2];
}

function meet(a: Box, b: Box): boolean {
  return ([0, 1, 2] as const).every((i) => a.min[i] < b.min[i] + b.size[i] && b.min[i] < a.min[i] + a.size[i]);
}
