// An editor, with the list of its problems beneath it.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";
import type { Fix, Problem, Span } from "./protocol";

const paint = StateEffect.define<DecorationSet>();
const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, change) =>
    change.effects.find((effect) => effect.is(paint))?.value ?? old.map(change.changes),
  provide: (field) => EditorView.decorations.from(field),
});

export function element(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}

export class Pane {
  private readonly editor: EditorView;
  private readonly list: HTMLElement;

  constructor(name: string, onChange: (isPaste: boolean) => void, language: Extension = []) {
    const listener = EditorView.updateListener.of(({ docChanged, transactions }) => {
      if (docChanged) {
        // The fixes are for the text as it was.
        this.list.querySelectorAll("button").forEach((button) => (button.disabled = true));
        onChange(transactions.some((change) => change.isUserEvent("input.paste")));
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
      extensions: [basics, colours, language, listener],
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

  private entry({ span, isError, message, fixes }: Problem): HTMLElement {
    const item = document.createElement("li");
    item.className = isError ? "error" : "";
    item.textContent = `Line ${this.editor.state.doc.lineAt(span[0]).number}: ${message}`;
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
      effects: paint.of(Decoration.set(marks, true)),
    });
    this.list.replaceChildren(...problems.map((problem) => this.entry(problem)));
  }
}
