// The tiles around the eye. An old tile stays until all that replaces it has come, so the land never has a hole.

import { Box3, BufferAttribute, BufferGeometry, DoubleSide, Group, Mesh, MeshLambertMaterial } from "three";
import { Sphere, Vector3, type Raycaster } from "three";
import type { Vec2, Vec3 } from "voxstamp";
import { ahead, type Place } from "../place.ts";
import { distanceTo, Footing, keyOf, overlap, SIDE, squareAt, tiling } from "../tile.ts";
import type { Slab, Square, Surface, TileData, TileOrder } from "../tile.ts";

const MATERIALS = {
  solid: new MeshLambertMaterial({ vertexColors: true }),
  clear: new MeshLambertMaterial({ vertexColors: true, transparent: true }),
  water: new MeshLambertMaterial({ vertexColors: true, transparent: true, opacity: 0.74, side: DoubleSide }),
};

/** How far the view's middle moves before the tiles are chosen again. Pacing on a border then remakes none. */
const SLACK = 16;

interface Tile extends Square, TileData {
  /** Tells the world and the order that it was made for. */
  edition: string;
  triangles: number;
  group: Group;
}

/** A voxel that a ray has met. */
export interface Pick {
  at: Vec3;
  lod: number;
  material: number;
}

class SurfaceMesh extends Mesh {
  readonly ids: Uint16Array;
  readonly slab: Slab;
  readonly lod: number;

  constructor(surface: Surface, slab: Slab, lod: number) {
    const geometry = new BufferGeometry()
      .setAttribute("position", new BufferAttribute(surface.positions, 3))
      .setAttribute("normal", new BufferAttribute(surface.normals, 4, true))
      .setAttribute("color", new BufferAttribute(surface.colors, 4, true))
      .setIndex(new BufferAttribute(surface.indices, 1));
    // Otherwise three.js would read every vertex to find them.
    geometry.boundingBox = new Box3(new Vector3(), new Vector3(...slab.size));
    geometry.boundingSphere = geometry.boundingBox.getBoundingSphere(new Sphere());
    super(geometry, MATERIALS[surface.pass]);
    [this.ids, this.slab, this.lod] = [surface.materials, slab, lod];
    this.position.set(...slab.min);
    this.castShadow = surface.pass === "solid";
    this.receiveShadow = true;
  }
}

export class Land {
  readonly group = new Group();
  readonly #tiles = new Map<string, Tile>();
  /** The editions that are being made, by their squares' keys. */
  readonly #coming = new Map<string, string>();
  #wanted = new Map<string, Square>();
  #plan = { center: [Infinity, Infinity] as Vec2, reach: 0 };
  #focus: Vec2 = [0, 0];
  #world = 0;
  #cut: number | null = null;
  #depth: number | null = null;

