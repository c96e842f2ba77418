// Drives dist/index.html in Chromium. `CHROMIUM` names the browser, if it is not on the PATH.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { after, afterEach, test } from "node:test";
import { chromium } from "playwright-core";

const address = new URL("../dist/index.html", import.meta.url).href;
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim(),
});
after(() => browser.close());
afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));

/** Opens the page with no network. Any error in it fails the test. */
async function open(link = address) {
  const page = await browser.newPage({
    offline: true,
    permissions: ["clipboard-read", "clipboard-write"],
  });
  page.on("pageerror", (error) => assert.fail(error));
  page.on("dialog", () => assert.fail("text from the link has run"));
  await page.goto(link);
  /** @type {(id: string, text: string) => Promise<void>} */
  const see = (id, text) => page.locator(`#${id}`, { hasText: text }).waitFor();
  /** @type {(editor: string, text: string) => Promise<void>} */
  const type = (editor, text) => page.getByLabel(editor, { exact: true }).fill(text);
  const editor = page.getByLabel("spec", { exact: true });
  /**
   * Pastes into the spec's editor after pressing `keys`. Clicks on `tab` in the same instant.
   * @type {(keys: string, text: string, tab?: string) => Promise<void>}
   */
  const paste = async (keys, text, tab) => {
    await editor.press(keys);
    await editor.evaluate(
      (target, { text, tab }) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        target.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        document.querySelector(`#views [name=${tab}]`)?.dispatchEvent(new MouseEvent("click"));
      },
      { text, tab },
    );
  };
  /** @type {(name: string) => Promise<void>} */
  const click = (name) => page.getByRole("button", { name, exact: true }).click();
  return { page, see, type, paste, click };
}

/** @param {Record<string, string>} state */
function openWith(state) {
  return open(`${address}#${new URLSearchParams(state)}`);
}

test("a conflict is shown, remedied, and the parse comes back from the link", async () => {
  const { page, see, type } = await open();
  await see("status", "The input parses.");
  await type("spec", `[rules]\ns = "'i' s ('e' s)? | 'x'"`);
  await see("spec-problems", "conflict in `s`");
  await page.getByRole("button", { name: /^Set `conflicts = "first"`/ }).click();
  await type("input", "iixe");
  await page.getByRole("button", { name: /^Insert `x`/ }).click();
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

test("a pasted grammar becomes a spec, and can be had back", async () => {
  const { page, see, paste, click } = await open();
  await paste("Control+a", "S → aSb | ε");
  await see("spec-editor", `"'a' S 'b'"`);
  await see("report", "is read as the symbols");
  await click("Back to your text");
  await see("spec-editor", "S → aSb | ε");
  assert.ok(await page.locator("#report").isHidden());
  await paste("Control+a", 'port = ":" 1*5DIGIT');
  await see("spec-editor", 'input = "bytes"');
});

test("the spec and the files of a crate can be copied and downloaded", async () => {
  const spec = `[rules]\ns = "'a'+"`;
  const { page, see, click } = await openWith({ spec, input: "aa", view: "rust" });
  await see("view", "cargo run");
  for (const [path, part] of [
    ["grammar.toml", spec],
    ["Cargo.toml", "[build-dependencies]"],
    ["build.rs", 'compile("grammar.toml")'],
    ["src/main.rs", 'let input = "aa";'],
  ]) {
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      click(`Download ${path}`),
    ]);
    const text = await readFile(await download.path(), "utf8");
    assert.equal(download.suggestedFilename(), path.replace("src/", ""));
    assert.ok(text.includes(part), text);
    await click(`Copy ${path}`);
    await page.getByLabel(`Copy ${path}`).getByText("Copied").waitFor();
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), text);
  }
});

test("a lexer and a parser can be pasted together, or one after the other", async () => {
  const lexer = "// Words.\nlexer grammar L;\nWORD : [a-zé]+ ;\n";
  const parser = "parser grammar P;\noptions { tokenVocab = L; }\nline : WORD EOF ;\n";
  const { see, paste } = await openWith({ spec: "", input: "abc" });
  await paste("Control+a", lexer + parser);
  await see("view", 'WORD "abc"');
  await paste("Control+a", parser);
  await see("spec-problems", "half of a grammar");
  await paste("Control+End", lexer);
  await see("view", 'WORD "abc"');
});

test("there is a way back from examples", async () => {
  const { page, see, type, click } = await open();
  await type("spec", `[rules]\nmine = "'m'"`);
  await type("input", "m");
  for (const goBack of [() => click("Back to your text"), () => page.goBack()]) {
    await page.selectOption("#examples", "From ANTLR");
    await see("view", 'NAME "a"');
    await page.selectOption("#examples", "JSON");
    await see("view", "missing ','");
    await goBack();
    await see("view", "mine (1) 'm'");
  }
});

