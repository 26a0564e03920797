// Keeps the view in step with the world file. A new world takes the place of the last only once it has opened.

import type { Box, Vec2 } from "voxstamp";
import { Crew, Hand, Stopped, type Job } from "./crew.ts";
import { messageOf, toast } from "./dom.ts";
import type { Editor } from "./editor.ts";
import { ahead, type Place } from "./place.ts";
import { hideHalt, showHalt, showTask, type Task } from "./status.ts";
import type { Viewer } from "./view/viewer.ts";
import { keep, recall } from "./work/storage.ts";
import type { Summary } from "./worker/index.ts";

/** A view with more triangles than this could take the browser's memory. */
const MOST_TRIANGLES = 12_000_000;
/** A world that is left sooner than this many milliseconds after its start does not count as too heavy. */
const PATIENCE = 8000;

/** Where to go in a world that has just opened: to a place, or to the nearest of a structure. */
export type Arrival = Place | { sight?: string; near: Vec2 };

export class Session extends EventTarget {
  /** What the world file can name. */
  readonly files: Map<string, Uint8Array>;
  /** The world that is drawn. The session sends the event `world` when that is another. */
  summary: Summary | undefined;
  readonly #editor: Editor;
  readonly #viewer: Viewer;
  /** The workers of the world that is drawn, and of the one that is opening. */
  #live: Crew | undefined;
  #opening: Crew | undefined;
  /** Kept until a world opens, so that it outlasts a mistake. */
  #arrival: Arrival | undefined;
  readonly #errands = new Set<Hand>();
  readonly #tasks = new Set<Task>();
  /** When the world began to open, until its view is whole. */
  #startedAt: number | undefined;
  #isFirstLand = true;

