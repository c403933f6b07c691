// Assertions in the Testing view.
import * as vscode from "vscode";
import type { Assertion, Result } from "./protocol";
import { gaveUp, messageOf, type Server, toRange, toTarget } from "./server";

const MOST_FILES = 200;

export class Assertions implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("cau", "CAU assertions");
  private readonly versions = new Map<string, number>();
  private readonly subscriptions: vscode.Disposable[];

  constructor(private readonly server: Server) {
    const { controller } = this;
    controller.resolveHandler = controller.refreshHandler = () => this.discover();
    controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, (request, token) => this.run(request, token));
    const watcher = vscode.workspace.createFileSystemWatcher("**/*.cau", true, true);
    this.subscriptions = [
      controller,
      watcher,
      watcher.onDidDelete((uri) => controller.items.delete(uri.toString())),
      vscode.workspace.onDidCloseTextDocument(({ uri, isUntitled }) => {
        this.versions.delete(uri.toString());
        if (isUntitled) controller.items.delete(uri.toString());
      }),
      server.onDidChange(() => {
        for (const { uri, version } of server.documents) {
          if (this.versions.get(uri) !== version) this.list(vscode.Uri.parse(uri)).catch(() => undefined);
          this.versions.set(uri, version);
        }
      }),
    ];
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  /** Opening a document, unseen, makes the server report it. */
  private async discover(): Promise<void> {
    for (const uri of await vscode.workspace.findFiles("**/*.cau", "**/{node_modules,.*}/**", MOST_FILES)) {
      const text = Buffer.from(await vscode.workspace.fs.readFile(uri)).toString();
      if (text.replaceAll("\0", "").includes("assert")) await this.open(uri).catch(() => undefined);
    }
  }

  private async open(uri: vscode.Uri): Promise<vscode.TestItem[]> {
    await vscode.workspace.openTextDocument(uri);
    return this.list(uri);
  }

  private async list(uri: vscode.Uri): Promise<vscode.TestItem[]> {
    const { controller } = this;
    const id = uri.toString();
    const assertions = await this.server.request<Assertion[]>("cau/assertions", { uri: id });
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
      for (const chosen of request.include ?? [...this.controller.items].map(([, file]) => file)) {
        if (!chosen.uri || request.exclude?.includes(chosen)) continue;
        for (const test of await this.open(chosen.uri)) {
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
