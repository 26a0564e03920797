// The buttons over the view, and the position under it.

import { byId } from "../dom.ts";
import { ahead, EDGE, within, writePlace } from "../place.ts";
import { attempt, type Session } from "../session.ts";
import type { Viewer } from "../view/viewer.ts";
import { keep, recall } from "../work/storage.ts";
import type { Workshop } from "../workshop.ts";

export function setUpTools(session: Session, viewer: Viewer, workshop: Workshop): void {
  const [seed, height] = [byId("seed", HTMLInputElement), byId("cut-height", HTMLInputElement)];
  // A phone has less memory, and a small screen shows less of what is far.
  viewer.isFar = (recall("far") ?? String(!matchMedia("(pointer: coarse)").matches)) === "true";

  viewer.onMove = () => {
    const { eye, cut } = viewer.place;
    const pressed = { fly: !viewer.walks, walk: viewer.walks, cut: cut !== null, detail: viewer.isFar };
    for (const [id, is] of Object.entries(pressed)) byId(id).ariaPressed = String(is);
    byId("cutting").hidden = cut === null;
    if (document.activeElement !== height) height.value = String(cut ?? 0);
    if (!session.summary) return;
    byId("position").textContent = eye.map(Math.floor).join(", ");
    keep("place", writePlace(viewer.place));
  };

  for (const id of ["fly", "walk"]) {
    byId(id).onclick = () => {
      if (id === "walk") viewer.place = { ...viewer.place, pitch: 0, cut: null };
      viewer.walks = id === "walk";
      byId("canvas").focus();
    };
  }
  byId("cut").onclick = attempt(async () => {
    const [x, z] = ahead(viewer.place, 48);
    const cut = viewer.place.cut === null ? (await session.ask("Cutting", (api) => api.surfaceAt(x, z))) + 3 : null;
    viewer.place = { ...viewer.place, cut };
  });
  height.oninput = () => {
    if (Number.isInteger(height.valueAsNumber))
      viewer.place = { ...viewer.place, cut: within(height.valueAsNumber, EDGE) };
  };
  byId("detail").onclick = () => {
    viewer.isFar = !viewer.isFar;
    keep("far", String(viewer.isFar));
    viewer.wake();
  };

  seed.onchange = attempt(async () => {
    if (seed.reportValidity()) await workshop.setSeed(BigInt(seed.value).toString());
  });
  byId("dice").onclick = attempt(() => workshop.setSeed(String(Math.floor(Math.random() * 10_000))));
  session.addEventListener("world", () => (seed.value = String(session.summary?.seed)));
  byId("stop").onclick = () => {
    session.halt("Stopped. Change the world file, or run it again.");
  };
}
