// Starts, restarts and talks to the language server.
import * as path from "node:path";
import * as vscode from "vscode";
import {
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  type DynamicFeature,
  ExecuteCommandRequest,
  LanguageClient,
  type Middleware,
  type Range,
  State,
  type StaticFeature,
} from "vscode-languageclient/node";
import { type DocumentState, PRELUDE_SCHEME, type Target } from "./protocol";
import { candidates, findPython, withoutStubs } from "./python";

// Isolated and without site packages: neither the workspace nor the environment adds a module.
const START = "import sys; sys.path.append(sys.argv.pop()); from cau_server.main import main; main()";
const GAVE_UP = [-32800, -32801]; // the request was cancelled, or its document changed

export type Phase = "starting" | "running" | "stopped";

class NoPython extends Error {}

class Client extends LanguageClient {
  /** The library's commands would come and go with the server, so commands.ts registers them. */
  override registerFeature(feature: StaticFeature | DynamicFeature<unknown>): void {
    if ("registrationType" in feature && feature.registrationType.method === ExecuteCommandRequest.method) return;
    super.registerFeature(feature);
  }
}

export class Server implements vscode.Disposable {
  readonly middleware: Middleware = {};
  readonly log = vscode.window.createOutputChannel("CAU", { log: true });
  client: Client | undefined;
  phase: Phase = "stopped";
  documents: DocumentState[] = [];
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when the phase changes, and when a document has new text or new results. */
  readonly onDidChange = this.changed.event;
  private readonly watcher = vscode.workspace.createFileSystemWatcher("**/*.cau");
  private started: Promise<void> = Promise.resolve();
  private obstacle: NoPython | undefined;
  private withheld = new WeakSet<vscode.TextDocument>();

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
    this.watcher.dispose();
    this.log.dispose();
  }

  async request<T>(method: string, params?: unknown, token?: vscode.CancellationToken): Promise<T> {
    await this.started;
    if (!this.client?.isRunning()) {
      throw this.obstacle ?? new Error("The CAU server is not running. Try “CAU: Restart the Server”.");
    }
    // The library counts its arguments, and would send a missing one as null.
    if (params === undefined) return this.client.sendRequest(method);
    return token ? this.client.sendRequest(method, params, token) : this.client.sendRequest(method, params);
  }

  /** An extension cannot close a document that it has opened, but it can keep it from the server. */
  async withhold(document: vscode.TextDocument, isWithheld: boolean): Promise<void> {
    const { client } = this;
    if (!client?.isRunning() || this.withheld.has(document) === isWithheld) return;
    this.withheld[isWithheld ? "add" : "delete"](document);
    const feature = isWithheld
      ? client.getFeature(DidCloseTextDocumentNotification.method)
      : client.getFeature(DidOpenTextDocumentNotification.method);
    await feature.getProvider(document)?.send(document);
  }

  async sendSettings(): Promise<void> {
    await this.started;
    const settings = { cau: vscode.workspace.getConfiguration("cau") };
    if (this.client?.isRunning()) await this.client.sendNotification("workspace/didChangeConfiguration", { settings });
  }

  private enter(phase: Phase): void {
    this.phase = phase;
    this.documents = [];
    this.withheld = new WeakSet();
    this.changed.fire();
  }

  private async start(): Promise<void> {
    this.enter("starting");
    const python = await this.python();
    if (!python) return this.enter("stopped");
    const args = ["-I", "-S", "-c", START, path.join(this.home, "bundled")];
    const client = new Client(
      "cau",
      "CAU",
      { command: python, args, options: { cwd: this.home } },
      {
        documentSelector: ["file", "untitled", PRELUDE_SCHEME].map((scheme) => ({ scheme, language: "cau" })),
        initializationOptions: () => ({
          extension: true,
          preludeScheme: true,
          showsErrors: true,
          cau: vscode.workspace.getConfiguration("cau"),
        }),
        synchronize: { fileEvents: this.watcher },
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
    const python = await findPython(await withoutStubs(candidates(setting, surroundings), process.platform), this.home);
    const reason = setting ? "The setting cau.python does not name one." : "None was found.";
    this.obstacle = python ? undefined : new NoPython(`CAU needs Python 3.10 or newer. ${reason}`);
    if (this.obstacle) complain(this.obstacle);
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
  if (gaveUp(error)) return;
  const open = `workbench.action.${vscode.env.remoteName ? "openRemoteSettings" : "openSettings"}`;
  const remedies = error instanceof NoPython ? ["Set cau.python", "Search Again"] : [];
  void vscode.window.showErrorMessage(linkFreeMessageOf(error), ...remedies).then((choice) => {
    if (choice === "Set cau.python") void vscode.commands.executeCommand(open, { query: "cau.python" });
    if (choice === "Search Again") void vscode.commands.executeCommand("cau.restart");
  });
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
