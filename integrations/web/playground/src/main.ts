// Puts the page together.

import { Hand } from "./crew.ts";
import { addIcons, messageOf, toast } from "./dom.ts";
import { Editor } from "./editor.ts";
import { setUpCard } from "./panels/card.ts";
import { setUpFiles } from "./panels/files.ts";
import { setUpMap } from "./panels/map.ts";
import { setUpMenus } from "./panels/menus.ts";
import { setUpStructures } from "./panels/structures.ts";
import { setUpTabs } from "./panels/tabs.ts";
import { setUpTools } from "./panels/tools.ts";
import { readPlace } from "./place.ts";
import { Session } from "./session.ts";
import { Viewer } from "./view/viewer.ts";
import { SHOWCASE } from "./work/examples.ts";
import { readLink } from "./work/link.ts";
import { keep, recall, recallFiles } from "./work/storage.ts";
import { Workshop } from "./workshop.ts";

/** The pause in typing after which the world follows, in milliseconds. */
const PAUSE = 250;

Hand.prepare();
addIcons();
const files = await recallFiles();

let typing = 0;
const editor = new Editor(recall("text") ?? SHOWCASE.text, (isTyped) => {
  keep("text", editor.text);
  clearTimeout(typing);
  if (isTyped) typing = window.setTimeout(() => void session.open(), PAUSE);
});
const viewer = new Viewer();
const session = new Session(editor, viewer, files);
const workshop = new Workshop(editor, session, viewer);
setUpTabs();
setUpMenus(editor, session, viewer, workshop);
setUpTools(session, viewer, workshop);
setUpStructures(session, viewer);
setUpFiles(session, workshop);
setUpCard(session, viewer);
setUpMap(session, viewer);

/** Opens the link in the address, if there is one. It leaves the address, so a reload keeps later changes. */
function followLink(): boolean {
  const { hash, pathname, search } = location;
  history.replaceState(null, "", pathname + search);
  try {
    const link = readLink(hash);
    if (link) void workshop.start(link.text, link.place ?? undefined);
    return link !== null;
  } catch (error) {
    toast(messageOf(error));
    return false;
  }
}

addEventListener("hashchange", followLink);
if (!followLink()) void session.resume(readPlace(recall("place")) ?? SHOWCASE.arrival);
