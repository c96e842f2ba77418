// An editor, with the list of its problems beneath it.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { type Extension, StateEffect, StateField, type Transaction } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";
import type { Fix, Occasion, Problem, Span } from "./protocol";

/** A set of marks, and the effect that replaces it. */
function layer() {
  const paint = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, change) =>
      change.effects.find((effect) => effect.is(paint))?.value ?? old.map(change.changes),
    provide: (field) => EditorView.decorations.from(field),
  });
  return { paint, field };
}

const colours = layer();
const pointer = layer();

/** What kind of paste `change` is, if it is one. */
function paste(change: Transaction): Occasion | undefined {
  if (!change.isUserEvent("input.paste")) {
    return undefined;
  }
  let kept = "";
  change.changes.iterGaps((from, _, length) => {
    kept += change.startState.sliceDoc(from, from + length);
  });
  return kept.trim() ? "pasted-part" : "pasted-all";
}

export function element(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}

export class Pane {
  private readonly editor: EditorView;
  private readonly list: HTMLElement;

  constructor(name: string, onChange: (paste?: Occasion) => void, language: Extension = []) {
    const listener = EditorView.updateListener.of(({ docChanged, transactions }) => {
      if (docChanged) {
        // The fixes are for the text as it was.
        this.list.querySelectorAll("button").forEach((button) => (button.disabled = true));
        onChange(transactions.map(paste).find(Boolean));
      }
    });
    const basics = [
      lineNumbers(),
      history(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.contentAttributes.of({ "aria-label": name }),
    ];
    this.editor = new EditorView({
      parent: element(`${name}-editor`),
      extensions: [basics, colours.field, pointer.field, language, listener],
    });
    this.list = element(`${name}-problems`);
  }

  get text(): string {
    return this.editor.state.doc.toString();
  }

  set text(text: string) {
    this.apply({ title: "", span: [0, this.editor.state.doc.length], text });
  }

  private apply({ span: [from, to], text }: Fix): void {
    this.editor.dispatch({ changes: { from, to, insert: text } });
  }

  /** `span`, as far as the text still has it. */
  private within(span: Span): Span {
    const length = this.editor.state.doc.length;
    return [Math.min(span[0], length), Math.min(span[1], length)];
  }

  private select(span: Span): void {
    const [anchor, head] = this.within(span);
    this.editor.dispatch({ selection: { anchor, head }, scrollIntoView: true });
    this.editor.focus();
  }

  /** Marks the text of a node of the tree, or else nothing. */
  point(span: Span = [0, 0]): void {
    const [from, to] = this.within(span);
    const marks = from < to ? [Decoration.mark({ class: "pointed" }).range(from, to)] : [];
    this.editor.dispatch({ effects: pointer.paint.of(Decoration.set(marks)) });
    if (from < to) {
      // Only the editor scrolls. On a phone the page would else move away from the tree.
      const scroller = this.editor.scrollDOM;
      const { top, bottom } = this.editor.lineBlockAt(from);
      if (top < scroller.scrollTop || bottom > scroller.scrollTop + scroller.clientHeight) {
        scroller.scrollTop = top;
      }
    }
  }

  private entry({ span, isError, message, fixes }: Problem): HTMLElement {
    const item = document.createElement("li");
    item.className = isError ? "error" : "";
    const place = item.appendChild(document.createElement("button"));
    place.className = "place";
    place.textContent = `Line ${this.editor.state.doc.lineAt(span[0]).number}: ${message}`;
    place.onclick = () => this.select(span);
    for (const fix of fixes) {
      const button = item.appendChild(document.createElement("button"));
      button.textContent = fix.title;
      button.onclick = () => this.apply(fix);
    }
    return item;
  }

  show(problems: Problem[], highlights: [Span, string][] = []): void {
    const marks = highlights
      .filter(([[from, to]]) => from < to)
      .map(([span, kind]) => Decoration.mark({ class: `tok-${kind}` }).range(...span));
    const diagnostics = problems.map(({ span: [from, to], isError, message }): Diagnostic => ({
      from,
      to,
      message,
      severity: isError ? "error" : "warning",
    }));
    this.editor.dispatch(setDiagnostics(this.editor.state, diagnostics), {
      effects: colours.paint.of(Decoration.set(marks, true)),
    });
    this.list.replaceChildren(...problems.map((problem) => this.entry(problem)));
  }
}
