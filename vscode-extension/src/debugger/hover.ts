// While the debugger is paused, VS Code asks it about a piece of text. Ours needs the place too.
import * as vscode from "vscode";
import type { Target } from "../protocol";
import { toTarget } from "../server";

export class PointedAt implements vscode.EvaluatableExpressionProvider {
  target: Target | undefined;

  provideEvaluatableExpression(document: vscode.TextDocument, position: vscode.Position) {
    const range = document.getWordRangeAtPosition(position) ?? new vscode.Range(position, position.translate(0, 1));
    this.target = toTarget(document.uri, new vscode.Range(position, position));
    return new vscode.EvaluatableExpression(range, document.getText(range).trim() || "this");
  }
}
