// Joins the two editors, the views and the link to llgen.

import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import { classHighlighter } from "@lezer/highlight";
import { startStepper } from "../../src/report/stepper.js";
import { Engine } from "./engine";
import { EXAMPLES } from "./examples";
import { crateView, fileButtons } from "./files";
import { Pane, element } from "./pane";
import { type Analysis, type Conversion, type Occasion, VIEWS, type View } from "./protocol";

/** How long typing must pause before llgen is asked, in milliseconds. */
const PAUSE = 80;

type Work = [spec: string, input: string];

const status = element("status");
const engine = new Engine((cause) => {
  conversion = "none";
  showNothing(cause);
});
const spec = new Pane("spec", onSpecChange, [
  StreamLanguage.define(toml),
  syntaxHighlighting(classHighlighter),
]);
const input = new Pane("input", schedule);
let view: View = "tree";
let timer: ReturnType<typeof setTimeout> | undefined;
/** Of the text in the spec's editor. Until that changes, nothing else is asked about it. */
let conversion: "none" | "running" | "failed" = "none";
/** What examples and conversions have replaced, with the latest last. */
const replaced: Work[] = [];
/** The example on show, as it was loaded. While it is unchanged, it is not worth keeping. */
let example: Work | undefined;

function current(): Work {
  return [spec.text, input.text];
}

function isExample(): boolean {
  return example?.[0] === spec.text && example[1] === input.text;
}

function writeLink(): void {
  const state = { spec: spec.text, input: input.text, view };
  history.replaceState(null, "", `#${new URLSearchParams(state)}`);
}

function showReport(text: string): void {
  element("report").textContent = text;
  element("report").hidden = !text;
}

/** Takes away all that was said of an earlier text. */
function showNothing(cause: string): void {
  status.textContent = cause;
  spec.show([]);
  input.show([]);
  element("view").replaceChildren();
}

function load(work: Work): void {
  showReport("");
  [spec.text, input.text] = work;
  element("restore").hidden = !replaced.length;
}

/** Loads `work`. The button and the browser's history both lead back to what was there. */
function replace(work: Work): void {
  if (!isExample()) {
    replaced.push(current());
    writeLink();
    history.pushState(null, "", location.href);
  }
  load(work);
}

function onSpecChange(paste?: Occasion): void {
  conversion = "none";
  if (paste === "pasted-all") {
    showReport("");
  }
  if (paste) {
    convert(paste);
  } else {
    schedule();
  }
}

function schedule(): void {
  clearTimeout(timer);
  if (conversion === "none") {
    status.textContent = "Working…";
  }
  timer = setTimeout(analyse, PAUSE);
}

function verdict({ hasParser, lacksCode, input: errors, class: kind }: Analysis): string {
  const outcome = errors.length ? "The input has errors." : "The input parses.";
  const caveat = lacksCode ? " Scanners and predicates are not run here." : "";
  const prefix = kind ? `As written: ${kind}. ` : "";
  return prefix + (hasParser ? outcome + caveat : "The spec has errors.");
}

function analyse(): void {
  writeLink();
  if (conversion !== "none") {
    return;
  }
  const question = { spec: spec.text, input: input.text, view };
  engine.ask(question, (answer: Analysis) => {
    if (question.spec !== spec.text || question.input !== input.text) {
      return;
    }
    spec.show(answer.spec);
    input.show(answer.input, answer.highlights);
    input.point();
    status.textContent = verdict(answer);
    element("convert").hidden = answer.isSpec || !question.spec.trim();
    element("view").innerHTML = answer.html;
    if (answer.files.length) {
      element("view").append(...crateView(answer.files));
    }
    if (question.view === "stepper" && answer.hasParser) {
      startStepper();
    }
  });
}

function convert(occasion: Occasion): void {
  const question = { spec: spec.text, input: "", view: "import", occasion } as const;
  conversion = "running";
  status.textContent = "Working…";
  writeLink();
  engine.ask(question, (answer: Conversion) => {
    if (question.spec !== spec.text) {
      return;
    }
    if (answer.outcome === "failed") {
      conversion = "failed";
      showReport("");
      showNothing("The grammar cannot be converted.");
      spec.show(answer.problems);
      return;
    }
    conversion = "none";
    if (answer.outcome === "done") {
      const wasExample = isExample();
      replace([answer.spec, input.text]);
      example = wasExample ? current() : undefined;
      showReport(answer.warnings);
    }
    schedule();
  });
}

function choose(wanted: string | null): void {
  view = wanted !== null && Object.hasOwn(VIEWS, wanted) ? (wanted as View) : "tree";
  for (const tab of element("views").querySelectorAll("button")) {
    tab.ariaSelected = String(tab.name === view);
  }
  schedule();
}

function readLink(): void {
  const link = new URLSearchParams(location.hash.slice(1));
  example = link.has("spec") ? undefined : EXAMPLES.Calculator;
  load(example ?? [link.get("spec") ?? "", link.get("input") ?? ""]);
  choose(link.get("view"));
}

/** Marks the text of the tree's line that `event` is at. */
function point(event: Event): void {
  const ends = (event.target as Element).closest<HTMLElement>("[data-from]")?.dataset;
  input.point(ends && [Number(ends.from), Number(ends.to)]);
}

for (const [name, title] of Object.entries(VIEWS)) {
  const tab = element("views").appendChild(document.createElement("button"));
  Object.assign(tab, { name, role: "tab", textContent: title, onclick: () => choose(name) });
}

const examples = element("examples") as HTMLSelectElement;
examples.append(...Object.keys(EXAMPLES).map((name) => new Option(name)));
examples.onchange = () => {
  replace(EXAMPLES[examples.value]);
  example = current();
  examples.value = "";
  convert("asked");
};

// A clash in the table links to the conflicts, which are a view of their own here.
element("view").onclick = (click) => {
  if ((click.target as Element).closest("a")) {
    click.preventDefault();
    choose("conflicts");
  }
};
element("view").addEventListener("pointerover", point);
element("view").addEventListener("focusin", point);
element("view").onmouseleave = () => input.point();
element("spec-buttons").append(...fileButtons("grammar.toml", () => spec.text));
element("convert").onclick = () => convert("asked");
element("restore").onclick = () => {
  const earlier = replaced.pop();
  // What has been typed since stays in the browser's history.
  writeLink();
  history.pushState(null, "", location.href);
  example = undefined;
  load(earlier ?? current());
};
onhashchange = readLink;
readLink();
