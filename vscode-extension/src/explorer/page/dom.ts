import type { ToPanel } from "../messages";

declare function acquireVsCodeApi(): { postMessage(message: ToPanel): void };

const editor = acquireVsCodeApi();

export const post = (message: ToPanel) => editor.postMessage(message);
export const element = (id: string) => document.getElementById(id) as HTMLElement;
export const onClick = (id: string, act: () => void) => element(id).addEventListener("click", act);
export const isPressed = (id: string) => element(id).getAttribute("aria-pressed") === "true";
export const press = (id: string, isOn: boolean) => element(id).setAttribute("aria-pressed", String(isOn));
export const count = (n: number) => n.toLocaleString("en");

/** Strings become text nodes, so what a user wrote stays text. */
export function make(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}
