// Times the package and the playground in turns with the Rust library. `cargo xtask bench web` runs it.

import { execSync } from "node:child_process";
import { World } from "voxstamp";
import { serveSite, startBrowser } from "./browser.js";
import { startNative } from "./native.js";
import { PACKAGE } from "./paths.js";

/** @typedef {import("voxstamp").Box} Box */
/** Our milliseconds, and Rust's. @typedef {[number, number]} Round */

const native = startNative(process.argv[2] ?? "");

/** Rust's milliseconds for some boxes. @type {(boxes: Box[], loads: boolean) => Promise<number>} */
async function rust(boxes, loads) {
  const times = await native.ask(loads ? "time" : "again", ...boxes.flatMap(({ min, size }) => [...min, ...size]));
  const [load, generate] = /** @type {Round} */ (times);
  return 1000 * (load + generate);
}

/** Prints the round whose ratio is the median. @type {(name: string, rounds: Round[], unit: string, most?: number) => void} */
function row(name, rounds, unit, most) {
  const [ours = NaN, theirs = NaN] = rounds.toSorted((a, b) => a[0] / a[1] - b[0] / b[1])[rounds.length >> 1] ?? [];
  const verdict = most === undefined ? "|" : `≤ ${most}× | ${ours / theirs <= most ? "yes" : "NO"}`;
  const figure = `${ours.toFixed(0)} ${unit} against ${theirs.toFixed(0)} ${unit}`;
  console.log(`| ${name} | ${figure} | ${(ours / theirs).toFixed(2)}× | ${verdict} |`);
}

/** The 16×16 chunks around the origin, which the benchmark of C takes too. */
async function chunks() {
  const world = await World.showcase();
  /** @type {Box[]} */
  const boxes = Array.from({ length: 256 }, (_, i) => ({
    min: [((i >> 4) - 8) * 32, 0, ((i & 15) - 8) * 32],
    size: [32, 32, 32],
  }));
  for (const into of [undefined, new Uint32Array(32 ** 3)]) {
    /** @type {Round[]} */
    const rounds = [];
    for (let round = 0; round < 61; round++) {
      const start = performance.now();
      for (const box of boxes) world.generate(box, { into });
      rounds.push([(performance.now() - start) / 0.256, (await rust(boxes, false)) / 0.256]);
    }
    row(into ? "The same, into one array" : "A showcase chunk in Node, against Rust", rounds, "µs", 2);
  }
}

/** A first visit and a change of the text, each up to the first tile of the showcase. */
async function firstLand() {
  const site = await serveSite();
  /** @type {Record<"shown" | "made" | "changed", Round[]>} */
  const rounds = { shown: [], made: [], changed: [] };
  for (let round = 0; round < 5; round++) {
    // A new browser has compiled nothing. It gets a moment to finish starting.
    const browser = await startBrowser();
    const page = await browser.newPage({ viewport: { width: 800, height: 480 } });
    await page.waitForTimeout(1000);
    const read = (/** @type {string} */ name) => {
      const [mark] = /** @type {{ startTime: number, detail?: unknown }[]} */ (performance.getEntriesByName(name));
      return mark && { time: mark.startTime, boxes: /** @type {Box[]} */ (mark.detail) };
    };
    const wait = async (/** @type {string} */ name) =>
      (await (await page.waitForFunction(read, name, { polling: 500, timeout: 0 })).jsonValue()) ?? {
        time: NaN,
        boxes: [],
      };
    await page.goto(site.url);
    const [shown, made] = [await wait("first land"), await wait("first tile")];
    await page.waitForSelector("#view[data-state=ready]", { timeout: 0 });
    await page.screenshot({ timeout: 0 });
    await page.evaluate("performance.clearMarks()");
    await page.getByRole("textbox", { name: "The world file" }).press("#");
    const [changed, opened] = [await wait("first tile"), await wait("opening")];
    await browser.close();
    rounds.shown.push([shown.time, await rust(made.boxes, true)]);
    rounds.made.push([made.time, await rust(made.boxes, true)]);
    rounds.changed.push([changed.time - opened.time, await rust(changed.boxes, true)]);
  }
  await site.close();
  row("A first visit until land is drawn, against Rust's loading and generating", rounds.shown, "ms", 3);
  row("The same until its triangles are made", rounds.made, "ms");
  row("A change of the text until its first triangles are made", rounds.changed, "ms", 3);
}

console.log("| workload | figure | ratio | target | met |\n|---|---|---|---|---|");
const size =
  Number(/"size": (\d+)/.exec(execSync("npm pack --dry-run --json", { cwd: PACKAGE }).toString())?.[1]) / 1e6;
console.log(`| The npm package, gzipped | ${size.toFixed(2)} MB | | ≤ 1.5 MB | ${size <= 1.5 ? "yes" : "NO"} |`);
await chunks();
await firstLand();
native.end();
