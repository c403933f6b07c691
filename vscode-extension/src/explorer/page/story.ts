// The story as a tree of calls, each with its share of the steps, or as a profile.
import type { Share, StoryAnswer, StoryPage, StoryQuery, StoryRow } from "../../protocol";
import { count, element, isPressed, make, onClick, post, press } from "./dom";
import { showFindings } from "./findings";
import { choose } from "./player";

const list = element("story");
const search = element("search") as HTMLInputElement;
const closed = new Set<string>();
let story: StoryPage | undefined;
let position = 0;
let chosen: { name: string; position: number } | undefined; // it wins while the slider stays there
let isRevealing = false; // the cut lines around the position are opened, one after another
let lastOpened: string | undefined;
let isSearching = false;

const hasCalls = (rows: StoryRow[], i: number) => (rows[i + 1]?.depth ?? 0) > (rows[i]?.depth ?? 0);

function ask(more: Partial<StoryQuery> = {}, opening: string[] = []): void {
  const rows = story?.rows ?? [];
  const opened = [...rows.filter((_, i) => hasCalls(rows, i)).map(({ name }) => name), ...opening];
  post({ kind: "story", query: { opened, profile: isPressed("profile") || Boolean(story?.shares), ...more } });
}

export function showStory(answer: StoryAnswer | undefined): void {
  story = answer && "rows" in answer ? answer : undefined;
  showFindings(story?.findings ?? []);
  search.classList.toggle("missed", isSearching && !story?.found);
  isSearching = false;
  if (!answer) [chosen, isRevealing] = [undefined, false];
  if (!answer) closed.clear();
  if (story?.found) select(story.found.name, story.found.position);
  draw();
  if (answer && "problem" in answer) list.replaceChildren(answer.problem);
  follow();
}

export function showStoryAt(newPosition: number): void {
  if (position === newPosition) return;
  position = newPosition;
  follow();
}

export function revealNextPosition(): void {
  [chosen, isRevealing, lastOpened] = [undefined, true, undefined];
}

function select(name: string, due: number): void {
  [chosen, isRevealing] = [{ name, position: due }, false];
  position = due;
  choose(due);
}

/** The chosen row, or else the smallest around the position. */
function currentRow(rows: StoryRow[]): StoryRow | undefined {
  const wanted = chosen?.position === position ? rows.find(({ name }) => name === chosen?.name) : undefined;
  const around = rows.filter(({ span: [start, end], kind }) => start <= position && position < end && kind !== "more");
  const size = ({ span: [start, end] }: StoryRow) => end - start;
  return wanted ?? around.sort((a, b) => size(a) - size(b) || b.depth - a.depth)[0];
}

function follow(): void {
  if (!story || isPressed("profile")) return;
  const { rows } = story;
  const row = currentRow(rows);
  let depth = row?.depth ?? 0;
  let isHidden = false;
  for (const outer of row ? rows.slice(0, rows.indexOf(row)).reverse() : []) {
    if (outer.depth < depth) [depth, isHidden] = [outer.depth, closed.delete(outer.name) || isHidden];
  }
  if (isHidden) draw();
  if (isRevealing && row?.isCut && row.name !== lastOpened) ask({}, [(lastOpened = row.name)]);
  for (const line of list.querySelectorAll<HTMLElement>(".call")) {
    const isCurrent = line.dataset.name === row?.name;
    line.setAttribute("aria-selected", String(isCurrent));
    if (isCurrent) line.scrollIntoView({ block: "nearest" });
  }
}

function draw(): void {
  const focused = list.contains(document.activeElement) && (document.activeElement as HTMLElement).dataset.name;
  const total = story?.rows[0]?.steps ?? 0;
  list.style.setProperty("--share-width", `${Math.max(count(total).length, 4)}ch`);
  if (!story) return list.replaceChildren();
  if (isPressed("profile"))
    return list.replaceChildren(...(story.shares?.map((s) => shareLine(s, total)) ?? ["Counting…"]));
  const lines = [];
  let hiddenBelow = Infinity;
  for (const [i, row] of story.rows.entries()) {
    if (row.depth > hiddenBelow) continue;
    hiddenBelow = closed.has(row.name) ? row.depth : Infinity;
    lines.push(callLine(row, total, hasCalls(story.rows, i)));
  }
  list.replaceChildren(...lines);
  const current = lines.find((line) => line.dataset.name === focused) ?? lines[0];
  current?.setAttribute("tabindex", "0");
  if (focused) current?.focus();
}

