import assert from "node:assert/strict";
import fs from "node:fs";
import * as runner from "node:test";
import { inWindow, panelOf, says, until } from "./window.mjs";

const AUDIT = `double = \\n. plus n n

-- The two brings its history along.
!let !two = !(succ 1) in
(\\four. pair four unpacks) (double two)

!let !two = !(succ 1) in
let !four = !(double two) in
pair two !four
`;
const SORT = `insert = fix (\\insert x list.
  isnil list
    (\\_. cons x nil)
    (\\_. leq x (head list)
      (\\_. cons x list)
      (\\_. cons (head list) (insert x (tail list))) id) id)

sort = \\list. fold insert nil list

sort (cons 5 (cons 9 (cons 4 (cons 8 (cons 7 nil)))))
`;
const files = {
  "sort.cau": SORT,
  "audit.cau": AUDIT,
  "long.cau": `!1000000 id id\n\nlet !x = !(id id) in\n${"let !x = !(x x) in\n".repeat(70)}!x\n`,
};
const test = inWindow(runner, {
  files,
  settings: { "workbench.activityBar.location": "hidden" },
});
const lens = async (window, n) =>
  (await window.page.locator(".codelens-decoration a", { hasText: "Trail" }).nth(n)).click();
const highlighted = (window) => window.page.locator(".view-overlays [class*=TextEditorDecorationType]").count();

test("the explorer draws a trail, links it to the source and plays it", async (window) => {
  await window.open("audit.cau");
  await window.press("Control+B");
  await lens(window, 1);
  const panel = panelOf(window);
  await says(panel.locator("#summary"), "⇒ !(pair 2 !4) · 8 steps");
  assert.equal(await panel.locator("rect.unit").count(), 2);
  const step = panel.locator(".button", { hasText: "succ 1" }).last();
  await step.hover();
  await until("the redex to be highlighted", () => highlighted(window));
  await says(panel.locator("#detail"), "audit.cau:7");
  await window.screenshot("explorer-light");
  await step.click();
  await says(panel.locator("#position"), "0 of 8");
  await window.shown(".statusbar-item", /Ln 7, Col 21 \(6 selected\)/);

  await panel.locator("#slider").focus();
  await window.press("Home", "ArrowRight", "ArrowRight");
  await says(panel.locator("#position"), "2 of 8");
  await says(panel.locator("#term mark"), "double");
  await says(panel.locator('.call[aria-selected="true"]'), "double 2");
  await panel.locator('.button[data-step="3"] .current').waitFor();
  await panel.getByText("Play", { exact: true }).click();
  await says(panel.locator("#position"), "8 of 8");

  await panel.getByText("Copy as text").click();
  await window.clipboard("![beta!; let(");
  await panel.getByText("Copy as LaTeX").click();
  await window.clipboard("{!}_{\\boldsymbol");
  await panel.getByText("Save as SVG").click();
  await (await window.shown(".quick-input-action a", "OK")).click();
  await until("the file", () => fs.existsSync(`${window.folder}/trail.svg`));

  await window.select("audit.cau", "pair two", 4);
  await window.type("const");
  await says(panel.locator("#summary"), "⇒ !2");
  await window.command("File: Revert File");
});

test("an inspection shows what it saw, from the keyboard and in every theme", async (window) => {
  const panel = panelOf(window);
  await lens(window, 0);
  await says(panel.locator("#summary"), "pair 4 1");
  await panel.locator("#wide-picture").focus();
  await window.press("Tab");
  const focused = panel.locator(".button:focus");
  await until("the keyboard to reach it", async () => {
    await window.press("ArrowDown");
    return (await focused.textContent()).includes("The trail that it saw");
  });
  await window.press("Enter");
  await panel.locator('.button[aria-expanded="true"]', { hasText: "it saw" }).waitFor();
  await window.theme("Dark Modern", "vs-dark");
  await window.screenshot("explorer-dark");
  await window.theme("Default High Contrast", "hc-black");
  await window.screenshot("explorer-contrast");
  await window.theme("Light Modern", "vs");
});

test("from a hover and from the palette, and with huge trails", async (window) => {
  await window.open("long.cau");
  await (await window.hover("Explore trail")).getByText("Explore trail").click();
  const panel = panelOf(window);
  await says(panel.locator("#position"), "1,000,002 of 1,000,002");
  assert.ok((await panel.locator(".button").count()) < 200);
  await window.screenshot("explorer-million");
  await panel.locator("[data-zoom], [data-open]").first().click();
  await says(panel.locator("[data-open]"), "999,988");
  await panel.locator("#speed").selectOption("top");
  await panel.getByText("Play", { exact: true }).click();
  await panel.getByText("Pause").waitFor();
  await panel.getByText("Play", { exact: true }).waitFor({ timeout: 60_000 });
  await says(panel.locator("#position"), "1,000,002 of 1,000,002");
  await window.select("long.cau", "let", 0);
  await window.command("CAU: Explore Trail");
  await says(panel.locator("svg"), "2,361,183,241,434,822,606,847 β");
  await window.screenshot("explorer-doubling");
  await window.press("Control+Home");
  await says(panel.locator("#title"), "!1000000 id id");
});

/** One click, on the Trail above a statement. The answer must then be in view. */
async function ask(window, file, statement, answer) {
  await window.open(file);
  await window.trailOf(file, statement);
  const finding = panelOf(window).locator("#findings li", { hasText: answer });
  await finding.waitFor();
  assert.ok(await finding.evaluate((li) => li.getBoundingClientRect().bottom < innerHeight && scrollY === 0));
  return finding;
}

test("why was tidy plugin refused?", async (window) => {
  const answer = /untainted gave false, on a history of 4 steps that holds a mark from plugin = /;
  const finding = await ask(window, "access-control.cau", "tidy plugin", answer);
  await window.screenshot("explorer-access");
  await finding.getByText("plugin =").click();
  await window.shown(".statusbar-item", /Ln 6, Col 7 \(6 selected\)/);
});

test("which measurements are in area?", async (window) => {
  const answer = /holds marks from width = measured 3 \(line 10\) and height = measured 4 \(line 11\)/;
  const finding = await ask(window, "provenance.cau", "area", answer);
  await finding.getByText("height =").click();
  await window.shown(".statusbar-item", /Ln 11, Col 7 \(6 selected\)/);
});

test("where did the steps of a sort go?", async (window) => {
  await ask(
    window,
    "sort.cau",
    "sort (cons 5 (cons 9 (cons 4 (cons 8 (cons 7 nil)))))",
    /went into leq, called from insert/,
  );
  const panel = panelOf(window);
  await panel.locator("#search").fill("leq");
  await panel.locator("#search").press("Enter");
  await says(panel.locator('.call[aria-selected="true"]'), "leq 8 7 ⇒ false");
  await says(panel.locator("#term mark"), "(leq 8) 7");
  await panel.locator(".call", { hasText: "leq 9 4" }).click();
  await says(panel.locator(".button:has(.current)"), "leq 9 4");
  await until("the call to be highlighted", () => highlighted(window));
  await window.screenshot("explorer-sort");
  await panel.getByText("Profile").click();
  await says(panel.locator(".call").first(), /leq.*7 calls, from insert/);
});

test("the story of an interpreter reads in its own names", async (window) => {
  await ask(window, "interpreter.cau", "eval empty program", /went into eval/);
  await window.command("View: Close Primary Side Bar");
  await panelOf(window).locator("#wide-story").click();
  await says(panelOf(window).locator(".call"), "eval (extend empty 1 5) (var 1) ⇒ 5");
  await window.screenshot("story");
});
