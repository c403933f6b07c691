import * as vscode from "vscode";
import { offerCommands } from "./commands";
import { offerDebugger } from "./debugger/launch";
import { offerExamples } from "./examples";
import { offerExplorer } from "./explorer/panel";
import { linkHovers } from "./hover";
import { offerPrelude } from "./prelude";
import { showProgressInNotifications } from "./progress";
import { InlineResults } from "./results";
import { Server } from "./server";
import { showStatus } from "./status";
import { showStrategy } from "./strategy";
import { Assertions } from "./testing";
import { assistTyping } from "./typing";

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
    offerExamples(context.extensionUri),
    assistTyping(server),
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
