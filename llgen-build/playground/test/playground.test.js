// Drives dist/index.html in Chromium. `CHROMIUM` names the browser, if it is not on the PATH.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { after, test } from "node:test";
import { chromium } from "playwright-core";

const address = new URL("../dist/index.html", import.meta.url).href;
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim(),
});
after(() => browser.close());

/** Opens the page with no network. Any error in it fails the test. */
async function open(link = address) {
  const page = await browser.newPage({ offline: true });
  page.on("pageerror", (error) => assert.fail(error));
  page.on("dialog", () => assert.fail("text from the link has run"));
  await page.goto(link);
  /** @type {(id: string, text: string) => Promise<void>} */
  const see = (id, text) => page.locator(`#${id}`, { hasText: text }).waitFor();
  /** @type {(editor: string, text: string) => Promise<void>} */
  const type = (editor, text) => page.getByLabel(editor, { exact: true }).fill(text);
  return { page, see, type };
}

test("a conflict is shown, remedied, and the parse comes back from the link", async () => {
  const { page, see, type } = await open();
  await see("status", "The input parses.");
  await type("spec", `[rules]\ns = "'i' s ('e' s)? | 'x'"`);
  await see("spec-problems", "conflict in `s`");
  await page.getByRole("button", { name: 'Set `conflicts = "first"`' }).click();
  await type("input", "iixe");
  await page.getByRole("button", { name: "Insert `x`" }).click();
  await see("status", "The input parses.");
  await see("view", "s (1) 'i' s (1) 'i' s (2) 'x' 'e' s (2) 'x'");
  await page.getByRole("tab", { name: "Stepper" }).click();
  await see("action", "expand 1");

  const again = await open(page.url());
  await again.see("spec-editor", 'conflicts = "first"');
  await again.page.getByRole("button", { name: "Next", exact: true }).click();
  await again.see("action", "match 'i'");
});

test("each example and each view works", async () => {
  const { page, see } = await open();
  for (const [name, sign] of [
    ["Python", "statement.function"],
    ["From a textbook", "E-prime"],
    ["From ANTLR", 'NAME "a"'],
    ["JSON", "missing ','"],
  ]) {
    await page.selectOption("#examples", name);
    await see("view", sign);
  }
  for (const [name, sign] of [
    ["Diagrams", "Transition diagrams"],
    ["Sets", "Follow"],
    ["Conflicts", "one token always decides"],
    ["Table", "'null'"],
  ]) {
    await page.getByRole("tab", { name }).click();
    await see("view", sign);
  }
});

test("a pasted grammar becomes a spec", async () => {
  const { page, see } = await open();
  const editor = page.getByLabel("spec", { exact: true });
  await editor.press("Control+a");
  await editor.evaluate((target) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "S → aSb | ε");
    target.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  });
  await see("spec-editor", `"'a' S 'b'"`);
  await see("report", "is read as the symbols");
});

test("text from a link stays text", async () => {
  const attack = "</script><img src=x onerror=alert(1)>😀";
  for (const view of ["tree", "stepper", "rules", "sets", "table"]) {
    const state = { spec: `[rules]\ns = "'${attack}'"`, input: attack, view };
    const { page, see } = await open(`${address}#${new URLSearchParams(state)}`);
    await see("view", attack.slice(0, 20));
    assert.equal(await page.locator("#view img").count(), 0);
  }
});

test("a slow grammar holds up neither the page nor the next one", async () => {
  const slow = {
    spec: `[grammar]\nconflicts = "first"\n[rules]\ns = "'a' s s s | 'a' s s | 'a' s 'b' | 'a'"`,
    input: "a".repeat(50_000),
  };
  const { see, type } = await open(`${address}#${new URLSearchParams(slow)}`);
  await see("status", "Working");
  await type("spec", `[rules]\nquick = "'a'*"`);
  await see("view", "quick (1)");
});
