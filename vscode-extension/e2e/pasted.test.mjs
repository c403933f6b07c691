import * as runner from "node:test";
import { inWindow } from "./window.mjs";

const NOTES = `(* Lecture 3: encodings
   of numbers *)
def TWICE = 𝜆fx.f(fx);
is-odd ≡ λn′. n′ not false
2 := λg.λy.g (g y)
tri n = if n = 0 then 0 else n + tri (n-1)  # triangles
APPLY = λgy.gy

TWICE succ 5;
is-odd 3
tri 4
`;
const files = { "notes.cau": "", "names.cau": "tru = 1\niszero 0\n" };
const test = inWindow(runner, { files });

test("pasted lecture notes are mended in one go", async (window) => {
  await window.open("notes.cau");
  await window.page.evaluate((text) => navigator.clipboard.writeText(text), NOTES);
  await window.press("Control+V");
  await window.page.locator(".squiggly-warning").waitFor();
  await window.command("View: Focus Problems");
  await window.shown(".markers-panel", "A definition needs no `def`");
  await window.command("View: Focus Active Editor Group");
  await window.pick(":3:2", /line \d/i);
  await window.openActions();
  await window.shown(".action-widget", "Rewrite as `TWICE = λf x. f (f x)`");
  await window.screenshot("pasted");
  await window.choose(".action-widget .monaco-list-row", "Fix all pasted notation");
  await window.sees("is_odd = λn'. n' not false");
  await window.sees("⇒ 7");
  await window.sees("⇒ 10");
  await window.sees("APPLY = λgy.gy");
  await window.screenshot("pasted-mended");
});

test("the Fix All command mends the file", async (window) => {
  await window.open("notes.cau");
  await window.type("K = λxy.x;\nK 1 2;");
  // After new diagnostics VS Code asks for the light bulb's actions, which cancels any other request for actions.
  await window.page.locator(".squiggly-error").nth(1).waitFor();
  await window.page.locator('[class*="lightbulb-auto"]:visible').first().waitFor();
  await window.command("Fix All");
  await window.sees("K = λx y. x");
  await window.sees("⇒ 1");
});

test("an inline result goes when a name in it changes its meaning", async (window) => {
  await window.open("names.cau");
  await window.select("names.cau", "iszero 0");
  await window.press("Shift+Enter");
  await window.inline("⇒ true");
  await window.press("Control+Home", "ArrowRight", "ArrowRight", "ArrowRight", "e");
  await window.inline("⇒ true", false);
});
