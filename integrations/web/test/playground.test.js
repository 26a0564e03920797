// The playground in Chromium, as a designer uses it. The tests of the first page follow on from each other.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { unzipSync, zipSync } from "fflate";
import { Streamer, World } from "voxstamp";
import { serveSite, startBrowser } from "../scripts/browser.js";
import { WEB } from "../scripts/paths.js";
import { FIXTURES, native, readFolder, scratch } from "./kit.js";
import { look } from "./pictures.js";

/** @typedef {import("playwright-core").Page} Page */

const RED_LAND = `version = 3
terrain = { kind = "flat" }
materials.grass = { color = "#e01010" }
`;
const MARKUP = "<img src=x id=injected>";

const [site, browser, rust, folder] = [await serveSite(), await startBrowser(), native(), scratch()];
/** Exceptions, errors in the console, and requests to other hosts. @type {string[]} */
const faults = [];
after(async () => {
  await Promise.all([browser.close(), site.close()]);
});

/** A new visitor. A software driver draws, so the window is small and the view is near. */
async function visit(url = site.url, script = "") {
  const permissions = ["clipboard-read", "clipboard-write"];
  const page = await (await browser.newContext({ viewport: { width: 800, height: 480 }, permissions })).newPage();
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("console", (message) => message.type() === "error" && !script && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(site.url) || faults.push(request.url()));
  await page.addInitScript(`localStorage.setItem("voxstamp.far", "false"); ${script}`);
  await page.goto(url);
  return page;
}

/** @param {Page} page */
const settled = (page) => page.waitForSelector("#view[data-state=ready]");
/** @type {(page: Page, key: string) => Promise<string>} */
const kept = (page, key) => page.evaluate((own) => localStorage.getItem(`voxstamp.${own}`) ?? "", key);

/** Waits until the world of a text that has these words is drawn. @type {(page: Page, words: string) => Promise<void>} */
async function drawn(page, words) {
  await page.waitForFunction((own) => localStorage.getItem("voxstamp.good-text")?.includes(own), words);
  await settled(page);
}

/** @type {(page: Page, text: string, keys?: string) => Promise<void>} */
async function type(page, text, keys = "ControlOrMeta+a") {
  await page.getByRole("tab", { name: "World file" }).click();
  await page.getByRole("textbox", { name: "The world file" }).press(keys);
  await page.keyboard.insertText(text);
}

/** @type {(page: Page, name: string, bytes: Uint8Array) => Promise<void>} */
async function drop(page, name, bytes) {
  const hold = (/** @type {{ name: string, bytes: number[] }} */ file) => {
    const held = new DataTransfer();
    held.items.add(new File([Uint8Array.from(file.bytes)], file.name));
    return held;
  };
  await page.dispatchEvent(".cm-content", "drop", {
    dataTransfer: await page.evaluateHandle(hold, { name, bytes: [...bytes] }),
  });
}

/** @type {(page: Page, what: RegExp) => Promise<Buffer>} */
async function download(page, what) {
  await page.getByRole("button", { name: "Download" }).click();
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: what }).click()]);
  return readFileSync(await file.path());
}

/** A MagicaVoxel file of a magenta cube, 8 a side. */
function cube() {
  const numbers = (/** @type {number[]} */ ...all) => Buffer.from(Uint32Array.from(all).buffer);
  /** @type {(name: string, body: Buffer) => Buffer[]} */
  const chunk = (name, body) => [Buffer.from(name), numbers(body.length, 0), body];
  const voxels = Array.from({ length: 512 }, (_, i) => (i & 7) | (((i >> 3) & 7) << 8) | ((i >> 6) << 16) | (1 << 24));
  const palette = numbers(...Array.from({ length: 256 }, () => 0xffff00ff));
  const body = Buffer.concat([
    ...chunk("SIZE", numbers(8, 8, 8)),
    ...chunk("XYZI", numbers(512, ...voxels)),
    ...chunk("RGBA", palette),
  ]);
  return Buffer.concat([Buffer.from("VOX "), numbers(150), Buffer.from("MAIN"), numbers(0, body.length), body]);
}

const page = await visit();

