// A body that walks, steps up by one voxel, jumps, swims and climbs.

import type { Vec3 } from "voxstamp";
import { within } from "../place.ts";
import { Footing } from "../tile.ts";

const [HALF_WIDTH, HEIGHT, EYE] = [0.3, 1.8, 1.62];
/** In voxels and seconds. */
const [GRAVITY, JUMP, CLIMB, FASTEST_FALL] = [28, 9, 4, 50];
/** The longest move in one step, which cannot pass through a voxel. */
const STRIDE = 0.25;
/** No land lies higher or lower than this, which bounds the search for a floor. */
const TALLEST_LAND = 2 ** 16;

/** What a voxel is, if that is known yet. */
type Ground = (x: number, y: number, z: number) => number | undefined;

export class Walker {
  readonly #ground: Ground;
  #feet: [number, number, number];
  #speedUp = 0;
  /** How far the eye still lags behind the last step up, which smooths stairs. */
  #lag = 0;
  #hasLanded = false;
  #stands = false;

  constructor(ground: Ground, [x, y, z]: Vec3) {
    this.#ground = ground;
    this.#feet = [x, y - EYE, z];
  }

  get eye(): Vec3 {
    return [this.#feet[0], this.#feet[1] + EYE - this.#lag, this.#feet[2]];
  }

  /** Moves for some seconds, at a speed along X and Z. `rise` asks to jump, swim or climb. */
  move(seconds: number, speedX: number, speedZ: number, rise: number): void {
    if (this.#touches(undefined)) return;
    if (!this.#hasLanded || this.#touches(Footing.solid)) this.#land();
    const steps = Math.ceil((seconds * Math.hypot(speedX, speedZ, Math.abs(this.#speedUp) + JUMP)) / STRIDE);
    for (let step = 0; step < steps; step++) {
      this.#slide(0, (speedX * seconds) / steps);
      this.#slide(2, (speedZ * seconds) / steps);
      this.#fall(seconds / steps, rise);
    }
    this.#lag = Math.max(0, this.#lag - 8 * seconds);
  }

  /** Goes at once to the first floor or water below, or out of the rock that has grown around it. */
  #land(): void {
    const [x, y, z] = this.#feet;
    const feet = (this.#feet = [x, Math.round(within(y, TALLEST_LAND)), z]);
    while (!this.#isBlocked() && !this.#touches(Footing.liquid) && feet[1] > -TALLEST_LAND) feet[1]--;
    while (this.#touches(Footing.solid)) feet[1]++;
    [this.#hasLanded, this.#speedUp] = [true, 0];
  }

  #slide(axis: 0 | 2, distance: number): void {
    const [before, height] = [this.#feet[axis], this.#feet[1]];
    this.#feet[axis] += distance;
    if (!this.#isBlocked()) return;
    const canStep = this.#stands || this.#floats();
    this.#feet[1] = Math.floor(height) + 1;
    if (canStep && !this.#isBlocked()) this.#lag = Math.min(this.#lag + this.#feet[1] - height, 1);
    else [this.#feet[axis], this.#feet[1]] = [before, height];
  }

  #fall(seconds: number, rise: number): void {
    if (this.#floats()) this.#speedUp = rise * CLIMB;
    else if (this.#stands && rise > 0) this.#speedUp = JUMP;
    else this.#speedUp = Math.max(this.#speedUp - GRAVITY * seconds, -FASTEST_FALL);
    const before = this.#feet[1];
    this.#feet[1] += this.#speedUp * seconds;
    const isBlocked = this.#isBlocked();
    this.#stands = isBlocked && this.#speedUp < 0;
    if (isBlocked) [this.#feet[1], this.#speedUp] = [this.#stands ? Math.floor(before) : before, 0];
  }

  #floats(): boolean {
    return this.#touches(Footing.liquid) || this.#touches(Footing.ladder);
  }

  /** Land that has not come yet is a wall. */
  #isBlocked(): boolean {
    return this.#touches(Footing.solid) || this.#touches(undefined);
  }

  #touches(footing: number | undefined): boolean {
    const [feetX, feetY, feetZ] = this.#feet;
    for (let x = Math.floor(feetX - HALF_WIDTH); x < feetX + HALF_WIDTH; x++) {
      for (let y = Math.floor(feetY); y < feetY + HEIGHT; y++) {
        for (let z = Math.floor(feetZ - HALF_WIDTH); z < feetZ + HALF_WIDTH; z++) {
          if (this.#ground(x, y, z) === footing) return true;
        }
      }
    }
    return false;
  }
}
