// The packed package, in a new project outside the checkout that has only the manual's samples.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { startBrowser } from "../scripts/browser.js";
import { PACKAGE, ROOT, WEB } from "../scripts/paths.js";
import { scratch } from "./kit.js";
import { look } from "./pictures.js";

const project = scratch();
/** @type {(program: string, ...words: string[]) => string} */
const run = (program, ...words) => execFileSync(program, words, { cwd: project, encoding: "utf8" }).trim();
/** @type {(name: string, text: string) => void} */
const write = (name, text) => {
  writeFileSync(join(project, name), text);
};
/** The release that is locked here. @param {string} name */
const locked = (name) =>
  `${name}@${/"version": "(.*)"/.exec(readFileSync(join(WEB, "node_modules", name, "package.json"), "utf8"))?.[1] ?? ""}`;

const manual = readFileSync(join(ROOT, "docs/web.md"), "utf8");
for (const [, text = "", name = ""] of manual.matchAll(/```js\n(\/\/ (\S+\.js)\n[^]*?)```/g)) write(name, text);
write("package.json", '{ "private": true, "type": "module" }');
write("index.html", '<link rel="icon" href="data:,"><script type="module" src="main.js"></script>');
const tarball = run("npm", "pack", "--silent", PACKAGE);
run("npm", "install", "--silent", "--prefer-offline", "--no-audit", `./${tarball}`, locked("vite"), locked("three"));
const vite = join(project, "node_modules/vite/bin/vite.js");
const browser = await startBrowser();
after(() => browser.close());

test("the tarball has at most 1.5 MB", () => {
  const { size } = statSync(join(project, tarball));
  assert.ok(size <= 1_500_000, `it has ${size} bytes`);
});

test("it runs in Node", () => {
  assert.match(run("node", "first.js"), /^32768 words\nvillage at -?\d+,-?\d+,-?\d+\ndug: true$/);
});

test("its types are whole, and catch a wrong call", () => {
  const wrong = "// @ts-expect-error\nworld.generate({ min: [0, 0], size: [1, 1, 1] });";
  write("types.ts", `import { World } from "voxstamp";\nconst world = await World.showcase();\n${wrong}\n`);
  const options = "--noEmit --strict --module nodenext --target es2022 types.ts".split(" ");
  assert.equal(run("node", join(WEB, "node_modules/typescript/bin/tsc"), ...options), "");
});

for (const mode of ["dev", "preview"]) {
  test(`three.js draws its meshes from a page and from a worker, through \`vite ${mode}\``, async (context) => {
    if (mode === "preview") run("node", vite, "build", "--logLevel", "error");
    const env = { ...process.env, NO_COLOR: "1" };
    const server = spawn("node", [vite, mode, "--host", "127.0.0.1", "--port", "0"], { cwd: project, env });
    context.after(() => server.kill());
    let url;
    for await (const line of createInterface(server.stdout)) if ((url = /http:\S+/.exec(line)?.[0])) break;

    const page = await browser.newPage({ viewport: { width: 660, height: 500 } });
    page.on("pageerror", assert.ifError);
    await page.goto(url ?? "");
    await page.waitForSelector("canvas", { timeout: 120_000 });
    assert.ok((await look(page)).green > 0.05);
    await page.close();
  });
}
