// Runs inside the panel. It shows what it is sent, and reports what the user does.
import type { ToPage } from "../messages";
import { element, isPressed, onClick, post, press } from "./dom";
import { showAnswers, showComparison, showHand } from "./orders";
import { showPicture } from "./picture";
import { showPosition, stop } from "./player";
import { showStory, showStoryAt } from "./story";

const MODES = ["run", "compare", "hand"] as const;

function show(message: ToPage): void {
  switch (message.kind) {
    case "story":
      return showStory(message.answer);
    case "orders":
      return showAnswers(message.answer);
    case "mode":
      document.body.dataset.mode = message.mode;
      for (const mode of MODES) press(`mode-${mode}`, mode === message.mode);
      return stop();
    case "subject":
      stop();
      showAnswers(undefined);
      return showStory(undefined);
    case "busy":
      document.body.classList.add("busy");
      element("summary").textContent ||= "Running…";
      return;
    case "problem":
      return showHeader("Trail", message.problem, message);
    case "comparison":
      showHeader(message.comparison.title, message.comparison.verdict, message);
      return showComparison(message.comparison);
    case "hand":
      showHeader(message.page.title, message.page.summary, message);
      showPicture(message.page, message.places);
      return showHand(message.page, message.choices);
    case "trail":
      showHeader(message.page.title, message.page.summary, message);
      element("message").textContent = message.page.message ?? "";
      element("evidence").hidden = message.page.evidence === null;
      element("evidence-term").textContent = message.page.evidence;
      element("standing").textContent = `(${message.page.standing ?? ""})`;
      showPicture(message.page, message.places);
      showPosition(message.page);
      return showStoryAt(message.page.position);
  }
}

function showHeader(title: string, summary: string, message: ToPage & { isPinned: boolean }): void {
  document.body.classList.remove("busy");
  document.body.classList.toggle("problem", message.kind === "problem");
  press("pin", message.isPinned);
  element("pin").textContent = message.isPinned ? "Pinned" : "Pin";
  element("title").textContent = element("title").title = title;
  element("summary").textContent = summary;
  element("message").textContent = element("detail").textContent = "";
  element("evidence").hidden = true;
  element("whole").hidden = !("page" in message && message.page.isPart);
}

for (const mode of MODES) onClick(`mode-${mode}`, () => post({ kind: "mode", mode }));
for (const [button, other] of [
  ["wide-story", "picture-pane"],
  ["wide-picture", "story-pane"],
] as const) {
  onClick(button, () => {
    element(other).hidden = !isPressed(button);
    press(button, !isPressed(button));
  });
}
onClick("whole", () => post({ kind: "zoom", name: "" }));
for (const kind of ["pin", "save"] as const) onClick(kind, () => post({ kind }));
for (const form of ["text", "latex"] as const) onClick(form, () => post({ kind: "copy", form }));
window.addEventListener("message", (event: MessageEvent<ToPage>) => show(event.data));
post({ kind: "ready" });
