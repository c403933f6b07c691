// Assertions in the Testing view.
import * as vscode from "vscode";
import type { Assertion, Result } from "./protocol";
import { gaveUp, messageOf, type Server, toRange, toTarget } from "./server";

const MOST_FILES = 200;
const IGNORED = "**/{node_modules,.*}/**";
const SETTLING_MILLISECONDS = 300;

export class Assertions implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("cau", "CAU assertions");
  private readonly versions = new Map<string, number>();
  private readonly subscriptions: vscode.Disposable[];
  private searchesFolders = false; // unopened files are left alone until someone looks at the tests
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly server: Server) {
    const { controller } = this;
    controller.resolveHandler = controller.refreshHandler = () => this.discover();
    controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, (request, token) => this.run(request, token));
    // When a folder comes or goes, the event names the folder alone.
    const watcher = vscode.workspace.createFileSystemWatcher("**/*");
    let { phase } = server;
    this.subscriptions = [
      controller,
      watcher,
      watcher.onDidCreate(async (uri) => (isCau(uri) || (await isSearchedFolder(uri))) && this.refreshSoon()),
      watcher.onDidChange(
        (uri) => isCau(uri) && !documents().some((each) => holds(uri, each.uri)) && this.refreshSoon(),
      ),
      watcher.onDidDelete((uri) => {
        const known = [...this.files(), ...documents()];
        if (known.some((each) => each.uri && holds(uri, each.uri))) this.refreshSoon();
      }),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.refreshSoon()),
      vscode.window.tabGroups.onDidChangeTabs(({ closed }) => closed.length && this.refresh(false)),
      vscode.workspace.onDidCloseTextDocument(({ uri, isUntitled }) => {
        this.versions.delete(uri.toString());
        if (isUntitled) controller.items.delete(uri.toString());
      }),
      server.onDidChange(() => {
        if (server.phase === "running" && phase !== "running") this.refreshSoon();
        phase = server.phase;
        for (const { uri, version } of server.documents) {
          if (this.versions.get(uri) !== version) this.list(vscode.Uri.parse(uri)).catch(() => undefined);
          this.versions.set(uri, version);
        }
      }),
    ];
  }

  dispose(): void {
    clearTimeout(this.timer);
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private files(): vscode.TestItem[] {
    return [...this.controller.items].map(([, file]) => file);
  }

  private refreshSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.refresh(this.searchesFolders), SETTLING_MILLISECONDS);
  }

  private refresh(searches: boolean): void {
    (searches ? this.discover() : this.forgetMissing()).catch((error) => this.server.log.error(messageOf(error)));
  }

  /** A document that was opened unseen outlives its file, and an import would still find it. */
  private async forgetMissing(): Promise<void> {
    for (const { id, uri } of this.files()) {
      if (uri && (await isMissing(uri))) this.controller.items.delete(id);
    }
    for (const document of documents()) {
      await this.server.withhold(document, (await isMissing(document.uri)) && !hasTab(document.uri));
    }
  }

  /** Opening a document, unseen, makes the server report it. */
  private async discover(): Promise<void> {
    this.searchesFolders = true;
    await this.forgetMissing();
    for (const uri of await vscode.workspace.findFiles("**/*.cau", IGNORED, MOST_FILES)) {
      try {
        const text = Buffer.from(await vscode.workspace.fs.readFile(uri)).toString();
        const isListed = this.controller.items.get(uri.toString()) !== undefined;
        if (isListed || text.replaceAll("\0", "").includes("assert")) await this.open(uri);
      } catch (error) {
        this.server.log.warn(`The assertions of ${uri.fsPath} are not listed: ${messageOf(error)}`);
      }
    }
  }

  private async open(uri: vscode.Uri): Promise<vscode.TestItem[]> {
    if (!(await isMissing(uri))) await vscode.workspace.openTextDocument(uri);
    return this.list(uri);
  }

  private async list(uri: vscode.Uri): Promise<vscode.TestItem[]> {
    const { controller } = this;
    const id = uri.toString();
    const assertions = (await isMissing(uri))
      ? []
      : await this.server.request<Assertion[]>("cau/assertions", { uri: id });
    const file = controller.items.get(id) ?? controller.createTestItem(id, vscode.workspace.asRelativePath(uri), uri);
    const repeats = new Map<string, number>();
    const tests = assertions.map(({ label, range }) => {
      repeats.set(label, (repeats.get(label) ?? 0) + 1);
      const name = `${repeats.get(label)}:${label}`;
      const test = file.children.get(name) ?? controller.createTestItem(name, label, uri);
      test.range = toRange(range);
      test.sortText = String(range.start.line).padStart(8, "0");
      return test;
    });
    file.children.replace(tests);
    if (tests.length) controller.items.add(file);
    else controller.items.delete(id);
    return tests;
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    try {
      await (request.include ? this.forgetMissing() : this.discover());
      for (const chosen of request.include ?? this.files()) {
        if (!chosen.uri || request.exclude?.includes(chosen)) continue;
        const tests = await this.open(chosen.uri).catch((error) => {
          run.errored(chosen, new vscode.TestMessage(messageOf(error)));
          return [];
        });
        for (const test of tests) {
          const isWanted = (!chosen.parent || chosen === test) && !request.exclude?.includes(test);
          if (isWanted && !token.isCancellationRequested) await this.runOne(run, test, token);
        }
      }
    } finally {
      run.end();
    }
  }

  private async runOne(run: vscode.TestRun, test: vscode.TestItem, token: vscode.CancellationToken): Promise<void> {
    if (!test.uri || !test.range) return;
    run.started(test);
    const explain = (text: string) => new vscode.TestMessage(text);
    try {
      const params = { command: "cau.evaluate", arguments: [toTarget(test.uri, test.range)] };
      const [result] = await this.server.request<Result[]>("workspace/executeCommand", params, token);
      if (!result) run.skipped(test);
      else if (result.status === "value") run.passed(test);
      else if (result.status === "assertion") run.failed(test, explain(result.message ?? ""));
      else run.errored(test, explain(result.message ?? ""));
    } catch (error) {
      if (gaveUp(error)) run.skipped(test);
      else run.errored(test, explain(messageOf(error)));
    }
  }
}

function documents(): vscode.TextDocument[] {
  return vscode.workspace.textDocuments.filter(({ languageId }) => languageId === "cau");
}

function isCau(uri: vscode.Uri): boolean {
  return uri.path.endsWith(".cau");
}

function holds(outer: vscode.Uri, inner: vscode.Uri): boolean {
  return `${inner.toString()}/`.startsWith(`${outer.toString()}/`);
}

function hasTab(uri: vscode.Uri): boolean {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  return tabs.some(({ input }) => input instanceof vscode.TabInputText && holds(uri, input.uri));
}

async function typeOf(uri: vscode.Uri): Promise<vscode.FileType | undefined> {
  return vscode.workspace.fs.stat(uri).then(
    ({ type }) => type,
    () => undefined,
  );
}

async function isMissing(uri: vscode.Uri): Promise<boolean> {
  return uri.scheme === "file" && (await typeOf(uri)) === undefined;
}

async function isSearchedFolder(uri: vscode.Uri): Promise<boolean> {
  if (/(^|\/)(node_modules(\/|$)|\.)/.test(vscode.workspace.asRelativePath(uri, false))) return false;
  return Boolean(((await typeOf(uri)) ?? 0) & vscode.FileType.Directory);
}
