import * as vscode from "vscode";
import { offerCommands } from "./commands";
import { offerDebugger } from "./debugger/launch";
import { offerExplorer } from "./explorer/panel";
import { linkHovers } from "./hover";
import { offerPrelude } from "./prelude";
import { showProgressInNotifications } from "./progress";
import { InlineResults } from "./results";
import { Server } from "./server";
import { showStatus } from "./status";
import { showStrategy } from "./strategy";
import { Assertions } from "./testing";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context.extensionPath));
  showProgressInNotifications(server);
  const results = new InlineResults(server);
  context.subscriptions.push(
    server,
    results,
    linkHovers(server),
    offerCommands(server, results),
    offerPrelude(server),
    new Assertions(server),
    showStatus(server),
    showStrategy(server),
    offerExplorer(server, context.extensionUri),
    offerDebugger(server),
    vscode.commands.registerCommand("cau.restart", () => server.restart()),
    vscode.commands.registerCommand("cau.openTour", () => openTour(context)),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("cau.python")) void server.restart();
      else if (change.affectsConfiguration("cau")) void server.sendSettings();
    }),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** A copy, so that it can be edited freely. */
async function openTour(context: vscode.ExtensionContext): Promise<void> {
  const bytes = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(context.extensionUri, "bundled", "tour.cau"));
  const content = Buffer.from(bytes).toString();
  await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: "cau", content }));
}
