// Expands `\lambda` on Tab, and tells the server when the cursor leaves a line.
import * as vscode from "vscode";
import type { Server } from "./server";

const SHORTEST_START = 3; // of a name that is not written out

export function assistTyping(server: Server): vscode.Disposable {
  let symbols = new Map<string, string>();
  let canExpand = false;
  let lastLine = "";

  /** The name after a backslash that ends at the cursor. */
  function started(document: vscode.TextDocument, { isEmpty, active }: vscode.Selection): string | undefined {
    const before = document.lineAt(active.line).text.slice(Math.max(active.character - 20, 0), active.character);
    return isEmpty ? /\\(\w*)$/.exec(before)?.[1] : undefined;
  }

  async function expand(): Promise<unknown> {
    const editor = vscode.window.activeTextEditor;
    const edits = editor?.selections.flatMap((selection) => {
      const name = started(editor.document, selection) ?? "";
      const whole =
        symbols.has(name) || name.length < SHORTEST_START
          ? name
          : [...symbols.keys()].find((each) => each.startsWith(name));
      const symbol = symbols.get(whole ?? "");
      return symbol
        ? [{ symbol, range: new vscode.Range(selection.active.translate(0, -name.length - 1), selection.active) }]
        : [];
    });
    if (!editor || !edits?.length) return vscode.commands.executeCommand("tab");
    const written = edits.map(({ range }) => editor.document.getText(range));
    // An edit is refused if the next key comes first.
    for (
      let tries = 0;
      tries < 10 && edits.every(({ range }, i) => editor.document.getText(range) === written[i]);
      tries++
    ) {
      if (await editor.edit((builder) => edits.forEach(({ range, symbol }) => builder.replace(range, symbol)))) return;
    }
  }

  function noteCursor(editor = vscode.window.activeTextEditor): void {
    const isOurs = editor?.document.languageId === "cau";
    // From the backslash on, since the context takes a moment to reach the keys.
    if (canExpand !== (isOurs && started(editor.document, editor.selection) !== undefined)) {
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
  }

  return vscode.Disposable.from(
    server.onDidChange(learn),
    vscode.window.onDidChangeTextEditorSelection(() => noteCursor()),
    vscode.window.onDidChangeActiveTextEditor(() => noteCursor()),
    vscode.commands.registerCommand("cau.expandAbbreviation", expand),
  );
}
