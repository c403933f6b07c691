import * as runner from "node:test";
import { inWindow, until } from "./window.mjs";

const AUDIT = `double = \\n. plus n n

-- The two brings its history along.
!let !two = !(succ 1) in
(\\four. pair four unpacks) (double two)

!let !two = !(succ 1) in
let !four = !(double two) in
pair two !four
`;
const files = {
  "audit.cau": AUDIT,
  "stuck.cau": "apply = \\f n. f n\n\nlet !two = !(plus 1 1) in\npair two (apply !succ two)\n\n(\\x. x x) (\\x. x x)\n",
};
const test = inWindow(runner, {
  files,
  settings: { "workbench.activityBar.location": "hidden", "debug.toolBarLocation": "docked" },
});
const highlighted = (window) => window.page.locator(".view-overlays [class*=TextEditorDecorationType]").count();
const top = (window, text) => window.shown(".debug-call-stack .monaco-list-row:first-child", text);

test("the debugger steps both ways, and stops at breakpoints and at a stuck term", async (window) => {
  await window.open("stuck.cau");
  await window.shown(".codelens-decoration", "Evaluate"); // F9 does nothing before the extension is known
  await window.press("F9");
  await window.page.locator(".codicon-debug-breakpoint").first().waitFor();
  await window.select("stuck.cau", "let", 0);
  await window.press("F5");
  await top(window, "rule 4: split a let-bang");
  await window.press("F11");
  await top(window, "rule 6: enter a bang");
  await window.press("F10");
  await top(window, "rule 5: unpack a unit");
  await window.press("F11");
  await window.shown(".debug-variables .monaco-list-row", "2 · trail app(beta, r); beta");
  await window.press("F5");
  await window.shown(".debug-pane .pane-header", "on breakpoint");
  await window.shown(".debug-variables .monaco-list-row", /f\s*=/);
  await window.page.locator(".view-line span span", { hasText: /^n$/ }).last().hover({ force: true });
  await window.shown(".debug-hover-widget", "n ⇒ 2");
  await window.page.mouse.move(0, 0);
  await window.press("F5");
  await window.shown(".exception-widget", "is an audited unit, not a function");
  await window.screenshot("debugger-stuck");
  await window.page.getByRole("button", { name: "Step Back" }).click();
  await top(window, "rule 10: look up a variable");
  await window.page.getByRole("button", { name: "Reverse" }).click();
  await top(window, "rule 1: split");
  await window.page.locator(".repl-input-wrapper .monaco-editor").click();
  await window.type("let !g = f in g n");
  await window.press("Enter");
  await window.shown(".repl .monaco-list-row", "3 · 2 steps");
  await window.press("Shift+F5");
});

test("the debugger pauses a loop", async (window) => {
  await window.open("stuck.cau");
  await window.command("Remove All Breakpoints");
  await window.select("stuck.cau", "(\\x. x x)", 0);
  await window.press("F5");
  await top(window, "rule 1");
  await window.press("F5");
  await window.page.getByRole("button", { name: "Pause" }).click();
  await window.shown(".debug-pane .pane-header", "on pause");
  await window.press("Shift+F5");
});

test("the debugger in a bang, with a breakpoint inside a line", async (window) => {
  await window.open("audit.cau");
  await window.select("audit.cau", "unpacks", 0);
  await window.press("Shift+F9", "F5");
  await top(window, "rule 6");
  await window.press("F5");
  await top(window, "rule 8: split an inspection");
  await until("the term to be highlighted", () => highlighted(window));
  await window.layOutDebugView();
  for (const scope of ["Dump", "Machine"]) await window.choose(".debug-variables .monaco-list-row", scope);
  await window.shown(".debug-variables .monaco-list-row", "an inspection sees");
  await window.screenshot("debugger-light");
  await window.theme("Dark Modern", "vs-dark");
  await window.screenshot("debugger-dark");
  await window.press("F11");
  await window.shown(".tab.active", "prelude.cau");
  await window.press("Shift+F5");
});
