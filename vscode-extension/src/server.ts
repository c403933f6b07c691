// Starts, restarts and talks to the language server.
import * as path from "node:path";
import * as vscode from "vscode";
import { LanguageClient, type Middleware, type Range, State } from "vscode-languageclient/node";
import type { DocumentState, Target } from "./protocol";
import { candidates, findPython } from "./python";

// Isolated and without site packages: neither the workspace nor the environment adds a module.
const START = "import sys; sys.path.append(sys.argv.pop()); from cau_server.main import main; main()";
const GAVE_UP = [-32800, -32801]; // the request was cancelled, or its document changed

export type Phase = "starting" | "running" | "stopped";

export class Server implements vscode.Disposable {
  readonly middleware: Middleware = {};
  readonly log = vscode.window.createOutputChannel("CAU", { log: true });
  client: LanguageClient | undefined;
  phase: Phase = "stopped";
  documents: DocumentState[] = [];
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when the phase changes, and when a document has new text or new results. */
  readonly onDidChange = this.changed.event;
  private started: Promise<void> = Promise.resolve();

  constructor(private readonly home: string) {}

  restart(): Promise<void> {
    this.started = this.started
      .then(() => this.stop())
      .then(() => this.start())
      .catch((error) => {
        this.log.error(String(error));
        this.enter("stopped");
      });
    return this.started;
  }

  async stop(): Promise<void> {
    await this.client?.dispose().catch(() => undefined);
    this.client = undefined;
  }

  dispose(): void {
    this.changed.dispose();
    this.log.dispose();
  }

  async request<T>(method: string, params: unknown, token?: vscode.CancellationToken): Promise<T> {
    await this.started;
    if (!this.client?.isRunning()) {
      throw new Error("The CAU server is not running. Try “CAU: Restart the Server”.");
    }
    return token ? this.client.sendRequest(method, params, token) : this.client.sendRequest(method, params);
  }

  async sendSettings(): Promise<void> {
    await this.started;
    const settings = { cau: vscode.workspace.getConfiguration("cau") };
    if (this.client?.isRunning()) await this.client.sendNotification("workspace/didChangeConfiguration", { settings });
  }

  private enter(phase: Phase): void {
    this.phase = phase;
    this.documents = [];
    this.changed.fire();
  }

  private async start(): Promise<void> {
    this.enter("starting");
    const python = await this.python();
    if (!python) return this.enter("stopped");
    const args = ["-I", "-S", "-c", START, path.join(this.home, "bundled")];
    const client = new LanguageClient(
      "cau",
      "CAU",
      { command: python, args, options: { cwd: this.home } },
      {
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "cau" })),
        initializationOptions: () => ({ extension: true, cau: vscode.workspace.getConfiguration("cau") }),
        middleware: this.middleware,
        outputChannel: this.log,
      },
    );
    this.client = client;
    client.onDidChangeState(({ newState }) =>
      this.enter(newState === State.Running ? "running" : newState === State.Starting ? "starting" : "stopped"),
    );
    client.onNotification("cau/status", (status: { documents: DocumentState[] }) => {
      this.documents = status.documents;
      this.changed.fire();
    });
    await client.start();
  }

  private async python(): Promise<string | undefined> {
    const folders = vscode.workspace.workspaceFolders?.map((folder) => folder.uri.fsPath) ?? [];
    const { isTrusted } = vscode.workspace;
    let setting = vscode.workspace.getConfiguration("cau").get("python", "").trim();
    if (isTrusted && folders[0] && /^(?!~)[^\\/:]+[\\/]/.test(setting)) {
      setting = path.join(folders[0], setting.replace("${workspaceFolder}", "."));
    }
    const surroundings = { platform: process.platform, env: process.env, distrusted: isTrusted ? [] : folders };
    const python = await findPython(candidates(setting, surroundings), this.home);
    if (!python) {
      const reason = setting ? "The setting cau.python does not name one." : "None was found.";
      const open = `workbench.action.${vscode.env.remoteName ? "openRemoteSettings" : "openSettings"}`;
      void vscode.window
        .showErrorMessage(`CAU needs Python 3.10 or newer. ${reason}`, "Set cau.python")
        .then((choice) => choice && vscode.commands.executeCommand(open, { query: "cau.python" }));
    }
    return python;
  }
}

export function gaveUp(error: unknown): boolean {
  const code = (error as { code?: number } | undefined)?.code;
  return error instanceof vscode.CancellationError || GAVE_UP.includes(code ?? 0);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A notification turns [text](address) into a link, and messages quote the user's code. */
export function linkFreeMessageOf(error: unknown): string {
  return messageOf(error).replaceAll("](", "] (");
}

export function complain(error: unknown): void {
  if (!gaveUp(error)) void vscode.window.showErrorMessage(linkFreeMessageOf(error));
}

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

export function toTarget(uri: vscode.Uri, { start, end }: vscode.Range): Target {
  const plain = ({ line, character }: vscode.Position) => ({ line, character });
  return { uri: uri.toString(), range: { start: plain(start), end: plain(end) } };
}

export function activeTarget(): Target | undefined {
  const editor = vscode.window.activeTextEditor;
  return editor?.document.languageId === "cau" ? toTarget(editor.document.uri, editor.selection) : undefined;
}

export function commandLink(title: string, command: string, ...args: unknown[]): string {
  const query = encodeURIComponent(JSON.stringify(args)).replace(/[()]/g, (c) => `%${c.charCodeAt(0).toString(16)}`);
  return `[${title}](command:${command}?${query})`;
}
