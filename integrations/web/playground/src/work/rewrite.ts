// Changes to a world file's text. They go by lines, so that its comments and its layout stay.

import type { PackStructure, Vec2 } from "voxstamp";

const HEADER = /^\s*\[\[?\s*["']?([\w-]+)[^=]*\]\s*(#.*)?$/;

/** A TOML string. JSON's escapes are TOML's too, but it leaves one control character bare. */
function quoted(text: string): string {
  return JSON.stringify(text).replaceAll("\x7f", "\\u007f");
}

/** The keys at the top of a file, and the tables after them. */
function split(text: string): [top: string[], tables: string[]] {
  const lines = text.split("\n");
  const first = lines.findIndex((line) => HEADER.test(line));
  return first < 0 ? [lines, []] : [lines.slice(0, first), lines.slice(first)];
}

/** A name made from a file's or an id, which is a bare key and not yet taken. */
export function freshName(source: string, taken: readonly string[]): string {
  const stem =
    source
      .replace(/^.*[/:]|\.\w+$/g, "")
      .replace(/[^\w-]+/g, "-")
      .replace(/^-+|-+$/g, "") || "model";
  let name = stem;
  for (let number = 2; taken.includes(name); number++) name = `${stem}-${number}`;
  return name;
}

/** Whether a path stays within the world's folder. */
export function isInside(path: string): boolean {
  return !/^([/\\]|\w:)/.test(path) && !path.split(/[/\\]/).includes("..");
}

/** The path by which a text names a file, if it does. */
export function pathIn(text: string, name: string): string | undefined {
  const values = text.matchAll(/\b(?:file|pack)\s*=\s*(\[[^\]]*\]|"[^"\n]*"|'[^'\n]*')|#.*/g);
  const paths = [...values].flatMap(([, value = ""]) => [...value.matchAll(/"([^"]*)"|'([^']*)'/g)]);
  const plain = paths.map(([, a, b]) => (a ?? b ?? "").replace(/\\+/g, "/").replace(/^(\.\/)+/, ""));
  return plain.find((path) => path === name || path.endsWith(`/${name}`));
}

export function withSeed(text: string, seed: string): string {
  const [top, tables] = split(text);
  const [old, version] = [/^\s*seed\s*=/, /^\s*version\s*=/].map((key) => top.findIndex((line) => key.test(line)));
  if (old === undefined || old < 0) top.splice((version ?? -1) + 1, 0, `seed = ${seed}`);
  else top.splice(old, 1, (top[old] ?? "").replace(/=\s*("[^"]*"|[^\s#]*)/, `= ${seed}`));
  return [...top, ...tables].join("\n");
}

/** Adds a structure that stands once, near a column. Each layer that avoids others then avoids it too. */
function withStructure(text: string, name: string, keys: string, entry: string, [x, z]: Vec2): string {
  const yielding = text.replace(/^(\s*avoid\s*=\s*\[)(?!\s*\])/gm, `$1"${name}", `);
  return `${yielding.trimEnd()}

[structures.${name}]
${keys}

[[layers]]
name = "${name}"
# One, at the nearest place that suits. For many, make these three lines kind = "grid" and cell = 200.
kind = "fixed"
at = [[${x}, ${z}]]
search = 1000
entries = [{ structure = "${name}"${entry} }]
`;
}

export function withModel(text: string, name: string, path: string, spot: Vec2): string {
  const keys = `file = ${quoted(path)}\ninside = "air"\nground = { kind = "level", margin = 6, max_change = 32 }`;
  return withStructure(text, name, keys, "", spot);
}

export function withPack(text: string, name: string, path: string, all: PackStructure[], spot: Vec2): string {
  const [shown, ...others] = all;
  const more = others.map(({ id }) => `\n# id = ${quoted(id)}`).join("");
  const entry = { surface: "", underground: ", sink = 50", sky: ", sink = -70" }[shown?.realm ?? "surface"];
  return withStructure(text, name, `pack = ${quoted(path)}\nid = ${quoted(shown?.id ?? "")}${more}`, entry, spot);
}

/** Where each biome of the built-in terrain lies on a heightmap, and what covers it. */
const BIOMES: Record<string, [where: string, cover?: string]> = {
  ocean: ["height < 0", "sand"],
  beach: ["height < 3", "sand"],
  tundra: ["height > 74", "snow"],
  mountains: ["slope > 1.3", "stone"],
  taiga: ["height > 50"],
  desert: ["noise(500, 2) > 0.55", "sand"],
  forest: ["noise(200, 2) > 0.1"],
};

/** Replaces the terrain with a heightmap around the origin. It keeps the biomes' names, since entries use them. */
export function withHeightmap(text: string, path: string, [width, length]: Vec2, biomes: readonly string[]): string {
  const [top, tables] = split(text);
  let table = "";
  const others = tables.filter((line) => (table = HEADER.exec(line)?.[1] ?? table) !== "terrain");
  const keys = top.filter((line) => !/^\s*terrain\s*[.=]/.test(line));

  const scale = 2 ** Math.max(-4, Math.round(Math.log2(768 / Math.max(width, length))));
  const at = [width, length].map((side) => Math.round((-side * scale) / 2)).join(", ");
  const known = Object.keys(BIOMES);
  const own = biomes.filter((name) => ![...known, "plains", "none"].includes(name));
  const rules = [...known.filter((name, index) => index < 2 || biomes.includes(name)), ...own, "plains"].map((name) => {
    const [where, cover] = known.includes(name) ? (BIOMES[name] ?? []) : ["noise(200, 2) > 0"];
    const condition = name === "plains" ? "" : `, where = "${where ?? ""}"`;
    const layers = cover ? `, cover = [{ material = "${cover}", depth = 3 }]` : "";
    return `  { name = ${quoted(name)}${condition}${layers} },\n`;
  });
  return `${keys.join("\n").trimEnd()}

[terrain]
kind = "heightmap"
file = ${quoted(path)}
range = [-12, 90]  # The heights of black and of white
scale = ${scale}  # Voxels for each pixel
at = [${at}]
biomes = [
${rules.join("")}]

${others.join("\n")}`;
}
