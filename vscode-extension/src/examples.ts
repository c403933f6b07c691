// Opens the examples that come with the extension. Each is a copy, so it can be edited freely.
import * as vscode from "vscode";

export function offerExamples(home: vscode.Uri): vscode.Disposable {
  const folder = vscode.Uri.joinPath(home, "bundled", "examples");

  async function read(name: string): Promise<string> {
    return Buffer.from(await vscode.workspace.fs.readFile(vscode.Uri.joinPath(folder, name))).toString();
  }

  async function open(wanted?: string): Promise<void> {
    const names = (await vscode.workspace.fs.readDirectory(folder)).map(([name]) => name).sort();
    const examples = await Promise.all(
      names.map(async (label) => {
        const content = await read(label);
        return { label, content, description: /^-- (.*?)(?:\. |\.?$)/m.exec(content)?.[1] };
      }),
    );
    const chosen =
      examples.find(({ label }) => label === wanted) ??
      (await vscode.window.showQuickPick(examples, { placeHolder: "Open a copy of an example" }));
    if (!chosen) return;
    const copy = await vscode.workspace.openTextDocument({ language: "cau", content: chosen.content });
    await vscode.window.showTextDocument(copy);
  }

  return vscode.Disposable.from(
    vscode.commands.registerCommand("cau.openTour", () => open("tour.cau")),
    vscode.commands.registerCommand("cau.openExample", open),
  );
}
