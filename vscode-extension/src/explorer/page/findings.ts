// The sentences above the player, which say what stands out in a run.
import type { SentencePart } from "../../protocol";
import { element, make, post } from "./dom";
import { choose } from "./player";

export function showFindings(findings: SentencePart[][]): void {
  element("findings").replaceChildren(...findings.map((parts) => make("li", "", ...parts.map(drawn))));
}

function drawn({ text, isCode, location, position }: SentencePart): Node | string {
  const words = isCode ? make("code", "", text) : text;
  if (!location) return words;
  const link = Object.assign(make("a", "", words), { href: "#" });
  link.addEventListener("click", (event) => {
    event.preventDefault();
    if (position !== null) choose(position);
    post({ kind: "go", location, keepsFocus: false });
  });
  return link;
}
