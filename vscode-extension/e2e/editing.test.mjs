import assert from "node:assert/strict";
import * as runner from "node:test";
import { inWindow, until } from "./window.mjs";

const AUDIT = `-- An inspection needs a bang around it.
pair 1 steps

-- Shift+Enter evaluates a selection in its place.
!pair (plus 2 3) steps










let !x = !(plus 1 1) in let !y = !(id 6) in plus x y

-- A hover tells what happened at a subterm: here, at plus x y.
`;
const files = {
  "audit.cau": AUDIT,
  "results.cau": "other = 0\nn = 2\npair (succ n) 1\n",
  "loop.cau": "fix (\\go n. go (succ n)) 0\n",
};
const test = inWindow(runner, { files, settings: { "cau.maxSteps": 1e12, "cau.maxMemory": 6000 } });

test("a squiggle, an inline result and a hover with a trail", async (window) => {
  await window.open("audit.cau");
  await window.page.locator(".squiggly-error").hover({ force: true });
  await window.shown(".monaco-hover", "outside every bang");
  await window.press("Escape");

  await window.select("audit.cau", "plus 2 3");
  await window.press("Shift+Enter");
  await window.inline("⇒ 5 · 2 steps");

  await window.shown(".codelens-decoration", "Trail");
  await window.page.mouse.move(200, 500); // or the tab's tooltip would be in the picture
  await window.press("Control+Home", ...Array(15).fill("ArrowDown"));
  await window.press("End", "ArrowLeft", "ArrowLeft");
  const hover = await window.hover("History of");
  const text = (await hover.innerText()).replaceAll("\u00a0", " ");
  assert.match(text, /⇒\s+8\s+· 2 steps/);
  assert.ok(text.includes("app(app(r, app(beta, r); beta); beta, beta); beta"), text);
  await window.screenshot("editor");
  await hover.getByText("Copy with trails").click();
  await window.clipboard("[app(app(r, app(beta, r); beta); beta, beta); beta] |> ");
});

test("a result survives a save and other edits, and goes with what it depends on", async (window) => {
  await window.open("results.cau");
  await window.select("results.cau", "succ n");
  await window.openActions();
  await window.choose(".action-widget .monaco-list-row", "Evaluate");
  await window.inline("⇒ 3 · 1 step");

  await window.press("ArrowRight");
  await (await window.hover("Copy")).getByText("Copy").last().click();
  assert.equal(await window.clipboard("beta"), "beta");

  await window.select("results.cau", "0");
  await window.type("7");
  await window.press("Control+S");
  await window.page.waitForTimeout(1500);
  await window.inline("⇒ 3 · 1 step");

  await window.select("results.cau", "2");
  await window.type("4");
  await window.inline("⇒ 3 · 1 step", false);
});

test("an untitled buffer, from the context menu", async (window) => {
  await window.command("CAU: Open the Tour");
  await window.sees("A tour of the Calculus");
  await window.page
    .locator(".view-line", { hasText: /^double\s3/ })
    .click({ button: "right", position: { x: 20, y: 8 } });
  await window.choose(".monaco-menu .action-item", "Evaluate Selection");
  await window.inline("⇒ 6 · 3 steps");
});

test("a long evaluation shows progress and can be cancelled", async (window) => {
  await window.open("loop.cau");
  await window.press("Shift+Enter");
  const toast = await window.shown(".notification-toast", /Evaluating.*steps/);
  await window.screenshot("progress");
  await toast.getByRole("button", { name: "Cancel" }).click();
  await until("the progress to go", async () => !(await toast.isVisible()));
  await window.inline("limit", false);
});
