// Runs inside the panel. It shows what it is sent, and reports what the user does.
import type { ToPage } from "../messages";
import { element, isPressed, onClick, post, press } from "./dom";
import { showPicture } from "./picture";
import { showPosition, stop } from "./player";
import { showStory, showStoryAt } from "./story";

function show(message: ToPage): void {
  if (message.kind === "story") return showStory(message.answer);
  if (message.kind === "subject") {
    stop();
    return showStory(undefined);
  }
  document.body.classList.toggle("busy", message.kind === "busy");
  if (message.kind === "busy") {
    element("summary").textContent ||= "Running…";
    return;
  }
  const page = message.kind === "trail" ? message.page : undefined;
  press("pin", message.isPinned);
  element("pin").textContent = message.isPinned ? "Pinned" : "Pin";
  element("title").textContent = page?.title ?? "Trail";
  element("summary").textContent = message.kind === "problem" ? message.problem : message.page.summary;
  element("message").textContent = page?.message ?? "";
  for (const id of ["player", "panes", "text", "latex", "save"]) element(id).hidden = !page;
  element("whole").hidden = !page?.isPart;
  showPicture(page, message.kind === "trail" ? message.places : []);
  if (!page) return;
  showPosition(page);
  showStoryAt(page.position);
}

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
