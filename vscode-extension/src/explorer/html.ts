import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

/** Nothing that a user wrote is in it: the page receives that as data. */
export function html(webview: vscode.Webview, home: vscode.Uri): string {
  const address = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(home, "dist", file)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'`;
  return `<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <link rel="stylesheet" nonce="${nonce}" href="${address("style.css")}">
  <title>Trail</title>
</head>
<body>
  <header>
    <div class="row">
      <h1 id="title"></h1>
      <button id="pin" aria-pressed="false" title="A pinned term stays when the cursor moves">Pin</button>
    </div>
    <p id="summary" role="status"></p>
    <p id="message"></p>
  </header>
  <section id="player" aria-label="Evaluation">
    <div class="row">
      <button id="play">Play</button>
      <input id="slider" type="range" min="0" aria-label="Contraction">
      <output id="position"></output>
    </div>
    <div id="term" tabindex="0" aria-label="The term, with the next redex marked"></div>
  </section>
  <main id="picture" aria-label="Trail. Arrow keys move between its steps, and Enter acts on one."></main>
  <footer>
    <p id="detail"></p>
    <div class="row">
      <button id="whole">Whole trail</button>
      <button id="text">Copy as text</button>
      <button id="latex">Copy as LaTeX</button>
      <button id="save">Save as SVG</button>
    </div>
  </footer>
  <script nonce="${nonce}" src="${address("page.js")}"></script>
</body>
</html>`;
}
