// The item in the status bar.
import * as vscode from "vscode";
import type { Server } from "./server";

export function showStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("cau.status", vscode.StatusBarAlignment.Right, 100);
  item.name = "CAU";
  item.command = "cau.showMenu";
  item.tooltip = "Restart the CAU server, or see its log and settings";

  function update(): void {
    const waiting = server.documents.reduce((sum, document) => sum + document.waiting, 0);
    item.text = {
      starting: "$(sync~spin) CAU: starting",
      running: waiting ? `$(sync~spin) CAU: ${waiting} to run` : "$(check) CAU",
      stopped: "$(error) CAU: stopped",
    }[server.phase];
    if (vscode.window.activeTextEditor?.document.languageId === "cau") item.show();
    else item.hide();
  }

  async function showMenu(): Promise<void> {
    const choice = await vscode.window.showQuickPick<vscode.QuickPickItem & { act: () => unknown }>([
      { label: "$(debug-restart) Restart the server", act: () => server.restart() },
      { label: "$(output) Show the log", act: () => server.log.show() },
      {
        label: "$(gear) Open the settings",
        act: () => vscode.commands.executeCommand("workbench.action.openSettings", "@ext:cau.cau"),
      },
    ]);
    await choice?.act();
  }

  update();
  return vscode.Disposable.from(
    item,
    server.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.commands.registerCommand("cau.showMenu", showMenu),
  );
}
