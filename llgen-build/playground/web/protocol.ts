// What the page and llgen say to each other. `src/playground.rs` is the other side.

export const VIEWS = {
  tree: "Tree",
  stepper: "Stepper",
  rules: "Diagrams",
  sets: "Sets",
  table: "Table",
  conflicts: "Conflicts",
};

export type View = keyof typeof VIEWS;
export type Span = [from: number, to: number];

export interface Question {
  spec: string;
  input: string;
  view: View | "import";
}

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
  class: string | null;
  /** llgen has escaped all of the user's text in it. */
  html: string;
}

export interface Import {
  spec: string | null;
  report: string;
}
