// What the page and llgen say to each other. `src/playground/mod.rs` is the other side.

export const VIEWS = {
  tree: "Tree",
  stepper: "Stepper",
  rules: "Diagrams",
  sets: "Sets",
  table: "Table",
  conflicts: "Conflicts",
  rust: "Use in Rust",
};

export type View = keyof typeof VIEWS;
export type Span = [from: number, to: number];

/** What has led to a conversion: the button, or a paste that replaced all the text or a part. */
export type Occasion = "asked" | "pasted-all" | "pasted-part";

export interface Question {
  spec: string;
  input: string;
  view: View | "import";
  occasion?: Occasion;
}

export type CrateFile = [path: string, text: string];

export interface Fix {
  title: string;
  span: Span;
  text: string;
}

export interface Problem {
  span: Span;
  isError: boolean;
  message: string;
  fixes: Fix[];
}

export interface Analysis {
  spec: Problem[];
  input: Problem[];
  highlights: [Span, string][];
  isSpec: boolean;
  hasParser: boolean;
  /** The spec has a scanner or a predicate, which is not run. */
  lacksCode: boolean;
  /** Empty unless the view is `rust`. */
  files: CrateFile[];
  class: string | null;
  /** llgen has escaped all of the user's text in it. */
  html: string;
}

export type Conversion =
  | { outcome: "none" }
  | { outcome: "done"; spec: string; warnings: string }
  | { outcome: "failed"; problems: Problem[] };
