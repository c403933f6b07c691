import assert from "node:assert/strict";
import * as runner from "node:test";
import { inWindow, until } from "./window.mjs";

const files = {
  "live.cau": "double = \\n. plus n n\n\n!double 3\n\nassert double 1 == 2\nassert double 1 == 3\n",
  "fix.cau": "pair (plus 1 1) steps\n",
  "messy.cau": "twice=\\f x.f(f x)\ntwice succ 0\n",
  "loops.cau": "fix (\\go n. go (succ n)) 0\n",
  "notes.md": "```cau\nlet !x = !1 in x\n```\n",
};
const test = inWindow(runner, { files });

test("results follow the statements, once each, and settings apply at once", async (window) => {
  await window.open("live.cau");
  await window.sees("⇒ !6 · 3 steps");
  await window.sees("✓ pass");
  await window.sees("✗ fail: it is 2");
  await (await window.shown(".codelens-decoration a", "Evaluate")).click();
  await window.inline("⇒ !6 · 3 steps");
  await window.sees("⇒ !6 · 3 steps", false);
  window.configure({ "cau.inlayHints": false, "cau.codeLens": false });
  await window.sees("✓ pass", false);
  await until("the lenses to go", async () => !(await window.page.locator(".codelens-decoration a").count()));
  window.configure({ "cau.inlayHints": true, "cau.codeLens": true });
  await window.sees("✓ pass");
});

test("assertions in the Testing view", async (window) => {
  await window.open("live.cau");
  await window.command("Testing: Focus on Test Explorer View");
  await window.shown(".test-explorer .monaco-list-row", "provenance.cau");
  await window.command("Test: Run All Tests");
  await window.page.locator('.test-explorer [aria-label*="live.cau"][aria-label*="Failed"]').waitFor();
  await window.shown(".test-error-content-widget", "The left side is");
  await window.page.locator('.test-explorer [aria-label*="provenance.cau"][aria-label*="Passed"]').waitFor();
  await window.screenshot("testing");
  await window.command("View: Toggle Panel Visibility");
});

test("a quick fix and a rewrite", async (window) => {
  await window.open("fix.cau");
  await window.select("fix.cau", "plus 1 1");
  await window.openActions();
  await window.shown(".action-widget", "Reduce one step");
  await window.screenshot("actions");
  await window.choose(".action-widget .monaco-list-row", "Replace with normal form");
  await window.sees("pair 2 steps");
  await window.press("End");
  await window.openActions();
  await window.choose(".action-widget .monaco-list-row", "Wrap the statement");
  await window.sees("!pair 2 steps");
});

test("format, convert, rename and complete", async (window) => {
  await window.open("messy.cau");
  await window.sees("⇒ 2");
  await window.command("Format Document");
  await window.sees("twice = \\f x. f (f x)");
  await window.command("CAU: Convert to Unicode Notation");
  await window.sees("twice = λf x. f (f x)");
  await window.press("Control+Home", "F2");
  await window.page.locator(".rename-box input:focus").fill("again");
  await window.press("Enter");
  await window.sees("again succ 0");
  await window.press("Control+End");
  await window.type("!insp");
  await window.shown(".suggest-widget", "all nine branches");
  await window.screenshot("completion");
  await window.press("Tab");
  await window.sees("app => \\function argument. 0,");
});

test("the status item shows work and restarts the server", async (window) => {
  window.configure({ "cau.maxBackgroundSteps": 1e9 });
  await window.open("loops.cau");
  await (await window.shown(".statusbar-item", /CAU: \d+ to run/)).click();
  await window.choose(".quick-input-list .monaco-list-row", "Restart the server");
  await window.shown(".statusbar-item", "CAU: starting");
  window.configure({ "cau.maxBackgroundSteps": 1000 });
  await window.page.locator(".squiggly-warning").waitFor();
});

test("Markdown fences are highlighted, and there is a walkthrough", async (window) => {
  await window.open("notes.md");
  const colours = () => window.page.locator(".view-line", { hasText: "let" }).locator("span > span").count();
  await until("colours in the fence", async () => (await colours()) > 4);
  await window.command("Welcome: Open Walkthrough");
  await window.choose(".quick-input-list .monaco-list-row", "Get started with CAU");
  assert.ok(await window.shown(".getting-started-step", "Read a story"));
  await window.screenshot("walkthrough");
});
