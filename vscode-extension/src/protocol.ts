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
  /** The line of each `#strategy`, and what it says. */
  strategies: [number, string][];
}

export interface TrailView {
  opened: Record<string, boolean>;
  skipped: Record<string, number>;
  root: string | null;
}

export interface Picture {
  svg: string;
  origins: Location[];
  isPart: boolean;
}

export interface TrailPage extends Picture {
  title: string;
  range: Range;
  isItem: boolean;
  summary: string;
  message: string | null;
  evidence: string | null;
  standing: string | null;
  total: number;
  position: number;
  term: string;
  redex: Location | null;
  text: string | null;
  isCut: boolean;
  audits: number;
  note: string | null;
}

export type TrailAnswer = TrailPage | { problem: string };

/** A line of a story. Its calls are the rows after it that are deeper. */
export interface StoryRow {
  name: string;
  depth: number;
  kind: string;
  text: string;
  ending: string;
  remark: string;
  steps: number;
  span: [number, number];
  due: number;
  isCut: boolean;
  location: Location | null;
}

export interface Share {
  name: string;
  own: number;
  total: number;
  calls: number;
  caller: string | null;
  location: Location | null;
}

export interface SentencePart {
  text: string;
  isCode: boolean;
  location: Location | null;
  position: number | null;
}

export interface StoryPage {
  rows: StoryRow[];
  shares: Share[] | null;
  findings: SentencePart[][];
  found: { name: string; position: number } | null;
}

export interface StoryQuery {
  opened: string[];
  search?: string;
  after?: number;
  profile?: boolean;
}

export type StoryAnswer = StoryPage | { problem: string };

export interface Comparison {
  title: string;
  rows: { strategy: string; result: string; steps: string; trails: string[]; message: string | null }[];
  verdict: string;
}

export interface EveryOrder {
  answers: { result: string; steps: string; way: string; choices: string[] }[];
  verdict: string;
}

/** `term` has «» around each redex, and `choices` one for each «. */
export interface HandPage extends Picture {
  title: string;
  summary: string;
  term: string;
  choices: string[];
  isNormal: boolean;
}

export type Motion = "into" | "over" | "out" | "onward" | "back" | "rewind";

export interface Breakpoint extends Target {
  condition: string;
  hits: string;
  log: string;
}

export interface Stop {
  reason: string;
  message: string | null;
  output: string[];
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