test("text that is half typed is not taken for a pasted grammar", async () => {
  const { page, see, type, paste } = await open();
  await type("spec", "sum = ");
  await paste("Control+End", "term '+' term");
  await see("status", "The spec has errors.");
  assert.equal(await page.getByLabel("spec", { exact: true }).innerText(), "sum = term '+' term");
  await paste("Control+a", `sum = "a '+' a"`);
  await see("status", "The spec has errors.");
  assert.equal(await page.getByLabel("spec", { exact: true }).innerText(), `sum = "a '+' a"`);
});

test("a click on a tab does not cancel a conversion", async () => {
  const { see, paste } = await open();
  await paste("Control+a", "Start -> a Start | b", "sets");
  await see("spec-editor", `"'a' Start"`);
  await see("view", "Nullable");
});

test("a failed import shows its own errors, and nothing older", async () => {
  const { page, see, type, paste } = await open();
  await type("input", "1 +");
  await see("input-problems", "Line 1");
  await paste("Control+a", "grammar G;\ns : missing ;");
  await see("spec-problems", "Line 2: `missing` is not defined");
  await see("status", "cannot be converted");
  assert.equal(await page.locator(".problems li").count(), 1);
  assert.equal(await page.locator("#view").innerText(), "");
  await page.selectOption("#examples", "Calculator");
  await see("status", "The input parses.");
  assert.equal(await page.locator(".problems li").count(), 0);
});

test("the stepper tells a repair from the table's own steps", async () => {
  const spec = `[rules]\ns = "'(' item ')'"\nitem = "'x'"`;
  const { page, see, click } = await openWith({ spec, input: "()", view: "stepper" });
  await see("action", "expand 1");
  const actions = [];
  for (let step = 0; step < 5; step++) {
    await click("Next");
    actions.push((await page.locator("#action").innerText()).replace(/^error.*/, "error"));
  }
  const repair = ["error", "repair: expand 2: item = 'x'", "repair: insert 'x'"];
  assert.deepEqual(actions, ["match '('", ...repair, "match ')'"]);
});

test("the table shows a clash inside a production", async () => {
  const spec = `[rules]\ns = "'i' s ('e' s)? | 'x'"`;
  const { page, see } = await openWith({ spec, input: "", view: "table" });
  await see("view", "a clash inside production");
  assert.deepEqual(await page.locator("#view th").allInnerTexts(), ["", "'i'", "'e'", "'x'", "$"]);
  assert.deepEqual(await page.locator("#view td").allInnerTexts(), ["s", "1", "in 1", "2", ""]);
  await page.locator("#view .clash a").click();
  await see("view", "inside production 1");
});

test("the page says that scanners and predicates are not run", async () => {
  const spec = `[tokens]\nblock = { regex = '#', scanner = true }\n[rules]\ns = { syntax = "block", if = "is_on" }`;
  const { see } = await openWith({ spec, input: "#" });
  await see("spec-problems", "Line 2: the playground cannot run the scanner of `block`");
  await see("spec-problems", "Line 4: the playground cannot run the predicate `is_on`");
  await see("status", "are not run here");
});

test("a click on a problem selects its place", async () => {
  const spec = `# 😀\n${"\n".repeat(300)}[rules]\ns = "'a' nowhere"`;
  const { page, see } = await openWith({ spec, input: "ab" });
  const selection = () => String(getSelection());
  await page.locator("#spec-problems .place").click();
  await see("spec-editor", "nowhere");
  assert.equal(await page.evaluate(selection), "nowhere");

  const other = await openWith({ spec: `[rules]\ns = "'a'"`, input: "ab" });
  await other.page.locator("#input-problems .place").click();
  assert.equal(await other.page.evaluate(selection), "b");
});

test("the tree folds, and marks its text in the input", async () => {
  const spec = `[rules]\ns = "'😀' pair '.'"\npair = "'a' 'b'"`;
  const { page } = await openWith({ spec, input: "😀ab." });
  const marked = async () => (await page.locator(".pointed").allInnerTexts()).join("");
  const [node, leaf] = ["pair (2)", "'b'"].map((text) => page.locator("#view").getByText(text));
  await leaf.hover();
  assert.equal(await marked(), "b");
  await node.click();
  assert.equal(await marked(), "ab");
  assert.ok(await leaf.isHidden());
  await node.press("Enter");
  assert.ok(await leaf.isVisible());
});

test("text from a link stays text", async () => {
  const attack = "</script><img src=x onerror=alert(1)>😀";
  for (const view of ["tree", "stepper", "rules", "sets", "table", "rust"]) {
    const state = { spec: `[rules]\ns = "'${attack}'"`, input: attack, view };
    const { page, see } = await openWith(state);
    await see("view", attack.slice(0, 20));
    assert.equal(await page.locator("#view img").count(), 0);
  }
});

test("a slow grammar holds up neither the page nor the next one", async () => {
  const slow = {
    spec: `[grammar]\nconflicts = "first"\n[rules]\ns = "'a' s s s | 'a' s s | 'a' s 'b' | 'a'"`,
    input: "a".repeat(50_000),
  };
  const { see, type } = await openWith(slow);
  await see("status", "Working");
  await type("spec", `[rules]\nquick = "'a'*"`);
  await see("view", "quick (1)");
});
