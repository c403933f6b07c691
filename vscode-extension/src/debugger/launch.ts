// Makes F5 work without a launch.json.
import * as path from "node:path";
import * as vscode from "vscode";
import { activeTarget, type Server, toTarget } from "../server";
import { Adapter } from "./adapter";
import { PointedAt } from "./hover";

export function offerDebugger(server: Server): vscode.Disposable {
  const pointedAt = new PointedAt();
  return vscode.Disposable.from(
    vscode.languages.registerEvaluatableExpressionProvider("cau", pointedAt),
    vscode.debug.registerDebugConfigurationProvider("cau", {
      resolveDebugConfiguration: (_folder, given) => ({
        ...(given.noDebug ? { internalConsoleOptions: "openOnSessionStart" } : {}), // the result is shown only there
        ...given,
        type: "cau",
        request: "launch",
        name: given.name || "CAU",
      }),
      async resolveDebugConfigurationWithSubstitutedVariables(folder, given) {
        const { program, line } = given as { program?: string; line?: number };
        let target = activeTarget();
        if (program) {
          const document = await vscode.workspace.openTextDocument(path.resolve(folder?.uri.fsPath ?? "", program));
          const row = Math.max(line ?? document.lineCount, 1) - 1;
          target = toTarget(document.uri, new vscode.Range(row, 0, row, 0));
        }
        if (target) return { target, ...given }; // a restart keeps its statement
        void vscode.window.showErrorMessage("Open a .cau file, and put the cursor on a statement.");
        return undefined;
      },
    }),
    // VS Code opens its view only at a breakpoint, and a run starts at its first rule.
    vscode.debug.onDidStartDebugSession(
      ({ type, configuration }) =>
        type === "cau" && !configuration.noDebug && vscode.commands.executeCommand("workbench.view.debug"),
    ),
    vscode.debug.registerDebugAdapterDescriptorFactory("cau", {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterInlineImplementation(new Adapter(server, pointedAt)),
    }),
  );
}
