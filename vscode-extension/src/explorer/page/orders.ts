// Compare, By hand and Every order.
import type { Comparison, EveryOrder, HandPage } from "../../protocol";
import { element, isPressed, make, onClick, post, press } from "./dom";

let chosen: string[] = [];
let hadFocus = false;

const choose = (choices: string[]) => post({ kind: "choose", choices, unfolds: isPressed("unfold") });

export function showComparison({ rows }: Comparison): void {
  element("comparison").replaceChildren(
    ...rows.map(({ strategy, result, steps, trails, message }) => {
      const first = make(
        "div",
        "",
        make("strong", "code", message ? `✗ ${result}` : `⇒ ${result}`),
        make("span", "aside", ` · ${steps}`),
      );
      const others = message
        ? [make("div", "aside", message)]
        : trails.map((trail) => make("div", "code aside", trail));
      return make("tr", "", make("th", "", strategy), make("td", "", first, ...others));
    }),
  );
}

export function showAnswers(answer: EveryOrder | { problem: string } | undefined): void {
  element("verdict").textContent = answer ? ("problem" in answer ? answer.problem : answer.verdict) : "";
  const answers = answer && "answers" in answer ? answer.answers : [];
  element("answers").replaceChildren(
    ...answers.map(({ result, steps, way, choices }) => {
      const open = make("button", "code", `⇒ ${result}`);
      open.title = "Open this way by hand";
      open.addEventListener("click", () => choose(choices));
      const words = way.split("`").map((part, i) => (i % 2 ? make("span", "code", part) : part));
      return make("li", "", open, make("span", "aside", ` ${steps}. `, ...words));
    }),
  );
}

export function showHand({ term, choices, isNormal }: HandPage, soFar: string[]): void {
  chosen = soFar;
  const root = element("hand-term");
  const open = [root];
  let redexes = 0;
  root.replaceChildren();
  for (const part of term.split(/([«»])/)) {
    if (part === "«") {
      const redex = redexFor(choices[redexes++] ?? "");
      open.at(-1)?.append(redex);
      open.push(redex);
      // The line under a redex lies below those of the redexes inside it.
      open.slice(-4).forEach((outer, i, { length }) => {
        const height = Math.max(Number(outer.style.getPropertyValue("--height")), length - 1 - i);
        outer.style.setProperty("--height", String(height));
      });
    } else if (part === "»") open.pop();
    else open.at(-1)?.append(part);
  }
  for (const id of ["undo", "restart"]) (element(id) as HTMLButtonElement).disabled = !soFar.length;
  (element("finish") as HTMLButtonElement).disabled = isNormal;
  if (hadFocus) (root.querySelector<HTMLElement>(".redex") ?? element("undo")).focus();
  hadFocus = false;
}

function redexFor(choice: string): HTMLElement {
  const redex = Object.assign(make("span", "redex"), { tabIndex: 0, role: "button" });
  const contract = (event: Event) => {
    event.stopPropagation();
    choose([...chosen, choice]);
  };
  redex.addEventListener("click", contract);
  redex.addEventListener("keydown", (event) => {
    hadFocus = event.key === "Enter";
    if (hadFocus) contract(event);
  });
  return redex;
}

onClick("undo", () => choose(chosen.slice(0, -1)));
onClick("restart", () => choose([]));
onClick("finish", () => choose([...chosen, "finish"]));
onClick("insert", () => post({ kind: "insert" }));
onClick("unfold", () => {
  press("unfold", !isPressed("unfold"));
  choose(chosen);
});
onClick("every", () => {
  showAnswers({ problem: "Searching…" });
  post({ kind: "orders" });
});
