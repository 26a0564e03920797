// Writes target/web/package and target/web/site. `cargo xtask web` runs it with the built module and the version.

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipAsync } from "@gfx/zopfli";
import binaryen from "binaryen";
import { build } from "vite";
import { PACKAGE, ROOT, WEB } from "./paths.js";

const [wasm, version] = process.argv.slice(2);
if (!wasm || !version) throw new Error("run `cargo xtask web`");

rmSync(PACKAGE, { recursive: true, force: true });
mkdirSync(PACKAGE, { recursive: true });
const tsc = join(WEB, "node_modules/typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "--project", join(WEB, "package"), "--outDir", join(PACKAGE, "dist")], {
  stdio: "inherit",
});

// Copies of one generic function then lie together, where gzip finds them. That saves 7%, and drops the names.
const module = binaryen.readBinary(readFileSync(wasm));
module.runPasses(["reorder-functions-by-name"]);

// Inside a script, the module needs nothing of a bundler or a server. Base 64 of plain bytes would compress badly,
// and Zopfli's gzip is 4% smaller than zlib's.
const packed = Buffer.from(await gzipAsync(module.emitBinary(), { numiterations: 1 })).toString("base64");
writeFileSync(join(PACKAGE, "dist/wasm.js"), `export const packed = "${packed}";\n`);

const manifest = readFileSync(join(WEB, "package/package.json"), "utf8");
writeFileSync(join(PACKAGE, "package.json"), manifest.replace('  "description"', `  "version": "${version}",\n$&`));
copyFileSync(join(WEB, "package/README.md"), join(PACKAGE, "README.md"));
for (const name of ["LICENSE-MIT", "LICENSE-APACHE"]) copyFileSync(join(ROOT, name), join(PACKAGE, name));

// The playground and the tests import the built package by its name, as any user does.
const link = join(WEB, "node_modules/voxstamp");
rmSync(link, { force: true });
symlinkSync(PACKAGE, link, "junction");

await build({ root: join(WEB, "playground") });
