import * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";
import { toRange } from "./server";

/** Marks one range of source, in whichever editors show it. */
export class Highlight implements vscode.Disposable {
  private readonly style = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.findMatchHighlightBackground"),
    outline: "1px solid",
    outlineColor: new vscode.ThemeColor("focusBorder"),
    borderRadius: "2px",
  });
  private readonly subscription = vscode.window.onDidChangeVisibleTextEditors(() => this.mark(this.location));
  private location: Location | null | undefined;

  mark(location: Location | null | undefined): void {
    this.location = location;
    const uri = location && vscode.Uri.parse(location.uri).toString();
    for (const editor of vscode.window.visibleTextEditors) {
      const isThere = location && editor.document.uri.toString() === uri;
      editor.setDecorations(this.style, isThere ? [toRange(location.range)] : []);
    }
  }

  dispose(): void {
    this.subscription.dispose();
    this.style.dispose();
  }
}
