// The server's commands. They exist while it is stopped too, and then say why it is.
import * as vscode from "vscode";
import type { Target } from "./protocol";
import type { InlineResults } from "./results";
import { activeTarget, complain, type Server } from "./server";

const REWRITES = ["insertResult", "assert", "replaceWithNormalForm", "reduceOneStep", "toUnicode", "toAscii"];
const ELSEWHERE = ["cau.compare"]; // it opens the explorer

export function offerCommands(server: Server, results: InlineResults): vscode.Disposable {
  const registered = new Map<string, vscode.Disposable>();

  function execute(command: string, target = activeTarget()): unknown {
    if (!target) return complain("Open a .cau file first.");
    if (command === "cau.evaluate") return results.evaluate(target);
    return server.request("workspace/executeCommand", { command, arguments: [target] }).catch(complain);
  }

  function offer(commands: string[] = []): void {
    for (const command of commands.filter((each) => !registered.has(each) && !ELSEWHERE.includes(each))) {
      registered.set(
        command,
        vscode.commands.registerCommand(command, (target?: Target) => execute(command, target)),
      );
    }
  }

  offer(["evaluate", ...REWRITES].map((name) => `cau.${name}`));
  return vscode.Disposable.from(
    server.onDidChange(() => offer(server.client?.initializeResult?.capabilities.executeCommandProvider?.commands)),
    { dispose: () => void vscode.Disposable.from(...registered.values()).dispose() },
  );
}
