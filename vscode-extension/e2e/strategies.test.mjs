import * as runner from "node:test";
import { inWindow, panelOf, says } from "./window.mjs";

const BOOK = `Y = λf. (λx. f (x x)) (λx. f (x x))
fac = Y (λf n. if (iszero n) 1 (times n (f (pred n))))

fac 3
`;
const files = { "book.cau": BOOK, "order.cau": "!(\\u. steps) (id id)\n" };
const test = inWindow(runner, { files });

test("a loop by value offers call by need, and the status bar changes the strategy", async (window) => {
  await window.open("book.cau");
  await window.shown(".statusbar-item", "by value");
  await window.page.locator(".squiggly-warning").first().waitFor();
  await window.select("book.cau", "fac 3", 0);
  await window.openActions();
  await window.choose(".action-widget .monaco-list-row", "Run it by need");
  await window.sees("fac 3⇒ 6");
  await (await window.shown(".statusbar-item", "by need")).click();
  await window.choose(".quick-input-list .monaco-list-row", "normal order");
  await window.sees("#strategy normal");
  await window.shown(".statusbar-item", "normal order");
});

test("compare, every order, and by hand", async (window) => {
  await window.open("order.cau");
  await window.shown(".codelens-decoration", "Trail");
  await window.openActions();
  await window.choose(".action-widget .monaco-list-row", "Compare strategies");
  const panel = panelOf(window);
  await says(panel.locator("#summary"), "The answers differ.");
  await says(panel.locator("#comparison tr").first(), /value.*⇒ !2/);
  await panel.getByText("Every order").click();
  await says(panel.locator("#answers button"), "!0");
  await window.screenshot("compare");
  await panel.locator("#answers button", { hasText: "!0" }).click();
  await says(panel.locator("#summary"), "⇒ !0");

  await panel.getByText("Start again").click();
  await says(panel.locator("#summary"), "0 steps so far");
  await panel.locator(".redex", { hasText: /^\(id id\)$/ }).click();
  await says(panel.locator("#hand-term"), "!((\\u. steps) id)");
  await says(panel.locator("#picture svg"), "1 β");
  await panel.getByText("Insert in file").click();
  await window.sees("![app(r, beta)] ((\\u. steps) id)⇒ !2");
  await panel.getByText("Undo").click();
  await says(panel.locator("#summary"), "0 steps so far");
});
