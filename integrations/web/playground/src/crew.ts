// The workers of one world. Ending them is the one way to stop work, and gives all its memory back.

import { proxy, wrap, type Remote } from "comlink";
import type { Api, Definition, Outcome } from "./worker/index.ts";

/** Work for any worker that has the world. */
export type Job<T = void> = (api: Remote<Api>) => Promise<T>;

/** What work fails with when its workers were ended. That is no fault. */
export class Stopped extends Error {}

/** At least two, so that a long search leaves one to draw. */
const WORKERS = Math.max(2, Math.min(4, navigator.hardwareConcurrency - 1));

/** One worker. */
export class Hand {
  static #spare: Hand | undefined;
  readonly #worker = new Worker(new URL("worker/index.ts", import.meta.url), { type: "module" });
  readonly #api = wrap<Api>(this.#worker);
  readonly #waiting = new Set<(error: Error) => void>();
  #ended: Error | undefined;

  private constructor() {
    this.#worker.onerror = () => {
      this.end(new Error("A worker could not run. Check the connection, and reload the page."));
    };
  }

  /** Starts a worker ahead of need, so that the next world opens sooner. */
  static prepare(): void {
    Hand.#spare ??= new Hand();
  }

  /** A worker with no world. */
  static hire(): Hand {
    const hand = Hand.#spare ?? new Hand();
    Hand.#spare = undefined;
    return hand;
  }

  /** Does a job, which fails if the worker ends first. */
  run<T>(job: Job<T>): Promise<T> {
    if (this.#ended) return Promise.reject(this.#ended);
    return new Promise((resolve, reject) => {
      this.#waiting.add(reject);
      void job(this.#api)
        .then(resolve, reject)
        .finally(() => this.#waiting.delete(reject));
    });
  }

  end(reason: Error = new Stopped()): void {
    this.#ended ??= reason;
    this.#worker.terminate();
    for (const reject of this.#waiting) reject(reason);
  }
}

export class Crew {
  readonly definition: Definition;
  /** Gives the work that fills the time between questions, or nothing if there is none now. */
  chores: () => Job | undefined = () => undefined;
  /** Hears that a chore has failed, or that a worker could not join. */
  onFault: (error: unknown) => void = () => undefined;
  readonly #all: Hand[] = [];
  readonly #idle: Hand[] = [];
  readonly #questions: ((hand: Hand) => Promise<void>)[] = [];

  constructor(definition: Definition) {
    this.definition = definition;
  }

  /** Opens the world in one more worker. */
  async hire(onProgress?: (done: number, total: number) => void): Promise<Outcome> {
    const hand = Hand.hire();
    this.#all.push(hand);
    const outcome = await hand.run((api) => api.open(this.definition, onProgress && proxy(onProgress)));
    if (outcome.summary) this.#idle.push(hand);
    this.wake();
    return outcome;
  }

  /** Hires as many as the machine has cores for. */
  fill(): void {
    for (let count = this.#all.length; count < WORKERS; count++) this.hire().catch(this.#fail);
  }

  /** Does a job before any more chores. */
  ask<T>(job: Job<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#questions.push((hand) => hand.run(job).then(resolve, reject));
      this.wake();
    });
  }

  /** Gives each idle worker something to do. Call it when there may be new chores. */
  wake(): void {
    for (let hand = this.#idle.at(-1); hand; hand = this.#idle.at(-1)) {
      const question = this.#questions.shift();
      const chore = question ? undefined : this.chores();
      const work = question?.(hand) ?? (chore && hand.run(chore).catch(this.#fail));
      if (!work) return;
      this.#idle.pop();
      void work.then(() => {
        this.#idle.push(hand);
        this.wake();
      });
    }
  }

  /** Ends every worker. Each question that waits then fails with `Stopped`. */
  end(): void {
    this.chores = () => undefined;
    for (const hand of this.#all) hand.end();
  }

  readonly #fail = (error: unknown): void => {
    if (!(error instanceof Stopped)) this.onFault(error);
  };
}
