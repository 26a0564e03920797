// Tells what was clicked on.

import { byId, element, icon } from "../dom.ts";
import { attempt, type Session } from "../session.ts";
import type { Pick } from "../view/land.ts";
import type { Viewer } from "../view/viewer.ts";

export function setUpCard(session: Session, viewer: Viewer): void {
  const card = byId("card");
  const close = (): void => {
    if (!card.hidden) viewer.outline(undefined);
    card.hidden = true;
  };

  const show = async ({ at, lod, material }: Pick): Promise<void> => {
    const { biome, owner, markers } = await session.ask("Looking", (api) => api.identify(at, lod));
    const { name = "unknown", color = 0 } = session.summary?.materials.find(({ id }) => id === material) ?? {};
    const swatch = element("span", { className: "swatch" });
    swatch.style.background = `#${color.toString(16).padStart(6, "0")}`;
    const facts: Record<string, Node | string | undefined> = {
      Part: owner?.part,
      Layer: owner?.layer,
      Size: owner?.size,
      Markers: markers.join(", "),
      Material: element("span", {}, swatch, name),
      Biome: biome,
      Voxel: at.join(", "),
    };
    const rows = Object.entries(facts).flatMap(([label, fact]) =>
      fact ? [element("dt", {}, label), element("dd", {}, fact)] : [],
    );
    card.replaceChildren(
      element("h2", {}, owner?.structure ?? "Land"),
      element("dl", {}, ...rows),
      element("button", { ariaLabel: "Close", onclick: close }, icon("close")),
    );
    card.hidden = false;
    viewer.outline(owner?.bounds ?? { min: at, size: [1 << lod, 1 << lod, 1 << lod] });
  };

  viewer.onPick = (pick) => {
    (pick ? attempt(() => show(pick)) : close)();
  };
  session.addEventListener("world", close);
  byId("view").addEventListener("keydown", ({ key }) => {
    if (key === "Escape") close();
  });
}
