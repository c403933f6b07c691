// The trail's picture: the server draws it, and this makes it respond.
import type { Picture, TrailPage } from "../../protocol";
import { element, isPressed, onClick, post, press } from "./dom";
import { choose } from "./player";
import { revealNextPosition } from "./story";

type Shown = Picture & Partial<Pick<TrailPage, "position" | "note">>;

const SMALLEST_FIT = 0.7; // below this it scrolls, or it could not be read
const ZOOM = 1.25;

const picture = element("picture");
const buttons = () => [...picture.querySelectorAll<SVGElement>(".button")];
const buttonOf = (event: Event) => (event.target as Element).closest<SVGElement>(".button");
let shown: Shown | undefined;
let places: string[] = [];
let scale = 1;

export function showPicture(page: Shown | undefined, names: string[]): void {
  const [hasMoved, isSame] = [page?.position !== shown?.position, page?.svg === shown?.svg];
  [shown, places] = [page, names];
  element("detail").textContent = page?.note ?? "";
  if (isSame) return;
  const hadFocus = picture.contains(document.activeElement);
  const focused = (document.activeElement as SVGElement | null)?.dataset.name;
  const drawn = page && new DOMParser().parseFromString(page.svg, "image/svg+xml").documentElement;
  picture.replaceChildren(...(drawn ? [drawn] : []));
  const all = buttons();
  const current = all.find((button) => button.dataset.name === focused) ?? all[0];
  for (const button of all) {
    button.setAttribute("role", "button");
    button.setAttribute("tabindex", button === current ? "0" : "-1");
    if (button.dataset.open ?? button.dataset.fold) button.setAttribute("aria-expanded", String(!button.dataset.open));
  }
  resize();
  if (hadFocus) current?.focus({ preventScroll: current.dataset.name === focused });
  if (hasMoved) picture.querySelector(".current")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function resize(): void {
  const svg = picture.querySelector("svg");
  if (!svg) return;
  const { width, height } = svg.viewBox.baseVal;
  const room = picture.offsetWidth - 12; // a scroll bar may come
  if (isPressed("fit")) scale = Math.min(Math.max(room / width, SMALLEST_FIT), 1);
  svg.setAttribute("width", String(width * scale));
  svg.setAttribute("height", String(height * scale));
}

function zoom(factor: number | null): void {
  press("fit", factor === null);
  scale = Math.min(Math.max(scale * (factor ?? 1), 0.2), 4);
  resize();
}

function point(button: SVGElement | null): void {
  const origin = Number(button?.dataset.origin ?? -1);
  const title = button?.querySelector("title")?.textContent;
  element("detail").textContent = [places[origin], title].filter(Boolean).join(" · ") || (shown?.note ?? "");
  post({ kind: "point", location: shown?.origins[origin] ?? null });
}

function act({ dataset: { origin, step, open, fold, zoom, page, skip } }: SVGElement): void {
  const location = shown?.origins[Number(origin ?? -1)];
  if (step) {
    revealNextPosition();
    choose(Number(step) - 1, true);
  }
  if (location) post({ kind: "go", location, keepsFocus: false });
  else if (open) post({ kind: "open", name: open });
  else if (fold) post({ kind: "fold", name: fold });
  else if (zoom) post({ kind: "zoom", name: zoom });
  else if (page) post({ kind: "page", name: page, skip: Number(skip) });
}

picture.addEventListener("keydown", (event) => {
  const [all, button] = [buttons(), buttonOf(event)];
  if (!button) return;
  const here = all.indexOf(button);
  const moves = {
    ArrowDown: here + 1,
    ArrowRight: here + 1,
    ArrowUp: here - 1,
    ArrowLeft: here - 1,
    Home: 0,
    End: all.length - 1,
  };
  const next = all[moves[event.key as keyof typeof moves]];
  if (next) {
    button.setAttribute("tabindex", "-1");
    next.setAttribute("tabindex", "0");
    next.focus();
  } else if (event.key === "Enter" || event.key === " ") act(button);
  else return;
  event.preventDefault();
});
picture.addEventListener("click", (event) => {
  const button = buttonOf(event);
  if (button) act(button);
});
picture.addEventListener("wheel", (event) => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  zoom(event.deltaY < 0 ? ZOOM : 1 / ZOOM);
});
for (const type of ["mouseover", "focusin"]) picture.addEventListener(type, (event) => point(buttonOf(event)));
for (const type of ["mouseleave", "focusout"]) picture.addEventListener(type, () => point(null));
new ResizeObserver(resize).observe(picture);
onClick("smaller", () => zoom(1 / ZOOM));
onClick("larger", () => zoom(ZOOM));
onClick("fit", () => zoom(null));