  /** The triangles that it holds. */
  get triangles(): number {
    return [...this.#tiles.values()].reduce((sum, tile) => sum + tile.triangles, 0);
  }

  /** How many tiles of the view are up to date, and how many it has. */
  get progress(): [done: number, total: number] {
    return [[...this.#wanted.values()].filter((square) => this.#isFresh(square)).length, this.#wanted.size];
  }

  /** Makes every tile out of date, since the world is another. */
  renew(): void {
    this.#world++;
  }

  /** Drops every tile. */
  clear(): void {
    for (const tile of this.#tiles.values()) this.#drop(tile);
  }

  /** Chooses the tiles for a place. */
  follow(place: Place, reach: number): void {
    const [x, y, z] = place.eye;
    const [low, high] = this.#tiles.get(keyOf(squareAt(x, z, 0)))?.ground ?? [];
    if (low !== undefined && high !== undefined) {
      this.#depth = y < low - 4 || y > high + 400 ? Math.round(y / 64) * 64 : null;
    }
    this.#cut = place.cut;
    this.#focus = ahead(place, 48);
    // More detail lies ahead than behind, and the eye stays well within the full one.
    const [center, old] = [ahead(place, reach / 16), this.#plan.center];
    if (reach === this.#plan.reach && Math.hypot(center[0] - old[0], center[1] - old[1]) < SLACK) return;
    this.#plan = { center, reach };
    this.#wanted = new Map(tiling(center, reach).map((square) => [keyOf(square), square]));
    this.#tidy();
  }

  /** The most pressing tile that nobody is making, with what takes it in. */
  next(): { order: TileOrder; accept: (data: TileData) => void } | undefined {
    const isDue = (square: Square): boolean =>
      !this.#isFresh(square) && this.#coming.get(keyOf(square)) !== this.#edition(square);
    const [square] = [...this.#wanted.values()]
      .filter(isDue)
      .sort((a, b) => distanceTo(a, this.#focus) - distanceTo(b, this.#focus));
    if (!square) return undefined;
    const [key, edition] = [keyOf(square), this.#edition(square)];
    this.#coming.set(key, edition);
    const accept = (data: TileData): void => {
      if (this.#coming.get(key) !== edition) return;
      this.#coming.delete(key);
      if (this.#wanted.has(key)) this.#add(square, edition, data);
    };
    return { order: this.#order(square), accept };
  }

  /** What a voxel is to the walker, if its tile has come. */
  footing(x: number, y: number, z: number): number | undefined {
    const tile = this.#tiles.get(keyOf(squareAt(x, z, 0)));
    if (!tile) return undefined;
    const slab = tile.slabs.find(({ min, size }) => y >= min[1] && y < min[1] + size[1]);
    if (!slab) return y < tile.ground[0] && y <= (this.#cut ?? y) ? Footing.solid : Footing.open;
    return slab.footings?.[((x - tile.x + 1) * (slab.size[1] + 2) + y - slab.min[1] + 1) * (SIDE + 2) + z - tile.z + 1];
  }

  /** The first voxel on a ray. */
  pick(ray: Raycaster): Pick | undefined {
    const shown = this.group.children.filter((tile) => tile.visible);
    const [hit] = ray.intersectObjects<SurfaceMesh>(shown);
    if (!hit?.face) return undefined;
    const { slab, lod, ids } = hit.object;
    const inside = hit.object.worldToLocal(hit.point).addScaledVector(hit.face.normal, -0.02);
    const at = inside
      .divideScalar(1 << lod)
      .floor()
      .multiplyScalar(1 << lod)
      .add(new Vector3(...slab.min));
    return { at: at.toArray(), lod, material: ids[hit.face.a] ?? 0 };
  }

  #order(square: Square): TileOrder {
    return { ...square, cut: this.#cut, depth: square.lod === 0 ? this.#depth : null };
  }

  #edition(square: Square): string {
    const { cut, depth } = this.#order(square);
    return [this.#world, cut, depth].join();
  }

  #isFresh(square: Square): boolean {
    return this.#tiles.get(keyOf(square))?.edition === this.#edition(square);
  }

  #add(square: Square, edition: string, data: TileData): void {
    const old = this.#tiles.get(keyOf(square));
    if (old) this.#drop(old);
    const tile = { ...square, ...data, edition, triangles: 0, group: new Group() };
    for (const slab of data.slabs) {
      for (const surface of slab.surfaces) {
        tile.group.add(new SurfaceMesh(surface, slab, square.lod));
        tile.triangles += surface.indices.length / 3;
      }
    }
    this.#tiles.set(keyOf(square), tile);
    this.group.add(tile.group);
    this.#tidy();
  }

  /** Drops the tiles that were replaced, and hides those under a coarser one that still waits for their siblings. */
  #tidy(): void {
    const lacking = [...this.#wanted].filter(([key]) => !this.#tiles.has(key)).map(([, square]) => square);
    for (const [key, tile] of this.#tiles) {
      if (!this.#wanted.has(key) && !lacking.some((square) => overlap(square, tile))) this.#drop(tile);
    }
    const tiles = [...this.#tiles.values()];
    for (const tile of tiles) tile.group.visible = !tiles.some((other) => other.lod > tile.lod && overlap(other, tile));
  }

  #drop(tile: Tile): void {
    this.#tiles.delete(keyOf(tile));
    this.group.remove(tile.group);
    for (const mesh of tile.group.children) if (mesh instanceof SurfaceMesh) mesh.geometry.dispose();
  }
}
