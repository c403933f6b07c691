// Everything here is typed key by key, with the default settings.
import assert from "node:assert/strict";
import * as runner from "node:test";
import { inWindow, panelOf, until } from "./window.mjs";

const SCALE = "scale = \\n. times 2 n\n\nscale 4\nassert scale 1 == 2\n";
const files = {
  "blank.cau": "",
  "slow.cau": `flips = \\_. 1 2 not\n${[...Array(10).keys()].map((n) => `flips ${n} true\n`).join("")}`,
  "used.cau": SCALE,
  "quiet.cau": SCALE, // opened once, so that no hint comes from VS Code's cache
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

/** On a busy machine, VS Code takes a late list for one word to be that of the next. */
async function startWord(window, before, word) {
  await window.type(before);
  await window.page.waitForTimeout(500);
  await window.type(word);
}

async function ready(window, name) {
  await window.open(name);
  await window.shown(".statusbar-item", /^\s*CAU\s*$/);
  await window.shown(".statusbar-item", "by value");
}

test("Enter makes a new line, unless an item was chosen", async (window) => {
  await window.open("used.cau");
  await window.sees("scale 4⇒ 8"); // the server is ready for the first key
  await ready(window, "blank.cau");
  await startWord(window, "one = \\su. ", "su");
  await window.shown(".suggest-widget .monaco-list-row", "succ");
  await startWord(window, "\none ", "isz");
  await window.shown(".suggest-widget .monaco-list-row", "iszero");
  await window.press("ArrowDown", "Enter");
  await startWord(window, " 0\n", "leng");
  await window.shown(".suggest-widget .monaco-list-row", "length");
  await window.press("Tab");
  await window.type(" nil");
  await window.sees("one = \\su. su\none iszero 0⇒ true");
  await window.sees("length nil⇒ 0");
});

test("a line is quiet until a pause, and results wait in their places", async (window) => {
  await ready(window, "quiet.cau");
  await window.sees("scale 4⇒ 8");
  await window.shown(".codelens-decoration", "Evaluate");
  await window.press("End");
  const seen = await watchTyping(window, " |> let !x = !(succ n) in plus x");
  assert.deepEqual([seen.marks, seen.lenses], [0, [1]]);
  assert.ok(!seen.texts.includes("scale 4"), "its hint never went");
  await window.page.locator(".squiggly-error").first().waitFor();
  await window.sees("… was", false);
});

test("a result that waits for a new run looks stale", async (window) => {
  await ready(window, "slow.cau");
  await window.sees("flips 9 true⇒ true");
  await window.select("slow.cau", " 2 not", 0);
  await window.type("7");
  await window.sees("flips 9 true… was true");
  await window.screenshot("stale");
  await window.sees("flips 9 true⇒ true");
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
  await window.page.locator(".breakpoint-widget .monaco-editor.focused").waitFor();
  await window.type("eq n 2\n");
  await window.select("count.cau", "down 5", 0);
  await window.command("Debug: Add Logpoint...");
  await window.page.locator(".breakpoint-widget .monaco-editor.focused").waitFor();
  await window.type("twice five is {plus 5 5}\n");
  await window.press("F5");
  await window.shown(".pane-header", /paused/i);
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
  await (await window.shown(".tab", "app.cau")).click();
  await window.sees('import "library/maths.cau"');
  await window.sees("triple 2⇒ 6");
});

test("the examples open as copies, and the walkthrough has its pictures", async (window) => {
  await window.command("CAU: Open an Example");
  await window.choose(".quick-input-list .monaco-list-row", "justification.cau");
  await window.sees("in u: [[?s]] a -> a");
  await window.command("Welcome: Open Walkthrough...");
  await window.choose(".quick-input-list .monaco-list-row", "Get started with CAU");
  await (await window.shown(".getting-started-step", "Read a story")).click();
  await until("the pictures", async () => {
    const widths = await panelOf(window)
      .locator("img")
      .evaluateAll((all) => all.map((each) => each.naturalWidth))
      .catch(() => []);
    return widths.length === 2 && widths.every(Boolean);
  });
  await window.screenshot("walkthrough");
});
