import * as vscode from "vscode";
import type { Target } from "../protocol";
import { toRange, toTarget } from "../server";

/** The part of a document that is explored. It is kept as offsets, which follow edits. */
export class Subject {
  private start: number;
  private end: number;

  /** With `isCursor` an empty range means the subterm there, and a function's name its call. */
  constructor(
    readonly document: vscode.TextDocument,
    range: vscode.Range,
    readonly isCursor: boolean,
  ) {
    this.start = document.offsetAt(range.start);
    this.end = document.offsetAt(range.end);
  }

  static async of(target: Target, isCursor: boolean): Promise<Subject> {
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(target.uri));
    return new Subject(document, toRange(target.range), isCursor);
  }

  get target(): Target & { cursor: boolean } {
    const range = new vscode.Range(this.document.positionAt(this.start), this.document.positionAt(this.end));
    return { ...toTarget(this.document.uri, range), cursor: this.isCursor };
  }

  follow(changes: readonly vscode.TextDocumentContentChangeEvent[]): void {
    for (const { rangeOffset: from, rangeLength, text } of changes) {
      const [to, growth] = [from + rangeLength, text.length - rangeLength];
      this.start = to <= this.start ? this.start + growth : Math.min(this.start, from);
      if (from < this.end) this.end = Math.max(this.end + growth, from + text.length);
      this.end = Math.max(this.end, this.start);
    }
  }
}
