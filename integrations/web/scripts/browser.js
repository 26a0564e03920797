// Starts headless Chromium, and serves the playground to it.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { preview } from "vite";
import { WEB } from "./paths.js";

/** The browser that the variable CHROMIUM names, or else the one on the path. */
export function startBrowser() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const paths = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => folders.map((f) => join(f, name)));
  const executablePath = process.env.CHROMIUM ?? paths.find((path) => existsSync(path));
  if (!executablePath) throw new Error("there is no `chromium` on the path; install it, or set CHROMIUM");
  return chromium.launch({ executablePath, args: ["--enable-unsafe-swiftshader", "--disable-quic"] });
}

/** Serves the built playground on a free port of this machine. */
export async function serveSite() {
  const options = { host: "127.0.0.1", port: 0 };
  const server = await preview({ root: join(WEB, "playground"), logLevel: "silent", preview: options });
  return { url: server.resolvedUrls?.local[0] ?? "", close: () => server.close() };
}
