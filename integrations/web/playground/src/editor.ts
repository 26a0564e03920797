// The world file's editor, and the verdict under it.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Warning } from "voxstamp";
import { byId, element, prose } from "./dom.ts";

const COLORS = HighlightStyle.define([
  { tag: tags.comment, color: "#8a949c" },
  { tag: tags.string, color: "#b5dd8c" },
  { tag: tags.number, color: "#f5bd7a" },
  { tag: tags.propertyName, color: "#d5dbe0" },
  { tag: tags.atom, color: "#86c3f0" },
]);

const THEME = EditorView.theme(
  {
    "&": { height: "100%", fontSize: "12.5px" },
    "&.cm-focused": { outline: "none" },
    ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.6" },
    ".cm-content": { padding: "8px 0", color: "var(--faint)" },
    // A long line hangs, so that the eye finds the next one's start.
    ".cm-line": { padding: "0 8px 0 2.6ch", textIndent: "-2ch" },
    ".cm-gutters": { background: "var(--panel)", color: "#6c767f", border: "none" },
    ".cm-activeLine": { background: "transparent" },
    "&.cm-focused .cm-activeLine": { background: "#ffffff0c" },
    ".cm-lintRange-error": { backgroundColor: "#ff6a5530" },
    ".cm-gutter-lint": { width: "1.2em" },
    ".cm-tooltip": { maxWidth: "min(480px, 90vw)" },
  },
  { dark: true },
);

export class Editor {
  readonly #view: EditorView;

  /** `onChange` hears of each change, and whether it was typed. */
  constructor(text: string, onChange: (isTyped: boolean) => void) {
    const extensions = [
      lineNumbers(),
      lintGutter(),
      highlightSpecialChars(),
      highlightActiveLine(),
      history(),
      bracketMatching(),
      StreamLanguage.define(toml),
      syntaxHighlighting(COLORS),
      THEME,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The world file" }),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) onChange(!update.transactions.some((own) => own.isUserEvent("playground")));
      }),
    ];
    this.#view = new EditorView({ doc: text, extensions, parent: byId("editor") });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Replaces the text in one step that can be undone, and scrolls to a place in it. */
  replace(text: string, show: "start" | "end"): void {
    const changes = this.#view.state.changes({ from: 0, to: this.#view.state.doc.length, insert: text });
    const selection = { anchor: show === "start" ? 0 : changes.newLength };
    this.#view.dispatch({ changes, selection, scrollIntoView: true, userEvent: "playground" });
  }

  /** Marks a mistake or some warnings at their lines, and lists them. Without any, it shows the `note`. */
  judge(severity: "error" | "warning", problems: readonly Warning[], note = ""): void {
    const { doc } = this.#view.state;
    const marks = problems.map(({ message, line }) => ({
      message: message.replace(/^world\.toml(:\d+)?: /, ""),
      line: line === undefined ? undefined : doc.line(Math.min(line, doc.lines)),
    }));
    const diagnostics = marks.flatMap(({ message, line }) =>
      line ? [{ severity, message, from: line.from, to: line.to }] : [],
    );
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
    const rows = marks.map(({ message, line }) => {
      const onclick = (): void => {
        byId("editor-tab").click();
        const anchor = Math.min(line?.from ?? 0, this.#view.state.doc.length);
        this.#view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
        this.#view.focus();
      };
      const place = line ? [element("strong", {}, `Line ${line.number}: `)] : [];
      return element("button", { className: severity, onclick }, ...place, ...prose(message));
    });
    byId("verdict").replaceChildren(...(rows.length > 0 ? rows : [element("p", {}, note)]));
  }
}
