// Tells what the workers are doing, over the view.

import { byId, element } from "./dom.ts";

/** One thing that is under way. */
export interface Task {
  label: string;
  /** From 0 to 1, if that is known. */
  share?: number;
}

/** Shows a task with its bar and a button to stop it, or that all is done. */
export function showTask(task: Task | undefined): void {
  const [view, box] = [byId("view"), byId("progress")];
  if (byId("notice").hidden) view.dataset.state = task ? "busy" : "ready";
  box.hidden = !task;
  if (!task) return;
  byId("task").textContent = task.label;
  const bar = box.querySelector("progress");
  if (task.share === undefined) bar?.removeAttribute("value");
  else bar?.setAttribute("value", String(task.share));
}

/** Says why the world is not running, with a button to run it. */
export function showHalt(reason: string, run: () => void): void {
  const notice = byId("notice");
  notice.replaceChildren(
    element("span", {}, reason),
    element("button", { className: "primary", onclick: run }, "Run it"),
  );
  notice.hidden = false;
  byId("view").dataset.state = "stopped";
}

export function hideHalt(): void {
  byId("notice").hidden = true;
}
