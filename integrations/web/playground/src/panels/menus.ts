// The header: examples, downloads and links.

import { byId, download, element, toast } from "../dom.ts";
import type { Editor } from "../editor.ts";
import { ahead } from "../place.ts";
import { attempt, type Session } from "../session.ts";
import type { Viewer } from "../view/viewer.ts";
import { EXAMPLES } from "../work/examples.ts";
import { writeLink } from "../work/link.ts";
import { earlierWork, type Workshop } from "../workshop.ts";

export function setUpMenus(editor: Editor, session: Session, viewer: Viewer, workshop: Workshop): void {
  const menu = byId("examples-menu");
  const item = (name: string, about: string, start: () => Promise<void>): HTMLElement =>
    element("button", { onclick: attempt(start) }, element("strong", {}, name), element("small", {}, about));
  menu.addEventListener("beforetoggle", (event) => {
    if (event.newState !== "open") return;
    const examples = EXAMPLES.map(({ name, about, text, arrival }) =>
      item(name, about, () => workshop.start(text, arrival)),
    );
    const earlier = earlierWork().map((text) => {
      const lines = text.trim().split("\n");
      return item("Your earlier world", `${lines.length} lines: ${lines[0]?.slice(0, 70) ?? ""}`, () =>
        workshop.start(text),
      );
    });
    menu.replaceChildren(...examples, ...(earlier.length > 0 ? [element("hr")] : []), ...earlier);
  });
  for (const popover of document.querySelectorAll<HTMLElement>(".menu")) {
    popover.onclick = () => {
      popover.hidePopover();
    };
  }

  byId("download-world").onclick = attempt(async () => {
    const definition = { text: editor.text, files: session.files };
    download("world.zip", await session.errand("Packing", (api) => api.writeArchive(definition)));
  });
  byId("download-glb").onclick = attempt(async () => {
    const [center, { cut }] = [ahead(viewer.place, 112), viewer.place];
    download("view.glb", await session.ask("Writing view.glb", (api) => api.glb(center, cut)));
  });

  byId("share").onclick = attempt(async () => {
    const { text } = editor;
    const link = writeLink(text, viewer.place);
    const hasFiles = [...session.files.keys()].some((path) => text.includes(path.split("/")[0] ?? path));
    const caveat = hasFiles ? " Your files are not in it, so send the download too." : "";
    try {
      await navigator.clipboard.writeText(link);
      toast(`The link to this world and place is copied.${caveat}`);
    } catch {
      prompt(`Copy this link.${caveat}`, link);
    }
  });
}
