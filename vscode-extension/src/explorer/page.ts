// Runs inside the panel. It shows what it is sent, and reports what the user does.
import type { ToPage, ToPanel } from "./messages";

declare function acquireVsCodeApi(): { postMessage(message: ToPanel): void };

const editor = acquireVsCodeApi();
const post = (message: ToPanel) => editor.postMessage(message);
const element = (id: string) => document.getElementById(id) as HTMLElement;
const slider = element("slider") as HTMLInputElement;
const picture = element("picture");
const PLAY_MILLISECONDS = 600;
let places: string[] = [];
let player: number | undefined;
let wanted: number | undefined; // where the user has put the slider, until the picture is there too

function show(message: ToPage): void {
  document.body.classList.toggle("busy", message.kind === "busy");
  if (message.kind === "busy") {
    element("summary").textContent ||= "Running…";
    return;
  }
  const page = message.kind === "trail" ? message.page : undefined;
  element("pin").setAttribute("aria-pressed", String(message.isPinned));
  element("pin").textContent = message.isPinned ? "Pinned" : "Pin";
  element("title").textContent = page?.title ?? "Trail";
  element("summary").textContent = message.kind === "problem" ? message.problem : message.page.summary;
  element("message").textContent = page?.message ?? "";
  for (const id of ["player", "text", "latex", "save"]) element(id).hidden = !page;
  element("whole").hidden = !(message.kind === "trail" && message.isZoomed);
  places = message.kind === "trail" ? message.places : [];
  showPicture(page?.svg);
  if (!page) return;
  if (slider.max !== String(page.total) || wanted === page.position) wanted = undefined;
  slider.max = String(page.total);
  slider.value = String(wanted ?? page.position);
  element("position").textContent = `${page.position.toLocaleString("en")} of ${page.total.toLocaleString("en")}`;
  showTerm(page.term);
}

function showTerm(text: string): void {
  const [before = "", redex, after = ""] = text.split(/[«»]/);
  const mark = Object.assign(document.createElement("mark"), { textContent: redex });
  const term = element("term");
  term.replaceChildren(before, ...(redex === undefined ? [] : [mark]), after);
  term.scrollTop = Math.max(mark.offsetTop - 24, 0);
}

const buttons = () => [...picture.querySelectorAll<SVGElement>(".button")];
const buttonOf = (event: Event) => (event.target as Element).closest<SVGElement>(".button");

function showPicture(svg: string | undefined): void {
  const hadFocus = picture.contains(document.activeElement);
  const focused = (document.activeElement as SVGElement | null)?.dataset.name;
  picture.replaceChildren(...(svg ? [new DOMParser().parseFromString(svg, "image/svg+xml").documentElement] : []));
  const all = buttons();
  const current = all.find((button) => button.dataset.name === focused) ?? all[0];
  for (const button of all) {
    button.setAttribute("role", "button");
    button.setAttribute("tabindex", button === current ? "0" : "-1");
    if (button.dataset.open ?? button.dataset.fold) button.setAttribute("aria-expanded", String(!button.dataset.open));
  }
  if (hadFocus) current?.focus({ preventScroll: current.dataset.name === focused });
}

function point(button: SVGElement | null): void {
  const origin = button?.dataset.origin === undefined ? null : Number(button.dataset.origin);
  const title = button?.querySelector("title")?.textContent;
  element("detail").textContent = [origin === null ? "" : places[origin], title].filter(Boolean).join(" · ");
  post({ kind: "point", origin });
}

function act({ dataset: { origin, open, fold, zoom, page, skip } }: SVGElement): void {
  if (origin) post({ kind: "go", origin: Number(origin) });
  else if (open) post({ kind: "open", name: open });
  else if (fold) post({ kind: "fold", name: fold });
  else if (zoom) post({ kind: "zoom", name: zoom });
  else if (page) post({ kind: "page", name: page, skip: Number(skip) });
}

function moveTo(position: number): void {
  slider.value = String((wanted = position));
  post({ kind: "position", position });
}

function play(isOn: boolean): void {
  window.clearInterval(player);
  player = undefined;
  element("play").textContent = isOn ? "Pause" : "Play";
  if (!isOn) return;
  if (slider.value === slider.max) moveTo(0);
  player = window.setInterval(() => {
    if (slider.value === slider.max) play(false);
    else if (wanted === undefined) moveTo(slider.valueAsNumber + 1);
  }, PLAY_MILLISECONDS);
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
for (const type of ["mouseover", "focusin"]) picture.addEventListener(type, (event) => point(buttonOf(event)));
for (const type of ["mouseleave", "focusout"]) picture.addEventListener(type, () => point(null));
slider.addEventListener("input", () => {
  play(false);
  moveTo(slider.valueAsNumber);
});
element("play").addEventListener("click", () => play(player === undefined));
element("whole").addEventListener("click", () => post({ kind: "zoom", name: null }));
for (const kind of ["pin", "save"] as const) element(kind).addEventListener("click", () => post({ kind }));
for (const form of ["text", "latex"] as const)
  element(form).addEventListener("click", () => post({ kind: "copy", form }));
window.addEventListener("message", (event: MessageEvent<ToPage>) => show(event.data));
post({ kind: "ready" });
