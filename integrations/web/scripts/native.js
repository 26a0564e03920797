// Talks to examples/native.rs, which is the Rust library on this machine.

import { spawn } from "node:child_process";
import { createInterface } from "node:readline";

/** @param {string} program */
export function startNative(program) {
  const env = { ...process.env, RAYON_NUM_THREADS: "1" };
  const child = spawn(program, { env, stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    /** @type {(...words: (string | number)[]) => Promise<unknown>} */
    async ask(...words) {
      child.stdin.write(`${words.join(" ")}\n`);
      /** @type {unknown} */
      const answer = JSON.parse(String((await lines.next()).value));
      return answer;
    },
    end: () => child.stdin.end(),
  };
}
