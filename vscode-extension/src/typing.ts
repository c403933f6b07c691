// Expands `\lambda` on Tab, and tells the server when the cursor leaves a line.
import * as vscode from "vscode";
import type { Server } from "./server";

export function assistTyping(server: Server): vscode.Disposable {
  let symbols = new Map<string, string>();
  let canExpand = false;
  let lastLine = "";

  function expansions({ document, selections }: vscode.TextEditor): vscode.TextEdit[] {
    return selections.flatMap(({ isEmpty, active }) => {
      const { text } = document.lineAt(active.line);
      const name = /\\(\w+)$/.exec(text.slice(Math.max(active.character - 20, 0), active.character))?.[1] ?? "";
      const symbol = isEmpty && symbols.get(name);
      return symbol
        ? [new vscode.TextEdit(new vscode.Range(active.translate(0, -name.length - 1), active), symbol)]
        : [];
    });
  }

  function noteCursor(editor = vscode.window.activeTextEditor): void {
    const isOurs = editor?.document.languageId === "cau";
    if (canExpand !== (isOurs && expansions(editor).length > 0)) {
      canExpand = !canExpand;
      void vscode.commands.executeCommand("setContext", "cau.canExpand", canExpand);
    }
    if (!isOurs || !server.client?.isRunning()) return;
    const place = { uri: editor.document.uri.toString(), line: editor.selection.active.line };
    if (lastLine !== (lastLine = JSON.stringify(place))) void server.client.sendNotification("cau/cursor", place);
  }

  async function learn(): Promise<void> {
    if (symbols.size || server.phase !== "running") return;
    const table = await server.request<Record<string, string>>("cau/abbreviations").catch(() => ({}));
    symbols = new Map(Object.entries(table));
    noteCursor();
  }

  return vscode.Disposable.from(
    server.onDidChange(learn),
    vscode.window.onDidChangeTextEditorSelection(() => noteCursor()),
    vscode.window.onDidChangeActiveTextEditor(() => noteCursor()),
    vscode.commands.registerTextEditorCommand("cau.expandAbbreviation", (editor, edit) => {
      for (const { range, newText } of expansions(editor)) edit.replace(range, newText);
    }),
  );
}
