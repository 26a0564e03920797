// Changes to the work as a whole: examples, links, seeds and added files.

import type { Vec2 } from "voxstamp";
import { Stopped } from "./crew.ts";
import { messageOf, toast } from "./dom.ts";
import type { Editor } from "./editor.ts";
import { ahead } from "./place.ts";
import type { Arrival, Session } from "./session.ts";
import type { Viewer } from "./view/viewer.ts";
import { EXAMPLES } from "./work/examples.ts";
import { freshName, isInside, pathIn, withHeightmap, withModel, withPack, withSeed } from "./work/rewrite.ts";
import { keep, keepFile, recall } from "./work/storage.ts";

/** How many replaced texts are kept. */
const EARLIER = 8;
/** The largest file that the library reads. */
const LARGEST = 256 << 20;

/** The texts that an example, a link or a dropped world has replaced, the latest first. */
export function earlierWork(): string[] {
  return JSON.parse(recall("earlier") ?? "[]") as string[];
}

export class Workshop {
  readonly #editor: Editor;
  readonly #session: Session;
  readonly #viewer: Viewer;

  constructor(editor: Editor, session: Session, viewer: Viewer) {
    [this.#editor, this.#session, this.#viewer] = [editor, session, viewer];
  }

  /** Puts another world in the editor. The one that was there is kept, unless it is an example. */
  async start(text: string, arrival: Arrival = { near: [0, 0] }): Promise<void> {
    const old = this.#editor.text;
    if (old !== text && EXAMPLES.every((example) => example.text !== old)) {
      const all = new Set([old, ...earlierWork()].filter((own) => own !== text));
      keep("earlier", JSON.stringify([...all].slice(0, EARLIER)));
      toast("Your earlier world is kept under Examples.");
    }
    this.#viewer.walks = false;
    await this.#rewrite(text, "start", arrival);
  }

  async setSeed(seed: string): Promise<void> {
    await this.#rewrite(withSeed(this.#editor.text, seed), "start");
  }

  /** Keeps a file, or removes it. */
  async setFile(path: string, bytes: Uint8Array | null): Promise<void> {
    if (bytes) this.#session.files.set(path, bytes);
    else this.#session.files.delete(path);
    await keepFile(path, bytes);
    this.#session.dispatchEvent(new Event("files"));
  }

  /** Takes in dropped files. A world file goes first, since it may name the others. */
  async add(files: File[]): Promise<void> {
    const isWorld = (file: File): number => Number(/\.toml$/i.test(file.name));
    for (const file of files.toSorted((a, b) => isWorld(b) - isWorld(a))) {
      try {
        if (file.size > LARGEST) throw new Error("it is larger than 256 MiB");
        await this.#add(file.name, new Uint8Array(await file.arrayBuffer()));
      } catch (error) {
        if (error instanceof Stopped) return;
        toast(`${file.name} was not added: ${messageOf(error)}`);
      }
    }
  }

  async #add(name: string, bytes: Uint8Array<ArrayBuffer>): Promise<void> {
    const kind = name.toLowerCase().split(".").at(-1) ?? "";
    const named = kind === "lock" ? "world.lock" : pathIn(this.#editor.text, name);
    if (named !== undefined) {
      if (!isInside(named)) throw new Error(`the world file seeks it outside its folder; write "${name}" there`);
      await this.setFile(named, bytes);
      await this.#session.open();
    } else if (kind === "toml") {
      await this.start(await this.#session.errand("Reading", (api) => api.readText(bytes)));
    } else if (["zip", "jar"].includes(kind)) {
      await this.#addArchive(name, bytes);
    } else if (["png", "r16", "raw"].includes(kind)) {
      const text = withHeightmap(this.#editor.text, name, pixelsOf(bytes), this.#session.summary?.biomes ?? []);
      await this.setFile(name, bytes);
      await this.#rewrite(text, "start", { near: [0, 0] });
    } else if (["vox", "schem", "litematic", "nbt", "mts"].includes(kind)) {
      await this.#place(name, bytes, name, 24, (text, own, spot) => withModel(text, own, name, spot));
    } else {
      throw new Error(
        "give a model (.vox, .schem, .litematic, .nbt, .mts), a heightmap (.png, .r16), a pack (.zip) or a world (.toml)",
      );
    }
  }

  async #addArchive(name: string, bytes: Uint8Array<ArrayBuffer>): Promise<void> {
    const found = await this.#session.errand(
      `Reading ${name}`,
      async (api) => (await api.readArchive(bytes)) ?? api.inspectPack(bytes),
    );
    if ("text" in found) {
      for (const [path, file] of found.files) await this.setFile(path, file);
      return this.start(found.text);
    }
    // The structure that shows a pack best is in sight, and has the most kinds of piece.
    const rank = ({ realm, pieces }: (typeof found.structures)[number]): number =>
      pieces.length + (realm === "surface" ? 1e6 : 0);
    const all = found.structures.toSorted((a, b) => rank(b) - rank(a));
    if (!all[0]) throw new Error(found.unusable[0]?.message ?? "it has no structure under worldgen/structure/");
    await this.#place(name, bytes, all[0].id, 96, (text, own, spot) => withPack(text, own, name, all, spot));
  }

  /** Adds a file's structure where there is room ahead of the eye, and goes there. */
  async #place(
    path: string,
    bytes: Uint8Array,
    source: string,
    room: number,
    write: (text: string, name: string, spot: Vec2) => string,
  ): Promise<void> {
    const [{ structures = [], layers = [] } = {}, near] = [this.#session.summary, ahead(this.#viewer.place, 60)];
    // With no world running, the layer's own search has to find the room.
    const spot = await this.#session.ask("Finding room", (api) => api.freeSpot(near, room)).catch(() => near);
    const sight = freshName(source, [...structures, ...layers]);
    await this.setFile(path, bytes);
    this.#viewer.walks = false;
    await this.#rewrite(write(this.#editor.text, sight, spot), "end", { sight, near: spot });
  }

  async #rewrite(text: string, show: "start" | "end", arrival?: Arrival): Promise<void> {
    this.#editor.replace(text, show);
    await this.#session.open(arrival);
  }
}

/** The width and the height of a PNG, or of a square of 16-bit values. The library judges the rest. */
function pixelsOf(bytes: Uint8Array<ArrayBuffer>): Vec2 {
  const [view, side] = [new DataView(bytes.buffer), Math.sqrt(bytes.length / 2)];
  if (bytes.length > 24 && view.getUint32(0) === 0x89504e47) return [view.getUint32(16), view.getUint32(20)];
  if (Number.isInteger(side) && side > 0) return [side, side];
  throw new Error("it is neither a PNG nor a square of 16-bit values");
}
