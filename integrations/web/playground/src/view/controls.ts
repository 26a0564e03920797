// Keys, the mouse and fingers, as what the viewer wants to do.

import type { Vec2 } from "voxstamp";
import { byId } from "../dom.ts";

/** Each part runs from −1 to 1. */
export interface Intent {
  forward: number;
  right: number;
  up: number;
  turnLeft: number;
  turnUp: number;
  hurries: boolean;
}

export interface Listener {
  /** The intent may have changed. */
  wake(): void;
  /** Turns the eye by some radians, to the left and up. */
  turn(left: number, up: number): void;
  /** Flies along the line of sight by some voxels. */
  zoom(distance: number): void;
  /** Asks what lies at a point of the view, whose coordinates run from −1 to 1. */
  point(at: Vec2): void;
}

/** By their place on the keyboard, so that they lie together in every layout. */
const MOVING_KEYS = /^(Key[WASDQE]|Arrow\w+|Space|Shift\w+)$/;
/** A pointer that moves more pixels than this drags, and does not click. */
const CLICK = 6;

export class Controls {
  readonly #held = new Set<string>();
  #stick: Vec2 = [0, 0];

  constructor(canvas: HTMLCanvasElement, listener: Listener) {
    this.#listenToKeys(canvas, listener);
    listenToPointer(canvas, listener);
    this.#listenToStick(byId("stick"), listener);
    for (const [id, code] of Object.entries({ up: "KeyE", down: "KeyQ" })) {
      const button = byId(id);
      button.onpointerdown = () => {
        this.#held.add(code);
        listener.wake();
      };
      button.onpointerup = button.onpointerleave = button.onpointercancel = () => this.#held.delete(code);
    }
  }

  get intent(): Intent {
    const held = (...codes: string[]): number => Number(codes.some((code) => this.#held.has(code)));
    return {
      forward: held("KeyW") - held("KeyS") - this.#stick[1],
      right: held("KeyD") - held("KeyA") + this.#stick[0],
      up: held("KeyE", "Space") - held("KeyQ"),
      turnLeft: held("ArrowLeft") - held("ArrowRight"),
      turnUp: held("ArrowUp") - held("ArrowDown"),
      hurries: held("ShiftLeft", "ShiftRight") === 1,
    };
  }

  #listenToKeys(canvas: HTMLCanvasElement, listener: Listener): void {
    const buttons: Record<string, string> = { f: "[aria-pressed=false]:is(#fly, #walk)", m: "#open-map" };
    canvas.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const button = buttons[event.key.toLowerCase()];
      if (MOVING_KEYS.test(event.code)) this.#held.add(event.code);
      else if (event.key === "Enter") listener.point([0, 0]);
      else if (button && !event.repeat) document.querySelector<HTMLElement>(button)?.click();
      else return;
      event.preventDefault();
      listener.wake();
    });
    canvas.addEventListener("keyup", (event) => this.#held.delete(event.code));
    canvas.addEventListener("blur", () => {
      this.#held.clear();
    });
  }

  #listenToStick(stick: HTMLElement, listener: Listener): void {
    const push = (to: Vec2): void => {
      this.#stick = to;
      stick.querySelector("span")?.style.setProperty("translate", to.map((part) => `${60 * part}%`).join(" "));
      listener.wake();
    };
    stick.onpointerdown = stick.onpointermove = (event) => {
      if (event.buttons === 0) return;
      stick.setPointerCapture(event.pointerId);
      const [x, y] = pointIn(stick, event);
      const length = Math.max(1, Math.hypot(x, y));
      push([x / length, -y / length]);
    };
    stick.onlostpointercapture = () => {
      push([0, 0]);
    };
  }
}

/** Where a pointer is within an element, from −1 to 1, rightward and upward. */
function pointIn(target: HTMLElement, event: MouseEvent): Vec2 {
  const { left, top, width, height } = target.getBoundingClientRect();
  return [(2 * (event.clientX - left)) / width - 1, 1 - (2 * (event.clientY - top)) / height];
}

function listenToPointer(canvas: HTMLCanvasElement, listener: Listener): void {
  let drag: { last: PointerEvent; length: number } | undefined;
  canvas.onpointerdown = (event) => {
    if (drag) return;
    canvas.setPointerCapture(event.pointerId);
    drag = { last: event, length: 0 };
  };
  canvas.onpointermove = (event) => {
    if (drag?.last.pointerId !== event.pointerId) return;
    const [x, y] = [event.clientX - drag.last.clientX, event.clientY - drag.last.clientY];
    drag = { last: event, length: drag.length + Math.hypot(x, y) };
    // The land follows the pointer, as if it were held.
    listener.turn((1.4 * x) / canvas.clientHeight, (1.4 * y) / canvas.clientHeight);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    if (drag?.last.pointerId !== event.pointerId) return;
    if (event.type === "pointerup" && drag.length < CLICK) listener.point(pointIn(canvas, event));
    drag = undefined;
  };
  const zoom = (event: WheelEvent): void => {
    event.preventDefault();
    listener.zoom(-event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 0.08 : 3));
  };
  canvas.addEventListener("wheel", zoom, { passive: false });
}