test("the showcase is drawn, and the world follows the editor", async () => {
  await drawn(page, "village");
  const showcase = await look(page);
  assert.ok(showcase.green > 0.1 && showcase.red < 0.1, JSON.stringify(showcase));
  await type(page, RED_LAND);
  await drawn(page, RED_LAND);
  const { red, green } = await look(page);
  assert.ok(red > 0.3 && green < 0.001, `${red} is red and ${green} green`);
});

test("a mistake is marked at its line, and the last good world stays, also after a reload", async () => {
  await type(page, "sede = 4", "ControlOrMeta+End");
  for (const reloads of [false, true]) {
    if (reloads) await page.reload();
    assert.match(await page.locator("#verdict .error").innerText(), /^Line 4: .*sede/);
    assert.equal((await page.locator(".cm-lintRange-error").allInnerTexts()).join(""), "sede = 4");
    await page.locator("#position:not(:empty)").waitFor();
    await settled(page);
    assert.ok((await look(page)).red > 0.3);
  }
  await type(page, RED_LAND);
  await page.locator("#verdict .error").waitFor({ state: "detached" });
});

test("a dropped model stands in view, is named by a click, and survives a reload", async () => {
  assert.equal((await look(page)).magenta, 0);
  await drop(page, `${MARKUP}.vox`, cube());
  await drawn(page, ".vox");
  const [before, position] = [await look(page), await page.locator("#position").innerText()];
  assert.ok(before.magenta > 0.02, `${before.magenta} is magenta`);
  await page.reload();
  await settled(page);
  assert.ok(Math.abs((await look(page)).magenta - before.magenta) < 0.002);
  assert.equal(await page.locator("#position").innerText(), position);
  await page.locator("#canvas").click();
  await page.locator("#card").waitFor();
  assert.match(await page.locator("#card").innerText(), /^img-src-x-id-injected\n[^]*8 × 8 × 8/);
  await page.getByRole("tab", { name: "Files" }).click();
  assert.ok((await page.locator("#files").innerText()).includes(MARKUP));
});

