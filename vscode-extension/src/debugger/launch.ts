// Makes F5 work without a launch.json.
import * as vscode from "vscode";
import { activeTarget, type Server, toTarget } from "../server";
import { Adapter } from "./adapter";

export function offerDebugger(server: Server): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.debug.registerDebugConfigurationProvider("cau", {
      resolveDebugConfiguration: (_folder, given) => ({
        ...given,
        type: "cau",
        request: "launch",
        name: given.name || "CAU",
      }),
      async resolveDebugConfigurationWithSubstitutedVariables(_folder, given) {
        const { program, line } = given as { program?: string; line?: number };
        let target = activeTarget();
        if (program) {
          const document = await vscode.workspace.openTextDocument(program);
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
      ({ type }) => type === "cau" && vscode.commands.executeCommand("workbench.view.debug"),
    ),
    vscode.debug.registerDebugAdapterDescriptorFactory("cau", {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterInlineImplementation(new Adapter(server)),
    }),
  );
}
