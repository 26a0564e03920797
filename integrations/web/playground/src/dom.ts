// Builds elements. Text only ever becomes a text node, so no name from a file or a link can be markup.

import * as lucide from "lucide";

const ICONS: Record<string, lucide.IconNode> = {
  add: lucide.FilePlus,
  close: lucide.X,
  cut: lucide.Layers,
  detail: lucide.MountainSnow,
  dice: lucide.Dices,
  down: lucide.ChevronDown,
  download: lucide.Download,
  examples: lucide.Shapes,
  fly: lucide.Bird,
  go: lucide.Navigation,
  in: lucide.ZoomIn,
  map: lucide.Map,
  out: lucide.ZoomOut,
  remove: lucide.Trash2,
  share: lucide.Link,
  up: lucide.ChevronUp,
  walk: lucide.Footprints,
};

/** The element of index.html with an id. */
export function byId(id: string): HTMLElement;
export function byId<T extends HTMLElement>(id: string, Type: new () => T): T;
export function byId(id: string, Type = HTMLElement): HTMLElement {
  const found = document.getElementById(id);
  if (found instanceof Type) return found;
  throw new Error(`index.html lacks #${id}`);
}

type Properties = Partial<Pick<HTMLElement, "className" | "title" | "ariaLabel" | "onclick">>;

/** A new element. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A message, with what lies in `backticks` as code. */
export function prose(message: string): (Node | string)[] {
  return message.split(/`([^`]*)`/).map((part, index) => (index % 2 === 1 ? element("code", {}, part) : part));
}

/** A picture for a button. */
export function icon(name: string): SVGElement {
  return lucide.createElement(ICONS[name] ?? [], { "aria-hidden": "true" });
}

/** Gives each button of index.html the picture that it names. */
export function addIcons(): void {
  for (const button of document.querySelectorAll<HTMLElement>("[data-icon]")) {
    button.prepend(icon(button.dataset.icon ?? ""));
  }
}

let toastTimer = 0;

/** Shows a message for as long as it takes to read. */
export function toast(message: string): void {
  const box = byId("toast");
  box.textContent = message;
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => (box.textContent = ""), 2500 + 50 * message.length);
}

/** What an exception says. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Hands a file to the browser's downloads. */
export function download(name: string, bytes: Uint8Array<ArrayBuffer>): void {
  const href = URL.createObjectURL(new Blob([bytes]));
  Object.assign(element("a"), { href, download: name }).click();
  setTimeout(URL.revokeObjectURL.bind(URL), 60_000, href);
}
