// The files that the world file can name, and the ways to add one.

import { byId, element, icon } from "../dom.ts";
import { attempt, type Session } from "../session.ts";
import type { Workshop } from "../workshop.ts";

/** A pack that is a folder has thousands of files. */
const MOST_ROWS = 200;

export function setUpFiles(session: Session, workshop: Workshop): void {
  const [picker, veil] = [byId("picker", HTMLInputElement), byId("drop")];
  const pick = picker.click.bind(picker);
  const add = (files: FileList | null | undefined): void => {
    attempt(() => workshop.add([...(files ?? [])]))();
  };
  byId("add").onclick = pick;
  picker.onchange = () => {
    add(picker.files);
    picker.value = "";
  };

  // The editor would take a dropped file as text, so these hear of it first.
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    const hear = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      veil.hidden = type !== "dragover";
      if (type === "drop") add(event.dataTransfer.files);
    };
    addEventListener(type, hear, { capture: true });
  }

  const row = ([path, bytes]: [string, Uint8Array]): HTMLElement => {
    const onclick = attempt(async () => {
      await workshop.setFile(path, null);
      await session.open();
    });
    const size = element("small", {}, `${Math.ceil(bytes.length / 1024).toLocaleString("en")} KiB`);
    const name = element("div", { className: "name" }, element("strong", {}, path), size);
    return element("li", {}, name, element("button", { ariaLabel: `Remove ${path}`, onclick }, icon("remove")));
  };
  const show = (): void => {
    const more = session.files.size - MOST_ROWS;
    byId("files").replaceChildren(
      element("p", {}, "Drop a file anywhere on the page, and it appears in the world. It stays in this browser."),
      element("ul", { className: "rows" }, ...[...session.files].slice(0, MOST_ROWS).map(row)),
      ...(more > 0 ? [element("p", {}, `And ${more} more.`)] : []),
      element("p", {}, element("button", { onclick: pick }, icon("add"), "Add a file")),
      element("p", {}, "A model: .vox, .schem, .litematic, .nbt or .mts"),
      element("p", {}, "A heightmap: .png, .r16 or .raw"),
      element("p", {}, "A Minecraft data pack: .zip or .jar"),
      element("p", {}, "A world: .toml, or a .zip that was downloaded here"),
    );
  };
  session.addEventListener("files", show);
  show();
}
