// The world from above. A click on it goes there. So does Enter, to the middle, which the arrow keys move.

import type { Chart, Vec2 } from "voxstamp";
import { byId, messageOf } from "../dom.ts";
import { ahead, EDGE, within } from "../place.ts";
import { attempt, type Session } from "../session.ts";
import type { Viewer } from "../view/viewer.ts";

/** The least and the most voxels across. */
const [NEAREST, FURTHEST] = [256, 16384];
const ARROWS: Record<string, Vec2> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export function setUpMap(session: Session, viewer: Viewer): void {
  const [dialog, canvas] = [byId("map", HTMLDialogElement), byId("chart", HTMLCanvasElement)];
  const [fields, note, here] = [byId("map-field", HTMLSelectElement), byId("map-note"), byId("here")];
  let [side, requests] = [2048, 0];
  let middle: Vec2 = [0, 0];
  let shown: { chart: Chart; min: Vec2; side: number } | undefined;

  const draw = async (): Promise<void> => {
    const request = ++requests;
    middle = [within(middle[0], EDGE - side / 2), within(middle[1], EDGE - side / 2)];
    const min: Vec2 = [middle[0] - side / 2, middle[1] - side / 2];
    // The chart's letters are 20 pixels tall, so it is drawn larger than it is shown.
    const width = Math.round(canvas.clientWidth * 1.6);
    const options = { min, size: [side, side] as const, width, field: fields.value || undefined };
    note.textContent = "Drawing…";
    const chart = await session.ask("Drawing the map", (api) => api.chart(options)).catch(messageOf);
    if (request !== requests) return;
    note.textContent = typeof chart === "string" ? chart : "Click to go there";
    if (typeof chart === "string") return;
    shown = { chart, min, side };
    Object.assign(canvas, { width: chart.width, height: chart.height });
    canvas.getContext("2d")?.putImageData(new ImageData(chart.pixels, chart.width), 0, 0);

    const { eye, yaw } = viewer.place;
    const [across, down] = [(eye[0] - min[0]) / side, (eye[2] - min[1]) / side];
    here.style.left = `${(100 * (chart.land.min[0] + across * chart.land.size[0])) / chart.width}%`;
    here.style.top = `${(100 * (chart.land.min[1] + down * chart.land.size[1])) / chart.height}%`;
    here.style.rotate = `${-yaw}rad`;
    here.hidden = !isOnLand(across, down);
  };

  const zoom = (factor: number): Promise<void> => {
    side = Math.max(NEAREST, Math.min(FURTHEST, side * factor));
    return draw();
  };

  const go = async (column: Vec2): Promise<void> => {
    viewer.place = await session.ask("Going there", (api) => api.overlook(column));
    dialog.close();
  };

  byId("open-map").onclick = attempt(() => {
    const names = new Set(["biomes", "height", ...(session.summary?.fields ?? [])]);
    fields.replaceChildren(new Option("land", ""), ...[...names].map((name) => new Option(name, name)));
    // The last map may be of another world.
    [shown, here.hidden, canvas.width, canvas.height] = [undefined, true, 100, 112];
    middle = ahead(viewer.place, 0);
    dialog.showModal();
    return draw();
  });
  fields.onchange = attempt(draw);
  byId("map-in").onclick = attempt(() => zoom(1 / 2));
  byId("map-out").onclick = attempt(() => zoom(2));
  byId("map-close").onclick = () => {
    dialog.close();
  };
  canvas.onclick = ({ offsetX, offsetY }) => {
    if (!shown) return;
    const [{ chart, min, side }, scale] = [shown, canvas.width / canvas.clientWidth];
    const across = (offsetX * scale - chart.land.min[0]) / chart.land.size[0];
    const down = (offsetY * scale - chart.land.min[1]) / chart.land.size[1];
    const column: Vec2 = [Math.round(min[0] + across * side), Math.round(min[1] + down * side)];
    if (isOnLand(across, down)) attempt(() => go(column))();
  };
  canvas.onkeydown = (event) => {
    const step = ARROWS[event.key];
    if (!step && event.key !== "Enter") return;
    event.preventDefault();
    if (event.repeat) return;
    if (step) middle = [middle[0] + (step[0] * side) / 4, middle[1] + (step[1] * side) / 4];
    attempt(step ? draw : () => go(middle))();
  };
}

/** Whether a point lies within the area, whose sides run from 0 to 1. */
function isOnLand(across: number, down: number): boolean {
  return Math.min(across, down) >= 0 && Math.max(across, down) <= 1;
}
