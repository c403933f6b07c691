// What the panel and its page tell each other.
import type { Location } from "vscode-languageclient/node";
import type { StoryAnswer, StoryQuery, TrailPage } from "../protocol";

export type ToPage =
  | { kind: "busy" }
  | { kind: "subject" }
  | { kind: "problem"; problem: string; isPinned: boolean }
  | { kind: "trail"; page: TrailPage; places: string[]; isPinned: boolean }
  | { kind: "story"; answer: StoryAnswer };

export type ToPanel =
  | { kind: "ready" | "pin" | "save" | "audit" }
  | { kind: "position"; position: number; keepsView: boolean }
  | { kind: "open" | "fold"; name: string }
  | { kind: "zoom"; name: string | null }
  | { kind: "page"; name: string; skip: number }
  | { kind: "story"; query: StoryQuery }
  | { kind: "point"; location: Location | null }
  | { kind: "go"; location: Location; keepsFocus: boolean }
  | { kind: "copy"; form: "text" | "latex" };
