// Each structure, with a way to the nearest and the rules that drop it.

import type { EntryReport, LayerReport } from "voxstamp";
import { Stopped } from "../crew.ts";
import { byId, element, icon, messageOf, prose, toast } from "../dom.ts";
import { ahead } from "../place.ts";
import { attempt, type Session } from "../session.ts";
import type { Viewer } from "../view/viewer.ts";

/** The side of the land in which origins are counted. */
const SIDE = 1024;

export function setUpStructures(session: Session, viewer: Viewer): void {
  const panel = byId("structures");
  const opened = new Set<string>();

  const row = (name: string, layers: LayerReport[] | undefined): HTMLElement => {
    const { gist, isAbsent, details } = layers ? account(name, layers) : { gist: "", isAbsent: false, details: [] };
    const note = element("small", { className: isAbsent ? "absent" : "" }, gist);
    const why = element("details", {}, element("summary", {}, element("strong", {}, name), note), ...details);
    why.open = opened.has(name);
    why.ontoggle = () => (why.open ? opened.add(name) : opened.delete(name));
    const onclick = attempt(async () => {
      if (await session.visit(name)) return;
      why.open = true;
      toast(`No ${name} was found anywhere near. Its row tells what drops it.`);
    });
    return element("li", {}, why, element("button", { ariaLabel: `Go to ${name}`, onclick }, icon("go"), "Go"));
  };

  const show = (note: string, layers?: LayerReport[]): void => {
    const rows = session.summary?.structures.toSorted().map((name) => row(name, layers)) ?? [];
    const focused = panel.contains(document.activeElement) ? document.activeElement?.ariaLabel : undefined;
    panel.replaceChildren(element("p", {}, note), element("ul", { className: "rows" }, ...rows));
    [...panel.querySelectorAll("button")].find((button) => button.ariaLabel === focused)?.focus();
  };

  const refresh = async (): Promise<void> => {
    if (panel.hidden) return;
    const center = ahead(viewer.place, 0);
    show("Counting…");
    try {
      const layers = await session.ask("Counting structures", (api) => api.explain(center, SIDE));
      show(`Counted in ${SIDE} × ${SIDE} voxels around ${center.join(", ")}. Open one to see what drops it.`, layers);
    } catch (error) {
      show(error instanceof Stopped ? "The count was stopped." : `They cannot be counted: ${messageOf(error)}`);
    }
  };
  panel.addEventListener("show", attempt(refresh));
  session.addEventListener("world", attempt(refresh));
}

/** What became of a structure: in a few words, and rule by rule. */
function account(name: string, layers: LayerReport[]): { gist: string; isAbsent: boolean; details: Node[] } {
  const all = layers.flatMap((layer) => layer.entries.map((entry) => ({ layer, entry })));
  const own = all.filter(({ entry }) => entry.structure === name);
  if (own.length === 0) {
    const whole = all.find(({ entry }) => entry.pieces.some((piece) => piece.name === name))?.entry.structure;
    if (whole !== undefined) return { gist: `a piece of ${whole}`, isAbsent: false, details: [] };
    const cure = element("p", {}, "Add it to the entries of a layer, unless another structure or a road brings it.");
    return { gist: "no layer has an entry for it", isAbsent: true, details: [cure] };
  }
  const placed = own.reduce((sum, { entry }) => sum + entry.placed, 0);
  const blockers = new Set(own.flatMap(({ entry }) => entry.blocker ?? []));
  const why = blockers.size > 0 ? `: dropped by ${[...blockers].join(" and ")}` : "";
  const details = own.map(({ layer, entry }) => table(layer, entry));
  return { gist: placed > 0 ? placed.toLocaleString("en") : `none here${why}`, isAbsent: placed === 0, details };
}

function table(layer: LayerReport, entry: EntryReport): HTMLElement {
  const line = (count: number, text: string, className = ""): HTMLElement =>
    element("tr", { className }, element("td", {}, count.toLocaleString("en")), element("td", {}, ...prose(text)));
  const dropped = entry.dropped.map(({ rule, meaning, count }) =>
    line(count, `dropped by ${rule}: ${meaning}`, rule === entry.blocker ? "absent" : ""),
  );
  const absent = entry.pieces.flatMap(({ name, absence }) =>
    absence === null ? [] : [line(0, `of the piece ${name}: ${absence}`, "absent")],
  );
  const rows = [line(layer.candidates, "places were offered"), ...dropped, line(entry.placed, "stand"), ...absent];
  return element("table", {}, element("caption", {}, `In the layer ${layer.name}`), ...rows);
}
