// Hands text to the user, through the clipboard or as a download.

import type { CrateFile } from "./protocol";

/** How long a button shows what it has done, in milliseconds. */
const FEEDBACK = 1500;

function download(path: string, text: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = path.slice(path.lastIndexOf("/") + 1);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), FEEDBACK);
}

async function copy(button: HTMLElement, text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    button.textContent = "Copied";
  } catch {
    button.textContent = "The browser refuses; use Download";
  }
  setTimeout(() => (button.textContent = "Copy"), FEEDBACK);
}

/** Buttons that copy and download what `text` gives when they are clicked. */
export function fileButtons(path: string, text: () => string): HTMLElement[] {
  const button = (verb: string) =>
    Object.assign(document.createElement("button"), {
      textContent: verb,
      ariaLabel: `${verb} ${path}`,
    });
  const copier = button("Copy");
  const downloader = button("Download");
  copier.onclick = () => copy(copier, text());
  downloader.onclick = () => download(path, text());
  return [copier, downloader];
}

/** The files of a crate, with what to do with them. */
export function crateView(files: CrateFile[]): HTMLElement[] {
  const make = (tag: string, textContent: string) =>
    Object.assign(document.createElement(tag), { textContent });
  const steps = make(
    "p",
    "Make a folder beside your checkout of llgen. Download the spec into it as grammar.toml, " +
      "add these three files, and run “cargo run”. The program prints the tree of your input.",
  );
  const listings = files.flatMap(([path, text]) => {
    const heading = make("h3", path);
    heading.append(...fileButtons(path, () => text));
    return [heading, make("pre", text)];
  });
  return [steps, ...listings];
}
