// Draws the results of Evaluate after their code, for as long as the server says that they hold.
import * as vscode from "vscode";
import type { Range } from "vscode-languageclient/node";
import type { Result, Target } from "./protocol";
import { commandLink, complain, type Server, toRange, toTarget } from "./server";

const FIELDS = { normal: "Normal form", value: "Value", trail: "Trail" } as const;
const LONGEST_IN_HOVER = 25_000; // VS Code drops Markdown beyond 100,000 characters
const HOVER_WIDTH = 80;

interface Shown {
  id: number;
  result: Result;
  range: vscode.Range;
}

export class InlineResults implements vscode.Disposable {
  private readonly shown = new Map<string, Shown[]>();
  private readonly changed = new vscode.EventEmitter<void>();
  private nextId = 0;
  private readonly style = vscode.window.createTextEditorDecorationType({
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    after: { margin: "0 0.5em 0 1em", backgroundColor: new vscode.ThemeColor("editorInlayHint.background") },
  });
  private readonly subscriptions: vscode.Disposable[];

  constructor(private readonly server: Server) {
    // A statement's hint would repeat the result that Evaluate has put in the same place.
    server.middleware.provideInlayHints = async (document, range, token, next) =>
      (await next(document, range, token))?.filter(({ position }) => !this.endsAt(document.uri, position));
    const refreshHints = { onDidChangeInlayHints: this.changed.event, provideInlayHints: () => [] };
    this.subscriptions = [
      this.style,
      this.changed,
      vscode.languages.registerInlayHintsProvider("cau", refreshHints),
      vscode.commands.registerTextEditorCommand("cau.evaluateSelection", ({ document, selections }) => {
        for (const selection of selections) void this.evaluate(toTarget(document.uri, selection));
      }),
      vscode.commands.registerCommand("cau.clearResults", () => this.clear()),
      vscode.commands.registerCommand("cau.copyResult", (id: number, field: keyof typeof FIELDS) => {
        const text = [...this.shown.values()].flat().find((each) => each.id === id)?.result[field];
        return text && vscode.env.clipboard.writeText(text);
      }),
      vscode.window.onDidChangeActiveTextEditor(() => this.tellKeys()),
      vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.shown.delete(uri.toString())),
      server.onDidChange(() => (server.phase === "running" ? void this.follow() : this.clear())),
    ];
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private endsAt(uri: vscode.Uri, position: vscode.Position): boolean {
    return this.shown.get(uri.toString())?.some(({ range }) => range.end.isEqual(position)) ?? false;
  }

  async evaluate(target: Target): Promise<Result[]> {
    let results: Result[] = [];
    try {
      const params = { command: "cau.evaluate", arguments: [target] };
      results = await this.server.request<Result[]>("workspace/executeCommand", params);
      if (!results.length) vscode.window.setStatusBarMessage("There is no term here to evaluate.", 4000);
    } catch (error) {
      complain(error);
    }
    const fresh = results.map((result) => ({ id: this.nextId++, result, range: toRange(result.range) }));
    const kept = this.shown.get(target.uri)?.filter((old) => !fresh.some((f) => f.range.intersection(old.range)));
    this.shown.set(target.uri, [...(kept ?? []), ...fresh]);
    this.draw();
    return results;
  }

  private clear(): void {
    this.shown.clear();
    this.draw();
  }

  private async follow(): Promise<void> {
    for (const [uri, shown] of this.shown) {
      if (!shown.length) continue;
      const document = vscode.workspace.textDocuments.find((each) => each.uri.toString() === uri);
      const version = document?.version;
      const anchors = shown.map(({ result }) => result.anchor);
      const ranges = await this.server.request<(Range | null)[]>("cau/locate", { anchors }).catch(() => []);
      if (this.shown.get(uri) !== shown || document?.version !== version) continue;
      const moved = shown.flatMap((each, i) => (ranges[i] ? [{ ...each, range: toRange(ranges[i]) }] : []));
      if (moved.length < shown.length || moved.some((each, i) => !shown[i]?.range.isEqual(each.range))) {
        this.shown.set(uri, moved);
        this.draw();
      }
    }
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.style, this.shown.get(editor.document.uri.toString())?.map(decoration) ?? []);
    }
    this.tellKeys();
    this.changed.fire();
  }

  private tellKeys(): void {
    const shown = this.shown.get(vscode.window.activeTextEditor?.document.uri.toString() ?? "");
    void vscode.commands.executeCommand("setContext", "cau.hasResults", !!shown?.length);
  }
}

function decoration({ id, result, range }: Shown): vscode.DecorationOptions {
  const color = result.status === "value" ? "textLink.foreground" : "editorError.foreground";
  return {
    range: new vscode.Range(range.end, range.end),
    renderOptions: { after: { contentText: result.summary, color: new vscode.ThemeColor(color) } },
    hoverMessage: hover(id, result),
  };
}

/** Only the headings are trusted, and they hold nothing that a user wrote. */
function hover(id: number, result: Result): vscode.MarkdownString[] {
  const parts: vscode.MarkdownString[] = [];
  for (const remark of [result.message, result.note]) {
    if (remark) parts.push(codeBlock(remark, "text"));
  }
  for (const field of Object.keys(FIELDS) as (keyof typeof FIELDS)[]) {
    const text = result[field];
    if (text === null) continue;
    const cut = result.truncated.includes(field)
      ? " (cut at `cau.maxOutput`)"
      : text.length > LONGEST_IN_HOVER
        ? " (only its start is shown; the copy is whole)"
        : "";
    const heading = new vscode.MarkdownString(
      `**${FIELDS[field]}**${cut} · ${commandLink("Copy", "cau.copyResult", id, field)}`,
    );
    heading.isTrusted = { enabledCommands: ["cau.copyResult"] };
    parts.push(
      heading,
      codeBlock(text.length > LONGEST_IN_HOVER ? `${text.slice(0, LONGEST_IN_HOVER)}…` : text, "cau"),
    );
  }
  return parts;
}

function codeBlock(text: string, language: string): vscode.MarkdownString {
  const wrapped = text.replace(new RegExp(`(.{${HOVER_WIDTH - 12}}\\S*) `, "g"), "$1\n");
  return new vscode.MarkdownString().appendCodeblock(wrapped, language);
}
