// The status bar's item for the strategy at the cursor.
import * as vscode from "vscode";
import { PRELUDE_SCHEME } from "./protocol";
import { activeTarget, complain, type Server } from "./server";

const STRATEGIES = [
  { strategy: "value", label: "by value", detail: "An argument is evaluated before the call." },
  { strategy: "name", label: "by name", detail: "An argument is evaluated each time it is used." },
  { strategy: "need", label: "by need", detail: "As by name, but an argument's work is done once." },
  { strategy: "normal", label: "normal order", detail: "The leftmost, outermost redex first, under lambdas too." },
];

export function showStrategy(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("cau.strategy", vscode.StatusBarAlignment.Right, 99.9);
  item.name = "CAU Strategy";
  item.command = "cau.chooseStrategy";
  item.tooltip = "The strategy at the cursor. Click to change it.";

  function atCursor() {
    const target = activeTarget();
    const state = server.documents.find(({ uri }) => uri === target?.uri);
    if (!target || !state || target.uri.startsWith(PRELUDE_SCHEME)) return undefined;
    const [, holding] = state.strategies.filter(([line]) => line <= target.range.start.line).at(-1) ?? [0, "value"];
    return STRATEGIES.find(({ strategy }) => strategy === holding);
  }

  function update(): void {
    item.text = atCursor()?.label ?? "";
    if (item.text) item.show();
    else item.hide();
  }

  async function choose(): Promise<void> {
    const [target, now] = [activeTarget(), atCursor()];
    const choices = STRATEGIES.map((each) => ({ ...each, description: each === now ? "now" : undefined }));
    const placeHolder = "Change the #strategy line that holds here, or add one at the top";
    const chosen = target && (await vscode.window.showQuickPick(choices, { placeHolder }));
    if (!chosen) return;
    const given = { ...target, strategy: chosen.strategy };
    await server
      .request("workspace/executeCommand", { command: "cau.setStrategy", arguments: [given] })
      .catch(complain);
  }

  return vscode.Disposable.from(
    item,
    server.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.window.onDidChangeTextEditorSelection(update),
    vscode.commands.registerCommand("cau.chooseStrategy", choose),
  );
}
