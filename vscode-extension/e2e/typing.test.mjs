// Everything here is typed key by key, with the default settings.
import assert from "node:assert/strict";
import fs from "node:fs";
import * as runner from "node:test";
import { inWindow, until } from "./window.mjs";

const files = {
  "blank.cau": "",
  "used.cau": "scale = \\n. times 2 n\n\nscale 4\nassert scale 1 == 2\n",
  "lib/maths.cau": "triple = \\n. times 3 n\n",
  "app.cau": 'import "lib/maths.cau"\n\ntriple 2\n',
  "count.cau": "down = fix (\\down n.\n  iszero n (\\_. 0) (\\_. down (pred n)) id)\n\ndown 5\n",
};
const test = inWindow(runner, { files });

/** What the editor showed at any moment while `text` was typed. */
async function watchTyping(window, text) {
  await window.page.evaluate(() => {
    const seen = (window.seen = { marks: 0, lenses: new Set(), texts: new Set() });
    window.watching = setInterval(() => {
      seen.marks += document.querySelectorAll(".squiggly-error, .squiggly-warning").length;
      seen.lenses.add(document.querySelectorAll(".codelens-decoration").length);
      for (const line of document.querySelectorAll(".view-line")) seen.texts.add(line.textContent);
    }, 20);
  });
  await window.type(text);
  const { marks, lenses, texts } = await window.page.evaluate(() => {
    clearInterval(window.watching);
    return { ...window.seen, lenses: [...window.seen.lenses], texts: [...window.seen.texts] };
  });
  return { marks, lenses, texts: texts.map((each) => each.replaceAll("\u00a0", " ").replace(/[\u200a-\u200c]/g, "")) };
}

async function ready(window, name) {
  await window.open(name);
  await window.shown(".statusbar-item", /^\s*CAU\s*$/);
}

test("Enter makes a new line, unless an item was chosen", async (window) => {
  await ready(window, "blank.cau");
  await window.type("one = \\su. su");
  await window.shown(".suggest-widget .monaco-list-row", "succ");
  await window.type("\none isz");
  await window.shown(".suggest-widget .monaco-list-row", "iszero");
  await window.press("ArrowDown", "Enter");
  await window.type(" 0\nleng");
  await window.shown(".suggest-widget .monaco-list-row", "length");
  await window.press("Tab");
  await window.type(" nil");
  await window.sees("one = \\su. su\none iszero 0⇒ true");
  await window.sees("length nil⇒ 0");
});

test("a line is quiet until a pause, and results wait in their places", async (window) => {
  await ready(window, "used.cau");
  await window.sees("scale 4⇒ 8");
  await window.shown(".codelens-decoration", "Evaluate");
  await window.press("End");
  const seen = await watchTyping(window, " |> let !x = !(succ n) in plus x");
  assert.deepEqual([seen.marks, seen.lenses], [0, [1]]);
  assert.ok(!seen.texts.includes("scale 4"), "its hint never went");
  assert.ok(seen.texts.some((text) => text.startsWith("scale 4… was 8")));
  await window.screenshot("typing");
  await window.page.locator(".squiggly-error").first().waitFor();
  await window.sees("… was", false);
});

test("symbols expand on Tab, and a hover says so", async (window) => {
  await ready(window, "blank.cau");
  for (const part of ["\\lambda", "\\alpha", " \\to", " [ti] \\triangleright", " \\x. \\x"]) {
    await window.type(part);
    await window.press("Tab");
  }
  await window.sees("λα → [ti] ▷ \\x. \\x ");
  await window.press("Home");
  await window.hover("write \\lambda and press Tab");
});

test("signature help and snippets", async (window) => {
  await ready(window, "blank.cau");
  await window.type("fold plus ");
  await window.shown(".parameter-hints-widget .code", "fold f z list");
  await window.shown(".parameter-hints-widget .parameter.active", "z");
  await window.screenshot("signature");
  await window.type("0 nil\n!inspect { app => \\f ");
  await window.shown(".parameter-hints-widget .parameter.active", "argument");
  await window.press("Escape", "End", "Enter");
  await window.type("recu");
  await window.shown(".suggest-widget .monaco-list-row", "recursive");
  await window.press("Tab");
  await window.type("spin");
  await window.sees("spin = fix (\\spin n. iszero n (\\_. 0) (\\_. spin (pred n)) id)");
});

test("Escape clears a result when nothing else wants the key", async (window) => {
  await ready(window, "used.cau");
  await window.select("used.cau", "times 2 n");
  await window.press("Shift+Enter");
  await window.inline("⇒ 8");
  await window.press("Escape"); // it ends the selection
  await window.inline("⇒ 8");
  await window.press("Escape");
  await window.inline("⇒ 8", false);
});

test("a breakpoint with a condition, and one with a log message", async (window) => {
  await ready(window, "count.cau");
  await window.select("count.cau", "iszero", 0);
  await window.command("Debug: Add Conditional Breakpoint...");
  await window.shown(".breakpoint-widget", "");
  await window.type("eq n 2\n");
  await window.select("count.cau", "down 5", 0);
  await window.command("Debug: Add Logpoint...");
  await window.shown(".breakpoint-widget", "");
  await window.type("twice five is {plus 5 5}\n");
  await window.press("F5");
  await window.shown(".debug-call-stack", /paused/i);
  await window.press("F5");
  await window.shown(".debug-variables .monaco-list-row", /n\s*=\s*2/);
  await window.shown(".repl", "twice five is 10");
  await window.screenshot("condition");
  await window.press("Shift+F5");
  await window.command("Remove All Breakpoints");
});

test("breaking a library shows in a closed file, and moving it mends the import", async (window) => {
  await window.open("app.cau");
  await window.select("app.cau", "maths", 0);
  await window.command("Open Link");
  await window.shown(".tab.active", "maths.cau");
  await window.command("View: Close Other Editors in Group");
  await window.type("re");
  await window.command("View: Focus Problems");
  await window.shown(".markers-panel .monaco-list-row", "`triple` is not defined");
  await window.screenshot("closed-files");
  await window.command("File: Revert File");
  await window.command("View: Show Explorer");
  await window.page.locator(".explorer-item", { hasText: /^lib$/ }).click();
  await window.press("F2");
  await window.type("library\n");
  await window.page.getByRole("button", { name: "OK" }).click();
  await until("the import", () => fs.readFileSync(`${window.folder}/app.cau`, "utf8").includes('"library/maths.cau"'));
});

test("the extension's page has its pictures, and the examples open as copies", async (window) => {
  await window.command("CAU: Open an Example");
  await window.choose(".quick-input-list .monaco-list-row", "justification.cau");
  await window.sees("in u: [[?s]] a -> a");
  await window.command("Extensions: Show Installed Extensions");
  await window.choose(".extension-list-item", "Calculus of Audited Units");
  const pictures = window.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame").locator("img");
  await until("the pictures", async () => {
    const widths = await pictures.evaluateAll((all) => all.map((each) => each.naturalWidth));
    return widths.length === 3 && widths.every(Boolean);
  });
  await window.screenshot("extension-page");
});
