import assert from "node:assert/strict";
import fs from "node:fs";
import * as runner from "node:test";
import { inWindow, until } from "./window.mjs";

const files = {
  "a-suite/lib.cau": "seven = 7\nassert seven == 7\n",
  "empty.cau": "",
  "main.cau": 'import "a-suite/lib.cau"\nseven\n',
  "sum.cau": "plus 2 3 id 5\n\n1 steps\n\n(\\x. x x) (\\x. x x)\n",
};
const test = inWindow(runner, { files, settings: { "debug.toolBarLocation": "docked" } });

test("a blank line ends the indentation, unless the item is still open", async (window) => {
  await window.open("empty.cau");
  const typed = "inc = \\n.\nsucc n\n\nplus 1 2\nf = \\n.\nlet m = n in -- open\n\npair m\n    m -- in\n\nf 1";
  await window.shown(".statusbar-item", /^\s*CAU\s*$/);
  for (const line of typed.split("\n")) {
    await window.type(line);
    // VS Code applies no rule of indentation until it has coloured the lines above.
    await window.page.waitForTimeout(1000);
    await window.press("Enter");
  }
  await window.press("Control+S");
  const saved = await until("the file", () => fs.readFileSync(`${window.folder}/empty.cau`, "utf8"));
  assert.equal(
    saved,
    "inc = \\n.\n  succ n\n\nplus 1 2\nf = \\n.\n  let m = n in -- open\n\n  pair m\n      m -- in\n\nf 1\n",
  );
});

test("Run Without Debugging never pauses", async (window) => {
  await window.open("sum.cau");
  const ended = () => window.page.getByRole("button", { name: /^Stop/ }).waitFor({ state: "hidden" });
  await window.press("F9", "Control+F5");
  await window.shown(".repl .monaco-list-row", "⇒ 5");
  await ended();
  await window.screenshot("no-debug");
  await window.select("sum.cau", "1 steps", 0);
  await window.press("Control+F5");
  await window.shown(".repl .monaco-list-row", "inspection-locked");
  await ended();
  await window.select("sum.cau", "(\\x. x x)", 0);
  await window.press("Control+F5");
  await window.shown(".repl .monaco-list-row", "Running (\\x. x x)");
  await window.press("Shift+F5");
  await ended();
  await window.command("Remove All Breakpoints");
});

test("the prelude is read-only, and takes breakpoints", async (window) => {
  await window.open("sum.cau");
  await window.sees("⇒ 5");
  await window.press("Control+Home", "F12");
  await window.page.locator('.monaco-editor.focused[data-uri^="cau-prelude:"]').waitFor();
  await window.sees("plus = ");
  await window.type("z");
  await window.shown(".monaco-editor-overlaymessage", "read-only");
  await window.press("Escape");
  await window.hover("plus");
  await window.press("Escape", "F9");
  await window.select("sum.cau", "plus", 0);
  await window.press("F5");
  await window.shown(".debug-call-stack .monaco-list-row:first-child", "rule 1");
  await window.press("F5");
  await window.shown(".debug-pane .pane-header", "on breakpoint");
  await window.page.locator('.monaco-editor[data-uri^="cau-prelude:"] .codicon-debug-stackframe').waitFor();
  await window.shown(".debug-variables .monaco-list-row", /m\s*=\s*2/);
  await window.screenshot("prelude");
  await window.press("Shift+F5");
  await window.command("Remove All Breakpoints");
});

test("tests and imports follow a folder that is moved", async (window) => {
  const row = (label) => window.page.locator(`.test-explorer [aria-label*="${label}"]`).first();
  const move = (from, to) => fs.renameSync(`${window.folder}/${from}`, `${window.folder}/${to}`);
  await window.open("main.cau");
  await window.sees("⇒ 7");
  await window.command("Testing: Focus on Test Explorer View");
  await row("a-suite/lib.cau").waitFor();
  move("a-suite", "a-moved");
  await row("a-moved/lib.cau").waitFor();
  await row("a-suite/lib.cau").waitFor({ state: "hidden" });
  await window.page.locator(".squiggly-error").first().waitFor();
  await window.command("Test: Run All Tests");
  for (const name of ["a-moved/lib.cau", "provenance.cau"]) await row(`${name}"][aria-label*="Passed`).waitFor();
  await window.screenshot("moved");
  move("a-moved", "a-suite");
  await row("a-moved/lib.cau").waitFor({ state: "hidden" });
  await row("a-suite/lib.cau").waitFor();
  await window.sees("⇒ 7");
});
