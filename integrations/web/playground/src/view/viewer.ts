// The eye in the world. It draws a frame only when something has changed, so a still view costs nothing.

import type { Box, Vec2, Vec3 } from "voxstamp";
import { byId } from "../dom.ts";
import { EDGE, STEEPEST, within, type Place } from "../place.ts";
import { Footing } from "../tile.ts";
import { Controls, type Listener } from "./controls.ts";
import { Land, type Pick } from "./land.ts";
import { Stage } from "./stage.ts";
import { Walker } from "./walker.ts";

/** In voxels or radians for each second. */
const [FLYING, WALKING, TURNING] = [36, 5, 1.6];

export class Viewer implements Listener {
  readonly land = new Land();
  /** Hears of each frame that was drawn for another place, or that may want other tiles. */
  onMove: () => void = () => undefined;
  /** Hears of each frame. */
  onDraw: () => void = () => undefined;
  /** Hears of a click on the land, or on nothing. */
  onPick: (pick: Pick | undefined) => void = () => undefined;
  /** Whether it draws twice as far, and with shadows. */
  isFar = true;
  readonly #stage: Stage | undefined;
  readonly #controls: Controls;
  #place: Place = { eye: [0, 80, 0], yaw: 0, pitch: -0.4, cut: null };
  #walker: Walker | undefined;
  /** The frame that was asked for, and the timer of one that can wait. */
  #frame = 0;
  #timer = 0;
  /** When the last frame was drawn, if it asked for the next. */
  #lastTime: number | undefined;
  /** How long the browser took to show a frame, in milliseconds. */
  #frameCost = 0;

  constructor() {
    const canvas = byId("canvas", HTMLCanvasElement);
    this.#controls = new Controls(canvas, this);
    try {
      this.#stage = new Stage(canvas, this.land.group);
    } catch {
      byId("no-webgl").hidden = false;
    }
    new ResizeObserver(this.wake).observe(canvas);
    canvas.addEventListener("webglcontextrestored", () => {
      this.showLand(true);
    });
  }

  /** Whether the browser has WebGL. */
  get canDraw(): boolean {
    return this.#stage !== undefined;
  }

  get place(): Place {
    return this.#place;
  }

  set place(place: Place) {
    this.#place = place;
    this.walks = this.walks && place.cut === null;
    this.follow();
  }

  get walks(): boolean {
    return this.#walker !== undefined;
  }

  set walks(walks: boolean) {
    this.#walker = walks ? new Walker(this.land.footing.bind(this.land), this.#place.eye) : undefined;
    this.wake();
  }

  /** Whether nothing that is drawn lies over the eye. */
  get isUnderSky(): boolean {
    const [x, y, z] = this.#voxel();
    return Array.from({ length: 256 }, (_, up) => this.land.footing(x, y + up, z)).every((own) => !own);
  }

  /** Chooses the tiles for the present place. */
  follow(): void {
    if (this.#stage) this.land.follow(this.#place, this.#reach());
    this.onMove();
  }

  /** Draws the tiles that have come. While more are due, most of the time is left to the workers. */
  showLand(isUrgent: boolean): void {
    this.#stage?.spoilShadows();
    if (isUrgent) this.wake();
    else this.#timer ||= window.setTimeout(this.wake, 80 + 4 * this.#frameCost);
  }

  outline(box: Box | undefined): void {
    this.#stage?.outline(box);
    this.wake();
  }

  readonly wake = (): void => {
    if (this.#frame === 0) this.#frame = requestAnimationFrame(this.#draw);
  };

  turn(left: number, up: number): void {
    const { yaw, pitch } = this.#place;
    this.#place = { ...this.#place, yaw: (yaw + left) % (2 * Math.PI), pitch: within(pitch + up, STEEPEST) };
    this.wake();
  }

  zoom(distance: number): void {
    if (this.#walker) return;
    this.#fly(distance, 0, 0);
    this.wake();
  }

  point(at: Vec2): void {
    if (this.#stage) this.onPick(this.land.pick(this.#stage.ray(at)));
  }

  #reach(): number {
    return this.isFar ? 1024 : 512;
  }

  #voxel(): Vec3 {
    const [x, y, z] = this.#place.eye;
    return [Math.floor(x), Math.floor(y), Math.floor(z)];
  }

  /** A move forward and to the right, along X and Z. */
  #level(forward: number, right: number): Vec2 {
    const [sin, cos] = [Math.sin(this.#place.yaw), Math.cos(this.#place.yaw)];
    return [right * cos - forward * sin, -right * sin - forward * cos];
  }

  #fly(forward: number, right: number, up: number): void {
    const { eye, pitch } = this.#place;
    const [x, z] = this.#level(forward * Math.cos(pitch), right);
    this.#moveTo([eye[0] + x, eye[1] + up + forward * Math.sin(pitch), eye[2] + z]);
  }

  #moveTo([x, y, z]: Vec3): void {
    this.#place = { ...this.#place, eye: [within(x, EDGE), within(y, EDGE), within(z, EDGE)] };
  }

  /** Does what the controls ask for some seconds, and tells whether there is more to do. */
  #steer(seconds: number): boolean {
    const { forward, right, up, turnLeft, turnUp, hurries } = this.#controls.intent;
    const before = this.#place.eye;
    if (turnLeft || turnUp) this.turn(turnLeft * TURNING * seconds, turnUp * TURNING * seconds);
    if (this.#walker) {
      const speed = (WALKING * (hurries ? 2 : 1)) / Math.max(1, Math.hypot(forward, right));
      this.#walker.move(seconds, ...this.#level(forward * speed, right * speed), up);
      this.#moveTo(this.#walker.eye);
    } else {
      const distance = FLYING * (hurries ? 5 : 1) * seconds;
      this.#fly(forward * distance, right * distance, up * distance);
    }
    return [forward, right, up, turnLeft, turnUp, this.#place.eye[1] - before[1]].some(Boolean);
  }

  readonly #draw = (time: number): void => {
    clearTimeout(this.#timer);
    this.#frame = this.#timer = 0;
    const goesOn = this.#steer(Math.min(time - (this.#lastTime ?? time - 16), 200) / 1000);
    this.#lastTime = goesOn ? time : undefined;
    this.follow();
    const isBuried = this.land.footing(...this.#voxel()) === Footing.solid;
    this.#stage?.draw(this.#place, { reach: this.#reach(), hasShadows: this.isFar, isBuried });
    this.onDraw();
    if (goesOn) this.wake();
    // A browser holds back the second frame from now until this one is on the screen.
    requestAnimationFrame(() => requestAnimationFrame((later) => (this.#frameCost = Math.min(later - time, 1000))));
  };
}
