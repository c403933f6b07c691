// The slider, the Play button, and the term at their position.
import type { TrailPage } from "../../protocol";
import { count, element, make, onClick, post } from "./dom";

const TICK_MILLISECONDS = 50;
const SECONDS_AT_TOP_SPEED = 10;
const SLOWEST_TOP_SPEED = 60; // steps a second

const slider = element("slider") as HTMLInputElement;
const speed = element("speed") as HTMLSelectElement;
let timer: number | undefined;
let wanted: number | undefined; // where the user has put the slider, until the answer is there too

export function showPosition(page: TrailPage): void {
  if (slider.max !== String(page.total) || wanted === page.position) wanted = undefined;
  slider.max = String(page.total);
  slider.value = String(wanted ?? page.position);
  element("position").textContent = `${count(page.position)} of ${count(page.total)}`;
  element("audit").hidden = !page.audits;
  const [before = "", redex, after = ""] = page.term.split(/[«»]/);
  const mark = make("mark", "", redex ?? "");
  element("term").replaceChildren(before, ...(redex === undefined ? [] : [mark]), after);
  element("term").scrollTop = Math.max(mark.offsetTop - 8, 0);
}

/** With `keepsView` the picture stays folded as it is, since the step was chosen in it. */
export function choose(position: number, keepsView = false): void {
  play(false);
  moveTo(position, keepsView);
}

export function stop(): void {
  play(false);
  wanted = undefined;
}

function moveTo(position: number, keepsView = false): void {
  slider.value = String((wanted = position));
  post({ kind: "position", position, keepsView });
}

/** It goes by the clock, and skips the steps that there is no time to show. */
function play(isOn: boolean): void {
  window.clearInterval(timer);
  timer = undefined;
  element("play").textContent = isOn ? "Pause" : "Play";
  if (!isOn) return;
  const total = Number(slider.max);
  if (slider.valueAsNumber === total) moveTo(0);
  let [due, then] = [slider.valueAsNumber, performance.now()];
  timer = window.setInterval(() => {
    const top = Math.max(total / SECONDS_AT_TOP_SPEED, SLOWEST_TOP_SPEED);
    const now = performance.now();
    due = Math.min(due + ((speed.value === "top" ? top : Number(speed.value)) * (now - then)) / 1000, total);
    then = now;
    if (slider.valueAsNumber === total) play(false);
    else if (wanted === undefined && Math.floor(due) > slider.valueAsNumber) moveTo(Math.floor(due));
  }, TICK_MILLISECONDS);
}

slider.addEventListener("input", () => choose(slider.valueAsNumber));
onClick("play", () => play(timer === undefined));
onClick("audit", () => {
  stop();
  post({ kind: "audit" });
});
