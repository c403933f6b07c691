// The shapes that the server sends beyond standard LSP. docs/protocol.md describes them.
import type { Location, Range } from "vscode-languageclient/node";

export const PRELUDE_SCHEME = "cau-prelude";

export interface Target {
  uri: string;
  range: Range;
}

/** Names a subterm until it, or something that it depends on, changes. */
export type Anchor = Record<string, unknown>;

export interface Result {
  status: string;
  value: string | null;
  trail: string | null;
  normal: string | null;
  truncated: string[];
  message: string | null;
  note: string | null;
  range: Range;
  evaluations: number;
  summary: string;
  anchor: Anchor;
}

export interface Assertion {
  label: string;
  range: Range;
}

export interface DocumentState {
  uri: string;
  version: number;
  stamp: number;
  waiting: number;
}

export interface TrailView {
  opened: Record<string, boolean>;
  skipped: Record<string, number>;
  root: string | null;
}

export interface TrailPage {
  title: string;
  range: Range;
  isItem: boolean;
  summary: string;
  message: string | null;
  total: number;
  position: number;
  term: string;
  redex: Location | null;
  svg: string;
  origins: Location[];
  text: string | null;
  isCut: boolean;
}

export type TrailAnswer = TrailPage | { problem: string };

export type Motion = "into" | "over" | "out" | "onward" | "back" | "rewind";

export interface Stop {
  reason: string;
  message: string | null;
}

export interface Stack {
  frames: (Location & { title: string })[];
  total: number;
}

export interface Variable {
  name: string;
  text: string;
  parts: Variable[];
}