test("the download opens in Rust as the same world, and the view is a .glb file", async () => {
  const files = unzipSync(await download(page, /The world, as/));
  for (const [path, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
  const world = await World.fromText(await kept(page, "text"), { [`${MARKUP}.vox`]: cube() });
  const { digest } = new Streamer(world, { radius: [0, 0, 0] });
  assert.equal(await rust.ask("open", join(folder, "world.toml")), String(digest));
  assert.equal((await download(page, /The view, as/)).toString("latin1", 0, 4), "glTF");
});

test("the keyboard walks on the ground, up to a wall", async () => {
  const eye = async () => (await kept(page, "place")).split(",").map(Number);
  await page.locator("#canvas").press("f");
  await page.waitForFunction(() => localStorage.getItem("voxstamp.place")?.split(",")[1] === "2.62");
  await page.keyboard.down("Shift");
  await page.keyboard.down("w");
  // It looks at the cube, which fills the view once the walker is there.
  for (let tries = 0; (await look(page)).magenta < 0.3; tries++) assert.ok(tries < 100, "it never arrives");
  await page.keyboard.up("w");
  await page.keyboard.up("Shift");
  assert.equal((await eye())[1], 2.62);
  await page.keyboard.press("f");
});

test("a zipped pack and a heightmap appear, and a file of no use is refused", async () => {
  await drop(page, "hamlet.zip", zipSync(Object.fromEntries(readFolder(join(FIXTURES, "cases/packs/hamlet")))));
  await drawn(page, "hamlet.zip");
  await page.locator("#canvas").press("Enter");
  await page.locator("#card").getByText("hamlet").first().waitFor();
  const withPack = await kept(page, "text");
  await drop(page, "notes.docx", new Uint8Array(9));
  await page.getByText(/notes.docx was not added: give a model/).waitFor();
  assert.equal(await kept(page, "text"), withPack);

  await drop(page, "plateau.r16", new Uint8Array(2 * 64 * 64).fill(0x80));
  await drawn(page, "plateau.r16");
  await page.locator("#canvas").press("Enter");
  await page.locator("#card").waitFor();
  // Half grey is 39, whose sample lies one lower where the land is coarse.
  assert.match(await page.locator("#card").innerText(), /Voxel\s+-?\d+, 3[89], /);
});

test("a link brings the world and the place, and its names stay text", async () => {
  await type(
    page,
    `${RED_LAND}structures."${MARKUP}" = { generator = "tower", variants = 1 }
structures.never = { generator = "cactus", variants = 1 }
[[layers]]
name = "${MARKUP}"
kind = "grid"
cell = 300
entries = [{ structure = "${MARKUP}" }, { structure = "never", elevation = [500, 600] }]`,
  );
  await drawn(page, "never");
  await page.getByLabel("Seed", { exact: true }).fill("77");
  await page.keyboard.press("Enter");
  await drawn(page, "seed = 77");
  await page.getByRole("tab", { name: "Structures" }).click();
  await page.getByText("none here: dropped by elevation").waitFor();
  const start = await kept(page, "place");
  await page.getByRole("button", { name: `Go to ${MARKUP}` }).click();
  await page.waitForFunction((old) => localStorage.getItem("voxstamp.place") !== old, start);
  await settled(page);
  const sent = await look(page);
  await page.getByRole("button", { name: "Share" }).click();
  await page.getByText("is copied").waitFor();

  const guest = await visit(await page.evaluate(() => navigator.clipboard.readText()));
  await drawn(guest, "seed = 77");
  for (const key of ["text", "place"]) assert.equal(await kept(guest, key), await kept(page, key));
  const { red } = await look(guest);
  assert.ok(red > 0.3 && Math.abs(red - sent.red) < 0.1);
  await guest.locator("#canvas").click();
  assert.equal(await guest.locator("#card h2").innerText(), MARKUP);
  await guest.getByRole("tab", { name: "Structures" }).click();
  await guest.locator("#structures caption").first().waitFor({ state: "attached" });
  for (const own of [page, guest]) assert.equal(await own.locator("#injected").count(), 0);

  await guest.goto(`${site.url}#world=broken`);
  await guest.getByText("This link is cut short").waitFor();
  await guest.context().close();
});

test("a click on the map goes there, and so do the keys", async () => {
  const [x = 0] = (await kept(page, "place")).split(",").map(Number);
  await page.locator("#canvas").press("m");
  await page.getByText("Click to go there").waitFor();
  await page.locator("#chart").click({ position: { x: 40, y: 100 } });
  await page.locator("#map").waitFor({ state: "hidden" });
  assert.ok(parseFloat(await kept(page, "place")) < x - 600);
  const west = parseFloat(await kept(page, "place"));
  for (const key of ["m", "ArrowRight", "Enter"]) await page.keyboard.press(key);
  await page.locator("#map").waitFor({ state: "hidden" });
  assert.ok(parseFloat(await kept(page, "place")) > west + 400);
});

test("a heavy world can be stopped, waits after a reload, and gives way to an example", async () => {
  await type(page, `${RED_LAND}structures.giant = { generator = "ancient-tree", variants = 200 }`);
  await page.getByText("Loading the world").waitFor();
  await page.getByRole("button", { name: "Stop" }).click();
  await page.reload();
  await page.getByText(/did not finish last time/).waitFor();
  assert.ok(page.workers().length <= 1);
  await page.getByRole("button", { name: "Examples" }).click();
  await page.getByRole("button", { name: /^Dungeon/ }).click();
  await drawn(page, "dungeon");
  assert.equal(await page.locator("#cut").getAttribute("aria-pressed"), "true");
  assert.match(await kept(page, "earlier"), /giant/);
  await page.context().close();
});

test("without WebGL it says so, and still judges the world", async () => {
  const script = `const own = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind) { return kind === "2d" ? own.call(this, kind) : null; };`;
  const bare = await visit(site.url, script);
  await bare.getByText(/no WebGL 2/).waitFor();
  await bare.getByText(/No mistakes/).waitFor();
  await settled(bare);
});

test("each example opens with no warning, and has its structures", async () => {
  for (const [name, text] of readFolder(join(WEB, "playground/examples"))) {
    const world = await World.fromText(text);
    assert.deepEqual(world.warnings, [], name);
    const layers = world.explain({ min: [-768, -64, -768], size: [1536, 256, 1536] });
    for (const entry of layers.flatMap((layer) => layer.entries))
      assert.ok(entry.placed > 0, `${name}: ${entry.structure}`);
  }
});

test("nothing failed in the page, and nothing came from elsewhere", () => {
  assert.deepEqual(faults, []);
});
