// The trail explorer: asks the server for a page of a history, and links it to the source.
import * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";
import { Highlight } from "../highlight";
import type { StoryAnswer, StoryQuery, Target, TrailAnswer, TrailPage, TrailView } from "../protocol";
import { complain, type Server, toRange } from "../server";
import { copyTerm } from "./copy";
import { html } from "./html";
import { Latest } from "./latest";
import type { ToPage, ToPanel } from "./messages";
import { Subject } from "./subject";

const CURSOR_MILLISECONDS = 150;
const unchanged = (): TrailView => ({ opened: {}, skipped: {}, root: null });

/** Without whatever could hide the current step. */
function following({ opened }: TrailView): TrailView {
  return { ...unchanged(), opened: Object.fromEntries(Object.entries(opened).filter(([, isOpen]) => isOpen)) };
}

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
  private seeks = false;
  private storyQuery: StoryQuery = { opened: [] };
  private readonly trail = new Latest(
    (token) => this.askForTrail(token),
    (answer) => this.show(answer),
  );
  private readonly story = new Latest(
    (token) => this.server.request<StoryAnswer>("cau/story", { ...this.subject?.target, ...this.storyQuery }, token),
    (answer) => this.send({ kind: "story", answer }),
  );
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
      this.trail.cancel();
      this.story.cancel();
      subscriptions.dispose();
      if (server.client?.isRunning()) void server.client.sendNotification("cau/trailClosed", {});
      onClosed();
    });
  }

  explore(subject: Subject, isPinned: boolean): void {
    [this.subject, this.isPinned, this.position, this.view] = [subject, isPinned, null, unchanged()];
    if (!this.panel.visible) this.panel.reveal(undefined, true);
    this.trail.cancel();
    this.story.cancel();
    this.send({ kind: "subject" });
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

  private get query(): object {
    return { ...this.subject?.target, position: this.position, view: this.view, whole: true };
  }

  private askForTrail(token: vscode.CancellationToken): Promise<TrailAnswer> {
    const seek = this.seeks;
    this.seeks = false;
    this.send({ kind: "busy" });
    return this.server.request<TrailAnswer>("cau/trail", { ...this.query, seek }, token).then((answer) => {
      if (seek && "position" in answer) this.position = answer.position;
      return answer;
    });
  }

  /** The picture comes first, since both are made by one worker. */
  private async refresh(): Promise<void> {
    this.storyQuery = { opened: [] };
    if (this.subject) await this.trail.refresh();
    if (this.subject) await this.story.refresh();
  }

  private show(answer: TrailAnswer): void {
    const { isPinned } = this;
    this.page = "problem" in answer ? undefined : answer;
    this.highlight.mark(this.page?.redex);
    if ("problem" in answer) return this.send({ kind: "problem", problem: answer.problem, isPinned });
    const places = answer.origins.map(
      ({ uri, range }) => `${vscode.Uri.parse(uri).path.split("/").at(-1)}:${range.start.line + 1}`,
    );
    this.send({ kind: "trail", page: answer, places, isPinned });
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
      case "ready":
        return this.refresh();
      case "point":
        return this.highlight.mark(message.location ?? this.page?.redex);
      case "copy":
        return copyTerm(this.server, this.query, message.form);
      case "save":
        return this.save();
      case "story":
        this.storyQuery = message.query;
        return this.story.refresh();
      case "go":
        this.pin(true); // or the panel would follow the cursor there
        await this.go(message.location, message.keepsFocus);
        break;
      case "pin":
        this.pin(!this.isPinned);
        break;
      case "audit":
        [this.seeks, this.view] = [true, following(this.view)];
        break;
      case "position":
        this.position = message.position === this.page?.total ? null : message.position;
        if (!message.keepsView) this.view = following(this.view);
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
    await this.trail.refresh();
  }

  private async go(location: Location, preserveFocus: boolean): Promise<void> {
    const beside = vscode.window.visibleTextEditors.find(({ document }) => document.languageId === "cau");
    const viewColumn = beside?.viewColumn ?? vscode.ViewColumn.One;
    const options = { selection: toRange(location.range), viewColumn, preserveFocus };
    await vscode.window.showTextDocument(vscode.Uri.parse(location.uri), options);
  }

  private async save(): Promise<void> {
    const [svg, source] = [this.page?.svg, this.subject?.document];
    const defaultUri = source && !source.isUntitled ? vscode.Uri.joinPath(source.uri, "..", "trail.svg") : undefined;
    const uri = svg && (await vscode.window.showSaveDialog({ defaultUri, filters: { SVG: ["svg"] } }));
    if (uri) await vscode.workspace.fs.writeFile(uri, Buffer.from(`${svg}\n`));
  }
}
