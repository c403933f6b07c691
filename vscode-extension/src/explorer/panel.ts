// The trail explorer: asks the server for a page of a history, and links it to the source.
import * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";
import { Highlight } from "../highlight";
import type {
  Comparison,
  EveryOrder,
  HandPage,
  Picture,
  StoryAnswer,
  StoryQuery,
  Target,
  TrailAnswer,
  TrailPage,
  TrailView,
} from "../protocol";
import { complain, type Server, toRange } from "../server";
import { copyTerm } from "./copy";
import { html } from "./html";
import { Latest } from "./latest";
import type { Mode, ToPage, ToPanel } from "./messages";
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
  const opening = (mode: Mode) => async (target?: Target | vscode.Uri, isHover?: boolean) => {
    const editor = vscode.window.activeTextEditor;
    const given = target && "range" in target ? await Subject.of(target, isHover === true) : undefined;
    const subject = given ?? (editor && new Subject(editor.document, editor.selection, mode === "run"));
    if (!subject) return;
    explorer ??= new Explorer(server, home, () => (explorer = undefined));
    explorer.explore(subject, given !== undefined || mode !== "run", mode);
  };
  return vscode.Disposable.from(
    vscode.commands.registerCommand("cau.exploreTrail", opening("run")),
    vscode.commands.registerCommand("cau.compare", opening("compare")),
    vscode.commands.registerCommand("cau.reduceByHand", opening("hand")),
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
  private picture: Picture | undefined;
  private mode: Mode = "run";
  private hand = { choices: [] as string[], unfold: false };
  private seeks = false;
  private storyQuery: StoryQuery = { opened: [] };
  private readonly main = new Latest(
    (token) => this.ask(token),
    (answer) => this.show(answer),
  );
  private readonly orders = new Latest(
    (token) => this.server.request<EveryOrder>("cau/everyOrder", { ...this.subject?.target, ...this.begun }, token),
    (answer) => this.send({ kind: "orders", answer }),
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
      this.cancel();
      subscriptions.dispose();
      if (server.client?.isRunning()) void server.client.sendNotification("cau/trailClosed", {});
      onClosed();
    });
  }

  explore(subject: Subject, isPinned: boolean, mode = this.mode): void {
    [this.subject, this.isPinned, this.position] = [subject, isPinned, null];
    this.hand.choices = [];
    if (!this.panel.visible) this.panel.reveal(undefined, true);
    this.send({ kind: "subject" });
    void this.enter(mode);
  }

  private enter(mode: Mode): Promise<void> {
    this.cancel();
    [this.mode, this.view] = [mode, unchanged()];
    this.send({ kind: "mode", mode });
    return this.refresh();
  }

  private cancel(): void {
    for (const requests of [this.main, this.story, this.orders]) requests.cancel();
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

  private get begun(): object {
    return this.mode === "hand" ? this.hand : {};
  }

  private async ask(token: vscode.CancellationToken): Promise<TrailAnswer | HandPage | Comparison> {
    const [{ server }, target, seek] = [this, this.subject?.target, this.seeks];
    this.seeks = false;
    this.send({ kind: "busy" });
    if (this.mode === "compare") {
      return server.request<Comparison>(
        "workspace/executeCommand",
        { command: "cau.compare", arguments: [target] },
        token,
      );
    }
    if (this.mode === "hand")
      return server.request<HandPage>("cau/byHand", { ...target, ...this.hand, view: this.view }, token);
    const answer = await server.request<TrailAnswer>("cau/trail", { ...this.query, seek }, token);
    if (seek && "position" in answer) this.position = answer.position;
    return answer;
  }

  /** The picture comes first, since one worker makes the story too. */
  private async refresh(): Promise<void> {
    this.storyQuery = { opened: [] };
    if (this.subject) await this.main.refresh();
    if (this.subject && this.mode === "run") await this.story.refresh();
  }

  private show(answer: TrailAnswer | HandPage | Comparison): void {
    const { isPinned } = this;
    this.page = "position" in answer ? answer : undefined;
    this.picture = "svg" in answer ? answer : undefined;
    this.highlight.mark(this.page?.redex);
    const places = (this.picture?.origins ?? []).map(
      ({ uri, range }) => `${vscode.Uri.parse(uri).path.split("/").at(-1)}:${range.start.line + 1}`,
    );
    if ("position" in answer) this.send({ kind: "trail", page: answer, places, isPinned });
    else if ("rows" in answer) this.send({ kind: "comparison", comparison: answer, isPinned });
    else if ("choices" in answer)
      this.send({ kind: "hand", page: answer, choices: this.hand.choices, places, isPinned });
    else if (this.mode === "hand" && this.hand.choices.length) this.stepBack(answer.problem);
    else this.send({ kind: "problem", problem: answer.problem, isPinned });
  }

  /** A step that reached a limit is undone. After an edit, the steps start again. */
  private stepBack(problem: string): void {
    this.hand.choices = this.hand.choices.at(-1) === "finish" ? this.hand.choices.slice(0, -1) : [];
    complain(problem);
    void this.main.refresh();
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
        return this.enter(this.mode);
      case "mode":
        this.pin(this.isPinned || message.mode === "hand");
        return this.enter(message.mode);
      case "choose":
        this.pin(true);
        this.hand = { choices: message.choices, unfold: message.unfolds };
        if (this.mode !== "hand") return this.enter("hand");
        break;
      case "orders":
        return this.orders.refresh();
      case "insert":
        return this.server.request("cau/byHand/insert", { ...this.subject?.target, ...this.hand });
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
    await this.main.refresh();
  }

  private async go(location: Location, preserveFocus: boolean): Promise<void> {
    const beside = vscode.window.visibleTextEditors.find(({ document }) => document.languageId === "cau");
    const viewColumn = beside?.viewColumn ?? vscode.ViewColumn.One;
    const options = { selection: toRange(location.range), viewColumn, preserveFocus };
    await vscode.window.showTextDocument(vscode.Uri.parse(location.uri), options);
  }

  private async save(): Promise<void> {
    const [svg, source] = [this.picture?.svg, this.subject?.document];
    const defaultUri = source && !source.isUntitled ? vscode.Uri.joinPath(source.uri, "..", "trail.svg") : undefined;
    const uri = svg && (await vscode.window.showSaveDialog({ defaultUri, filters: { SVG: ["svg"] } }));
    if (uri) await vscode.workspace.fs.writeFile(uri, Buffer.from(`${svg}\n`));
  }
}
