// The links under a hover.
import * as vscode from "vscode";
import { type Hover, HoverRequest } from "vscode-languageclient/node";
import { copyTerm } from "./explorer/copy";
import type { Target } from "./protocol";
import { commandLink, complain, gaveUp, type Server, toTarget } from "./server";

const LINKED = ["cau.exploreTrail", "cau.copyWithTrails"];

export function linkHovers(server: Server): vscode.Disposable {
  // It asks by itself, since the library would drop `hasTrail`.
  server.middleware.provideHover = async (document, position, token) => {
    const { client } = server;
    if (!client) return undefined;
    const params = client.code2ProtocolConverter.asTextDocumentPositionParams(document, position);
    const answer: (Hover & { hasTrail?: boolean }) | null = await client
      .sendRequest(HoverRequest.type, params, token)
      .catch((error: unknown) => (gaveUp(error) ? null : Promise.reject(error as Error)));
    const hover = client.protocol2CodeConverter.asHover(answer);
    if (hover?.range && answer?.hasTrail) {
      const target = toTarget(document.uri, hover.range);
      const explore = commandLink("Explore trail", "cau.exploreTrail", target, true);
      const copy = commandLink("Copy with trails", "cau.copyWithTrails", target);
      const links = new vscode.MarkdownString(`${explore} · ${copy}`);
      links.isTrusted = { enabledCommands: LINKED };
      hover.contents.push(links);
    }
    return hover;
  };
  return vscode.commands.registerCommand("cau.copyWithTrails", (target: Target) =>
    copyTerm(server, { ...target, cursor: true }, "text").catch(complain),
  );
}
