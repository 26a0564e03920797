// Reads what a browser has drawn.

import { PNG } from "pngjs";

/** @typedef {(red: number, green: number, blue: number) => boolean} Tint */

/** @satisfies {Record<string, Tint>} */
export const TINTS = {
  red: (red, green, blue) => red > 110 && red > 2.5 * Math.max(green, blue),
  green: (red, green, blue) => green > 70 && green > 1.15 * red && green > 1.5 * blue,
  magenta: (red, green, blue) => Math.min(red, blue) > 90 && Math.min(red, blue) > 2.5 * green,
};

/** The share of a page's canvas that has each tint, from 0 to 1. @param {import("playwright-core").Page} page */
export async function look(page) {
  const clip = await page.locator("canvas").first().boundingBox();
  const { data } = PNG.sync.read(
    await page.screenshot({ clip: clip ?? undefined, style: "canvas ~ *, #toast { visibility: hidden }" }),
  );
  /** @param {Tint} has */
  const share = (has) => {
    let count = 0;
    for (let at = 0; at < data.length; at += 4)
      count += Number(has(data[at] ?? 0, data[at + 1] ?? 0, data[at + 2] ?? 0));
    return (4 * count) / data.length;
  };
  return { red: share(TINTS.red), green: share(TINTS.green), magenta: share(TINTS.magenta) };
}
