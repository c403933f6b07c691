import * as vscode from "vscode";
import type { TrailAnswer } from "../protocol";
import type { Server } from "../server";

/** `query` is one of `cau/trail`. */
export async function copyTerm(server: Server, query: object, form: "text" | "latex"): Promise<void> {
  const answer = await server.request<TrailAnswer>("cau/trail", { ...query, form });
  if ("problem" in answer) throw new Error(answer.problem);
  await vscode.env.clipboard.writeText(answer.text ?? "");
  if (answer.isCut) void vscode.window.showWarningMessage("The copy is cut at the output limit, cau.maxOutput.");
  else vscode.window.setStatusBarMessage("The term and its trails are copied.", 4000);
}
