// What the panel and its page tell each other.
import type { Location } from "vscode-languageclient/node";
import type { Comparison, EveryOrder, HandPage, StoryAnswer, StoryQuery, TrailPage } from "../protocol";

export type Mode = "run" | "compare" | "hand";

export type ToPage =
  | { kind: "busy" }
  | { kind: "subject" }
  | { kind: "mode"; mode: Mode }
  | { kind: "comparison"; comparison: Comparison; isPinned: boolean }
  | { kind: "hand"; page: HandPage; choices: string[]; places: string[]; isPinned: boolean }
  | { kind: "orders"; answer: EveryOrder | { problem: string } }
  | { kind: "problem"; problem: string; isPinned: boolean }
  | { kind: "trail"; page: TrailPage; places: string[]; isPinned: boolean }
  | { kind: "story"; answer: StoryAnswer };

export type ToPanel =
  | { kind: "ready" | "pin" | "save" | "audit" | "orders" | "insert" }
  | { kind: "mode"; mode: Mode }
  | { kind: "choose"; choices: string[]; unfolds: boolean }
  | { kind: "position"; position: number; keepsView: boolean }
  | { kind: "open" | "fold"; name: string }
  | { kind: "zoom"; name: string | null }
  | { kind: "page"; name: string; skip: number }
  | { kind: "story"; query: StoryQuery }
  | { kind: "point"; location: Location | null }
  | { kind: "go"; location: Location; keepsFocus: boolean }
  | { kind: "copy"; form: "text" | "latex" };
