// What the panel and its page tell each other.
import type { TrailPage } from "../protocol";

export type ToPage =
  | { kind: "busy" }
  | { kind: "problem"; problem: string; isPinned: boolean }
  | { kind: "trail"; page: TrailPage; places: string[]; isPinned: boolean; isZoomed: boolean };

export type ToPanel =
  | { kind: "ready" | "pin" | "save" }
  | { kind: "position"; position: number }
  | { kind: "open" | "fold"; name: string }
  | { kind: "zoom"; name: string | null }
  | { kind: "page"; name: string; skip: number }
  | { kind: "point"; origin: number | null }
  | { kind: "go"; origin: number }
  | { kind: "copy"; form: "text" | "latex" };
