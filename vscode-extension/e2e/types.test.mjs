import * as runner from "node:test";
import { inWindow, panelOf, says } from "./window.mjs";

const PROOFS = `#typed
swap = \\p. let !x = p in !pair (snd x) (fst x)
both = \\a b. let !x = a; !y = b in !plus x y

both !(id 1) !(succ 2)

broken = \\n. both n 2
`;
const test = inWindow(runner, { files: { "proofs.cau": PROOFS } });

test("a type after a definition and on hover, a type error, and a unit's evidence", async (window) => {
  await window.open("proofs.cau");
  await window.sees("!plus x y: [[?s]]");
  await window.page.locator(".squiggly-error").first().waitFor();
  await window.select("proofs.cau", "n 2", 2);
  await window.press("ArrowRight");
  await window.hover("It has the type");
  await window.screenshot("type-error");
  await window.press("Escape");
  await window.select("proofs.cau", " !(succ 2)", 0);
  const hover = await window.hover(": [[plus (id 1) (succ 2)]]");
  await says(hover, "Evidence plus (id 1) (succ 2) (proved by its trail)");
  await window.screenshot("type-hover");
  await window.page.locator(".codelens-decoration a", { hasText: "Trail" }).first().click();
  await says(panelOf(window).locator("#evidence"), "plus (id 1) (succ 2) (proved by its trail)");
  await window.screenshot("evidence");
});