function line(steps: number, total: number, words: HTMLElement[], location: StoryRow["location"]): HTMLElement {
  const share = make("span", "share", count(steps));
  share.style.setProperty("--share", `${total ? (100 * steps) / total : 0}%`);
  const made = make("div", "call", share, ...words);
  made.title = words.at(-1)?.textContent ?? "";
  made.addEventListener("mouseenter", () => post({ kind: "point", location }));
  return made;
}

function shareLine({ name, own, total, calls, caller, location }: Share, steps: number): HTMLElement {
  const about = [`${Math.round((100 * own) / steps)}%`];
  if (calls) about.push(`${count(calls)} ${calls === 1 ? "call" : "calls"}`);
  if (caller) about.push(`from ${caller}`);
  if (total > own) about.push(`${count(total)} with its calls`);
  const made = line(
    own,
    steps,
    [make("span", "words", make("span", "", name), make("span", "remark", about.join(", ")))],
    location,
  );
  if (location) made.addEventListener("click", () => post({ kind: "go", location, keepsFocus: false }));
  return made;
}

function callLine(row: StoryRow, total: number, isKnown: boolean): HTMLElement {
  const isOpen = isKnown && !closed.has(row.name);
  const twisty = make("span", "twisty", isOpen ? "▾" : isKnown || row.isCut ? "▸" : "");
  twisty.style.setProperty("--depth", String(row.depth));
  const words = make("span", "words", make("span", "term", row.text), make("span", "ending", row.ending));
  if (row.remark) words.append(make("span", "remark", ` ${row.remark}`));
  const made = line(row.steps, total, [twisty, words], row.location);
  made.classList.add(`${row.kind}-row`);
  made.dataset.name = row.name;
  made.setAttribute("role", "treeitem");
  made.setAttribute("aria-level", String(row.depth + 1));
  made.setAttribute("tabindex", "-1");
  if (twisty.textContent) made.setAttribute("aria-expanded", String(isOpen));

  const toggle = () => {
    if (isOpen) closed.add(row.name);
    else closed.delete(row.name);
    if (isKnown) draw();
    else if (row.isCut) ask({}, [row.name]);
  };
  const show = (keepsFocus: boolean) => {
    select(row.name, row.due);
    follow();
    if (row.location) post({ kind: "go", location: row.location, keepsFocus });
  };
  made.addEventListener("click", ({ target }) => (target === twisty ? toggle() : show(true)));
  made.addEventListener("keydown", (event) => {
    const neighbour = { ArrowDown: made.nextElementSibling, ArrowUp: made.previousElementSibling }[event.key];
    if (neighbour instanceof HTMLElement) neighbour.focus();
    else if (event.key === (isOpen ? "ArrowLeft" : "ArrowRight")) toggle();
    else if (event.key === " " || event.key === "Enter") show(event.key === " ");
    else return;
    event.preventDefault();
  });
  return made;
}

function showProfile(isOn: boolean): void {
  press("profile", isOn);
  press("calls", !isOn);
  if (isOn && story && !story.shares) ask();
  draw();
  follow();
}

list.addEventListener("mouseleave", () => post({ kind: "point", location: null }));
search.addEventListener("input", () => search.classList.remove("missed"));
search.addEventListener("keydown", ({ key }) => {
  if (key !== "Enter" || !search.value.trim()) return;
  showProfile(false);
  isSearching = true;
  ask({ search: search.value.trim(), after: position });
});
onClick("calls", () => showProfile(false));
onClick("profile", () => showProfile(true));
