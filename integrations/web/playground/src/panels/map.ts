// The world from above. A click on it goes there.

import type { Chart, Vec2 } from "voxstamp";
import { byId, messageOf } from "../dom.ts";
import { ahead, EDGE, within } from "../place.ts";
import { attempt, type Session } from "../session.ts";
import type { Viewer } from "../view/viewer.ts";

/** The least and the most voxels across. */
const [NEAREST, FURTHEST] = [256, 16384];

export function setUpMap(session: Session, viewer: Viewer): void {
  const [dialog, canvas] = [byId("map", HTMLDialogElement), byId("chart", HTMLCanvasElement)];
  const [fields, note, here] = [byId("map-field", HTMLSelectElement), byId("map-note"), byId("here")];
  let [side, requests] = [2048, 0];
  let shown: { chart: Chart; min: Vec2; side: number } | undefined;

  const draw = async (): Promise<void> => {
    const [request, [x, z]] = [++requests, ahead(viewer.place, 0)];
    const corner = (middle: number): number => within(middle, EDGE - side / 2) - side / 2;
    // The chart's letters are 20 pixels tall, so it is drawn larger than it is shown.
    const width = Math.round(canvas.clientWidth * 1.6);
    const options = {
      min: [corner(x), corner(z)],
      size: [side, side],
      width,
      field: fields.value || undefined,
    } as const;
    note.textContent = "Drawing…";
    const chart = await session.ask("Drawing the map", (api) => api.chart(options)).catch(messageOf);
    if (request !== requests) return;
    note.textContent = typeof chart === "string" ? chart : "Click to go there";
    if (typeof chart === "string") return;
    shown = { chart, min: options.min, side: options.size[0] };
    Object.assign(canvas, { width: chart.width, height: chart.height });
    canvas.getContext("2d")?.putImageData(new ImageData(chart.pixels, chart.width), 0, 0);
    const pixel = (axis: 0 | 1, at: number): number =>
      chart.land.min[axis] + ((at - options.min[axis]) / options.size[axis]) * chart.land.size[axis];
    here.style.left = `${(100 * pixel(0, x)) / chart.width}%`;
    here.style.top = `${(100 * pixel(1, z)) / chart.height}%`;
    here.style.rotate = `${-viewer.place.yaw}rad`;
    here.hidden = false;
  };

  const zoom = (factor: number): Promise<void> => {
    side = Math.max(NEAREST, Math.min(FURTHEST, side * factor));
    return draw();
  };

  const go = async ({ offsetX, offsetY }: MouseEvent): Promise<void> => {
    if (!shown) return;
    const [{ chart, min, side }, scale] = [shown, canvas.width / canvas.clientWidth];
    const across = (offsetX * scale - chart.land.min[0]) / chart.land.size[0];
    const down = (offsetY * scale - chart.land.min[1]) / chart.land.size[1];
    if (Math.min(across, down) < 0 || Math.max(across, down) > 1) return;
    const column: Vec2 = [Math.round(min[0] + across * side), Math.round(min[1] + down * side)];
    viewer.place = await session.ask("Going there", (api) => api.overlook(column));
    dialog.close();
  };

  byId("open-map").onclick = attempt(() => {
    const names = new Set(["biomes", "height", ...(session.summary?.fields ?? [])]);
    fields.replaceChildren(new Option("land", ""), ...[...names].map((name) => new Option(name, name)));
    // The last map may be of another world.
    [shown, here.hidden, canvas.width, canvas.height] = [undefined, true, 100, 112];
    dialog.showModal();
    return draw();
  });
  fields.onchange = attempt(draw);
  byId("map-in").onclick = attempt(() => zoom(1 / 2));
  byId("map-out").onclick = attempt(() => zoom(2));
  byId("map-close").onclick = () => {
    dialog.close();
  };
  canvas.onclick = (event) => {
    attempt(() => go(event))();
  };
}
