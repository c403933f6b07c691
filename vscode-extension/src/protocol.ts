// The shapes that the server sends beyond standard LSP. docs/protocol.md describes them.
import type { Range } from "vscode-languageclient/node";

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