  constructor(editor: Editor, viewer: Viewer, files: Map<string, Uint8Array>) {
    super();
    [this.#editor, this.#viewer, this.files] = [editor, viewer, files];
    viewer.onDraw = () => {
      this.#live?.wake();
      this.#report(true);
    };
    addEventListener("pagehide", () => {
      if (performance.now() - (this.#startedAt ?? -Infinity) < PATIENCE) keep("unfinished", null);
    });
  }

  /** Opens the world of the last visit, unless that was too heavy. */
  async resume(arrival: Arrival): Promise<void> {
    this.#arrival = arrival;
    if (recall("unfinished") !== null) {
      this.halt("This world was stopped or did not finish last time, so it waits. Change it, or pick an example.");
      return;
    }
    const good = recall("good-text");
    if ((await this.open()) === "mistake" && good !== null) await this.#open(good, false);
  }

  /** Opens the world in the editor. */
  open(arrival?: Arrival): Promise<"open" | "mistake" | "stopped"> {
    this.#arrival = arrival ?? this.#arrival;
    return this.#open(this.#editor.text, true);
  }

  /** Ends all work, and says why. The world does not run again by itself, not even after a reload. */
  halt(reason: string): void {
    this.#live?.end();
    this.#opening?.end();
    for (const hand of this.#errands) hand.end();
    this.#live = this.#opening = this.#startedAt = undefined;
    keep("unfinished", "yes");
    showHalt(reason, () => void this.open());
    this.#report();
  }

  /** Asks the workers of the world that is drawn. */
  ask<T>(label: string, job: Job<T>): Promise<T> {
    if (!this.#live) return Promise.reject(new Error("No world is running."));
    return this.#during({ label }, this.#live.ask(job));
  }

  /** Has a worker do what needs no world. */
  async errand<T>(label: string, job: Job<T>): Promise<T> {
    const hand = Hand.hire();
    this.#errands.add(hand);
    try {
      return await this.#during({ label }, hand.run(job));
    } finally {
      hand.end();
      this.#errands.delete(hand);
    }
  }

  /** Goes to the nearest of a structure, and tells whether there is one. */
  async visit(structure: string): Promise<boolean> {
    const near = ahead(this.#viewer.place, 40);
    const place = await this.ask(`Looking for ${structure}`, (api) => api.visit(structure, near));
    if (place) this.#viewer.place = place;
    return place !== null;
  }

  async #open(text: string, isJudged: boolean): Promise<"open" | "mistake" | "stopped"> {
    this.#opening?.end();
    const crew = (this.#opening = new Crew({ text, files: new Map(this.files) }));
    const task: Task = { label: "Loading the world" };
    hideHalt();
    keep("unfinished", "yes");
    this.#startedAt = mark("opening");
    try {
      return await this.#during(task, this.#load(crew, task, isJudged));
    } catch (error) {
      if (!(error instanceof Stopped)) this.halt(messageOf(error));
      return "stopped";
    }
  }

  async #load(crew: Crew, task: Task, isJudged: boolean): Promise<"open" | "mistake"> {
    const { summary, mistake } = await crew.hire((done, total) => {
      task.share = done / total;
      this.#report();
    });
    if (!summary) {
      if (isJudged && mistake) this.#editor.judge("error", [mistake]);
      crew.end();
      this.#opening = undefined;
      return "mistake";
    }
    if (isJudged) this.#editor.judge("warning", summary.warnings, describe(summary));
    const place = await this.#placeIn(crew, summary);
    // After a jump the old land would only mislead.
    if (this.#arrival) this.#viewer.land.clear();
    this.#live?.end();
    [this.#live, this.#opening, this.#arrival, this.summary] = [crew, undefined, undefined, summary];
    this.#viewer.land.renew();
    this.#viewer.place = place ?? this.#viewer.place;
    crew.chores = () => this.#nextTile(crew);
    crew.onFault = (error) => {
      this.halt(`This world cannot be drawn: ${messageOf(error)}`);
    };
    crew.wake();
    this.dispatchEvent(new Event("world"));
    return "open";
  }

  /** Where the eye goes in a new world, if it must move. */
  async #placeIn(crew: Crew, summary: Summary): Promise<Place | undefined> {
    const arrival = this.#arrival;
    if (arrival && "eye" in arrival) return arrival;
    if (arrival) {
      const { sight = "", near } = arrival;
      const seen = summary.structures.includes(sight) ? await crew.ask((api) => api.visit(sight, near)) : null;
      return seen ?? crew.ask((api) => api.overlook(near));
    }
    if (!this.#viewer.isUnderSky || this.#viewer.walks || this.#viewer.place.cut !== null) return undefined;
    // A change may have raised a hill over the eye.
    const [x, , z] = this.#viewer.place.eye;
    const [surface, { place }] = [await crew.ask((api) => api.surfaceAt(x, z)), this.#viewer];
    return place.eye[1] < surface + 2 ? { ...place, eye: [x, surface + 40, z] } : undefined;
  }

  #nextTile(crew: Crew): Job | undefined {
    const { land } = this.#viewer;
    const next = land.next();
    if (!next) return undefined;
    return async (api) => {
      const tile = await api.tile(next.order);
      if (land.progress[0] === 0) mark("first tile", tile.slabs);
      next.accept(tile);
      // Hiring any sooner would take the cores from the first land.
      crew.fill();
      if (land.triangles > MOST_TRIANGLES) {
        land.clear();
        this.halt("This view has too many triangles. Thin the world, or turn Far off.");
      }
      const [done, total] = land.progress;
      this.#viewer.showLand(done === total || done === 1);
      this.#report();
    };
  }

  async #during<T>(task: Task, work: Promise<T>): Promise<T> {
    this.#tasks.add(task);
    this.#report();
    try {
      return await work;
    } finally {
      this.#tasks.delete(task);
      this.#viewer.wake();
    }
  }

  /** Shows the progress. Only a frame that `isDrawn` can end it. */
  #report(isDrawn = false): void {
    const [done, total] = this.#viewer.land.progress;
    const building = this.#live && done < total ? { label: "Building the land", share: done / total } : undefined;
    const task = [...this.#tasks].at(-1) ?? building;
    if (task || isDrawn || !this.#live) showTask(task);
    if (isDrawn && done > 0 && this.#isFirstLand) {
      this.#isFirstLand = false;
      mark("first land");
    }
    if (task || !isDrawn || this.#startedAt === undefined) return;
    this.#startedAt = undefined;
    keep("unfinished", null);
    if (this.#live) keep("good-text", this.#live.definition.text);
    Hand.prepare();
  }
}

/** Notes the time of a step for the benchmark and the browser's profiler, in place of the last of its name. */
function mark(name: string, boxes: Box[] = []): number {
  performance.clearMarks(name);
  return performance.mark(name, { detail: boxes.map(({ min, size }) => ({ min, size })) }).startTime;
}

function describe({ structures, layers, materials }: Summary): string {
  const count = ({ length }: readonly unknown[], noun: string): string => `${length} ${noun}${length === 1 ? "" : "s"}`;
  return `No mistakes: ${count(structures, "structure")}, ${count(layers, "layer")} and ${count(materials, "material")}`;
}

/** Runs what a click has asked for, and says so if it fails. */
export function attempt(action: () => Promise<unknown>): () => void {
  return () => {
    action().catch((error: unknown) => {
      if (!(error instanceof Stopped)) toast(messageOf(error));
    });
  };
}
