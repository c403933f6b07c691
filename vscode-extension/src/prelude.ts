// Shows the prelude as a document that cannot be changed or saved.
import * as vscode from "vscode";
import { PRELUDE_SCHEME } from "./protocol";
import type { Server } from "./server";

export function offerPrelude(server: Server): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(PRELUDE_SCHEME, {
    provideTextDocumentContent: async () => (await server.request<{ text: string }>("cau/prelude")).text,
  });
}
