import * as vscode from "vscode";
import { commandLink, type Server, toTarget } from "./server";

export function linkHovers(server: Server): void {
  server.middleware.provideHover = async (document, position, token, next) => {
    const hover = await next(document, position, token);
    if (hover?.range) {
      const link = new vscode.MarkdownString(
        commandLink("Explore trail", "cau.exploreTrail", toTarget(document.uri, hover.range), true),
      );
      link.isTrusted = { enabledCommands: ["cau.exploreTrail"] };
      hover.contents.push(link);
    }
    return hover;
  };
}
