// The trail explorer: asks the server for a page of a history, and links it to the source.
import * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";
import { Highlight } from "../highlight";
import type { Target, TrailAnswer, TrailPage, TrailView } from "../protocol";
import { complain, gaveUp, messageOf, type Server, toRange } from "../server";
import { html } from "./html";
import type { ToPage, ToPanel } from "./messages";
import { Subject } from "./subject";

const CURSOR_MILLISECONDS = 150;
const unchanged = (): TrailView => ({ opened: {}, skipped: {}, root: null });

export function offerExplorer(server: Server, home: vscode.Uri): vscode.Disposable {
  let explorer: Explorer | undefined;
  // Menus pass a URI, where a lens or a hover passes a target.
  return vscode.commands.registerCommand(
    "cau.exploreTrail",
    async (target?: Target | vscode.Uri, isHover?: boolean) => {
      const editor = vscode.window.activeTextEditor;
      const given = target && "range" in target ? await Subject.of(target, isHover === true) : undefined;
      const subject = given ?? (editor && new Subject(editor.document, editor.selection, true));
      if (!subject) return;
      explorer ??= new Explorer(server, home, () => (explorer = undefined));
      explorer.explore(subject, given !== undefined);
    },
  );
}

class Explorer {
  private readonly panel: vscode.WebviewPanel;
  private readonly highlight = new Highlight();
  private subject: Subject | undefined;
  private isPinned = false;
  private position: number | null = null; // null is the end, however far that is
  private view = unchanged();
  private page: TrailPage | undefined;
  private asking: vscode.CancellationTokenSource | undefined;
  private isStale = false;
  private stamp: number | undefined;
  private cursorTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly server: Server,
    home: vscode.Uri,
    onClosed: () => void,
  ) {
    const where = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const options = { enableScripts: true, localResourceRoots: [vscode.Uri.joinPath(home, "dist")] };
    this.panel = vscode.window.createWebviewPanel("cau.trail", "Trail", where, options);
    this.panel.webview.html = html(this.panel.webview, home);
    const subscriptions = vscode.Disposable.from(
      this.highlight,
      this.panel.webview.onDidReceiveMessage((message: ToPanel) => this.receive(message).catch(complain)),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.followCursor(textEditor)),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document !== this.subject?.document || !contentChanges.length) return;
        this.subject.follow(contentChanges);
        this.send({ kind: "busy" });
      }),
      server.onDidChange(() => {
        const stamp = server.documents.find(({ uri }) => uri === this.subject?.target.uri)?.stamp;
        if (stamp !== this.stamp) void this.refresh();
        this.stamp = stamp;
      }),
    );
    this.panel.onDidDispose(() => {
      clearTimeout(this.cursorTimer);
      this.subject = undefined;
      this.asking?.cancel();
      subscriptions.dispose();
      if (server.client?.isRunning()) void server.client.sendNotification("cau/trailClosed", {});
      onClosed();
    });
  }

  explore(subject: Subject, isPinned: boolean): void {
    [this.subject, this.isPinned, this.position, this.view] = [subject, isPinned, null, unchanged()];
    if (!this.panel.visible) this.panel.reveal(undefined, true);
    this.asking?.cancel();
    void this.refresh();
  }

  private followCursor(editor: vscode.TextEditor): void {
    clearTimeout(this.cursorTimer);
    if (this.isPinned || !this.panel.visible || editor.document.languageId !== "cau") return;
    const follow = () => this.isPinned || this.explore(new Subject(editor.document, editor.selection, true), false);
    this.cursorTimer = setTimeout(follow, CURSOR_MILLISECONDS);
  }

  private send(message: ToPage): void {
    if (this.subject) void this.panel.webview.postMessage(message);
  }

  private ask(more: object, token?: vscode.CancellationToken): Promise<TrailAnswer> {
    const params = { ...this.subject?.target, position: this.position, view: this.view, ...more };
    return this.server.request<TrailAnswer>("cau/trail", params, token);
  }

  /** One request at a time. What changes meanwhile is asked for next. */
  private async refresh(): Promise<void> {
    this.isStale = true;
    while (this.isStale && !this.asking && this.subject) {
      this.isStale = false;
      const { token } = (this.asking = new vscode.CancellationTokenSource());
      this.send({ kind: "busy" });
      const answer = await this.ask({}, token).catch((error) => (gaveUp(error) ? null : { problem: messageOf(error) }));
      this.asking = undefined;
      if (answer && !token.isCancellationRequested) this.show(answer);
    }
  }

  private show(answer: TrailAnswer): void {
    const { isPinned } = this;
    this.page = "problem" in answer ? undefined : answer;
    this.highlight.mark(this.page?.redex);
    if ("problem" in answer) return this.send({ kind: "problem", problem: answer.problem, isPinned });
    const places = answer.origins.map(
      ({ uri, range }) => `${vscode.Uri.parse(uri).path.split("/").at(-1)}:${range.start.line + 1}`,
    );
    this.send({ kind: "trail", page: answer, places, isPinned, isZoomed: this.view.root !== null });
  }

  private pin(isPinned: boolean): void {
    if (isPinned && !this.isPinned && this.subject && this.page) {
      const range = toRange(this.page.range);
      const kept = this.page.isItem ? range.with({ end: range.start }) : range;
      this.subject = new Subject(this.subject.document, kept, false);
    }
    this.isPinned = isPinned;
  }

  private async receive(message: ToPanel): Promise<void> {
    switch (message.kind) {
      case "point":
        return this.highlight.mark(message.origin === null ? this.page?.redex : this.page?.origins[message.origin]);
      case "copy":
        return this.copy(message.form);
      case "save":
        return this.save();
      case "go":
        this.pin(true); // or the panel would follow the cursor to that redex
        await this.go(this.page?.origins[message.origin]);
        break;
      case "pin":
        this.pin(!this.isPinned);
        break;
      case "position":
        this.position = message.position === this.page?.total ? null : message.position;
        break;
      case "open":
      case "fold":
        this.view.opened[message.name] = message.kind === "open";
        break;
      case "page":
        this.view.skipped[message.name] = message.skip;
        break;
      case "zoom":
        this.view.root = message.name;
    }
    await this.refresh();
  }

  private async go(location: Location | undefined): Promise<void> {
    if (!location) return;
    const beside = vscode.window.visibleTextEditors.find(({ document }) => document.languageId === "cau");
    const viewColumn = beside?.viewColumn ?? vscode.ViewColumn.One;
    const options = { selection: toRange(location.range), viewColumn };
    await vscode.window.showTextDocument(vscode.Uri.parse(location.uri), options);
  }

  private async copy(form: "text" | "latex"): Promise<void> {
    const answer = await this.ask({ form });
    if ("problem" in answer) throw new Error(answer.problem);
    await vscode.env.clipboard.writeText(answer.text ?? "");
    if (answer.isCut) void vscode.window.showWarningMessage("The copy is cut at the output limit, cau.maxOutput.");
    else vscode.window.setStatusBarMessage("The term and its trails are copied.", 4000);
  }

  private async save(): Promise<void> {
    const [svg, source] = [this.page?.svg, this.subject?.document];
    const defaultUri = source && !source.isUntitled ? vscode.Uri.joinPath(source.uri, "..", "trail.svg") : undefined;
    const uri = svg && (await vscode.window.showSaveDialog({ defaultUri, filters: { SVG: ["svg"] } }));
    if (uri) await vscode.workspace.fs.writeFile(uri, Buffer.from(`${svg}\n`));
  }
}
