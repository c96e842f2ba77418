// Joins the two editors, the views and the link to llgen.

import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import { classHighlighter } from "@lezer/highlight";
import { startStepper } from "../../src/report/stepper.js";
import { Engine } from "./engine";
import { EXAMPLES } from "./examples";
import { Pane, element } from "./pane";
import { type Analysis, type Import, VIEWS, type View } from "./protocol";

/** How long typing must pause before llgen is asked, in milliseconds. */
const PAUSE = 80;

const status = element("status");
const engine = new Engine((cause) => (status.textContent = cause));
const spec = new Pane("spec", schedule, [
  StreamLanguage.define(toml),
  syntaxHighlighting(classHighlighter),
]);
const input = new Pane("input", () => schedule(false));
let view: View = "tree";
let timer: ReturnType<typeof setTimeout> | undefined;

function schedule(mayBeForeign: boolean): void {
  clearTimeout(timer);
  status.textContent = "Working…";
  timer = setTimeout(mayBeForeign ? convert : analyse, PAUSE);
}

function verdict({ hasParser, input: errors, class: kind }: Analysis): string {
  const outcome = errors.length ? "The input has errors." : "The input parses.";
  return `${kind ? `As written: ${kind}. ` : ""}${hasParser ? outcome : "The spec has errors."}`;
}

function analyse(): void {
  const question = { spec: spec.text, input: input.text, view };
  history.replaceState(null, "", `#${new URLSearchParams(question)}`);
  for (const tab of element("views").querySelectorAll("button")) {
    tab.ariaSelected = String(tab.name === view);
  }
  engine.ask(question, (answer: Analysis) => {
    if (question.spec !== spec.text || question.input !== input.text) {
      return;
    }
    spec.show(answer.spec);
    input.show(answer.input, answer.highlights);
    status.textContent = verdict(answer);
    element("convert").hidden = answer.isSpec || !question.spec.trim();
    element("view").innerHTML = answer.html;
    if (question.view === "stepper" && answer.hasParser) {
      startStepper();
    }
  });
}

function convert(): void {
  const question = { spec: spec.text, input: "", view: "import" } as const;
  engine.ask(question, (answer: Import) => {
    element("report").textContent = answer.report;
    element("report").hidden = !answer.report;
    if (answer.spec !== null && question.spec === spec.text) {
      spec.text = answer.spec;
    }
    schedule(false);
  });
}

function choose(wanted: string | null): void {
  view = wanted !== null && Object.hasOwn(VIEWS, wanted) ? (wanted as View) : "tree";
  schedule(false);
}

function readLink(): void {
  const link = new URLSearchParams(location.hash.slice(1));
  [spec.text, input.text] = link.has("spec")
    ? [link.get("spec") ?? "", link.get("input") ?? ""]
    : EXAMPLES.Calculator;
  choose(link.get("view"));
}

for (const [name, title] of Object.entries(VIEWS)) {
  const tab = element("views").appendChild(document.createElement("button"));
  Object.assign(tab, { name, role: "tab", textContent: title, onclick: () => choose(name) });
}

const examples = element("examples") as HTMLSelectElement;
examples.append(...Object.keys(EXAMPLES).map((name) => new Option(name)));
examples.onchange = () => {
  [spec.text, input.text] = EXAMPLES[examples.value];
  examples.value = "";
  schedule(true);
};

// A clash in the table links to the conflicts, which are a view of their own here.
element("view").onclick = (click) => {
  if ((click.target as Element).closest("a")) {
    click.preventDefault();
    choose("conflicts");
  }
};
element("convert").onclick = convert;
onhashchange = readLink;
readLink();
