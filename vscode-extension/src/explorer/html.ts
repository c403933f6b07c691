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
<body data-mode="run">
  <header>
    <div class="row tools">
      <h1 id="title"></h1>
      <button id="mode-run" aria-pressed="true" title="The run, in the statement's strategy">Run</button>
      <button id="mode-compare" aria-pressed="false" title="Every strategy, side by side">Compare</button>
      <button id="mode-hand" aria-pressed="false" title="Choose each redex yourself">By hand</button>
      <button id="pin" aria-pressed="false" title="A pinned term stays when the cursor moves">Pin</button>
    </div>
    <p id="summary" role="status"></p>
    <p id="evidence" hidden>Evidence <code id="evidence-term"></code> <span id="standing"></span></p>
    <p id="message"></p>
    <ul id="findings" data-in="run" aria-label="What stands out"></ul>
  </header>
  <section id="player" data-in="run" aria-label="Evaluation">
    <div class="row">
      <button id="play">Play</button>
      <select id="speed" aria-label="Speed">
        <option value="2">slow</option>
        <option value="15">fast</option>
        <option value="top">top</option>
      </select>
      <input id="slider" type="range" min="0" aria-label="Contraction">
      <output id="position"></output>
      <button id="audit" title="Go to the next unpacking or inspection">Next β!, ti</button>
    </div>
    <div id="term" tabindex="0" aria-label="The term, with the next redex marked"></div>
  </section>
  <table id="comparison" data-in="compare" aria-label="Strategies"></table>
  <section id="hand" data-in="hand" aria-label="The term. Tab moves between its redexes, and Enter contracts one.">
    <div id="hand-term"></div>
    <div class="row tools">
      <button id="undo">Undo</button>
      <button id="restart">Start again</button>
      <button id="finish" title="Take all the remaining steps in normal order">Finish</button>
      <button id="unfold" aria-pressed="false" title="Show the redexes inside definitions">Unfold names</button>
      <button id="insert" title="Write the term so far below its item">Insert in file</button>
    </div>
  </section>
  <section id="orders" data-in="compare hand" aria-label="Every order">
    <div class="row">
      <button id="every" title="Search all reductions from here for their different answers">Every order</button>
      <span id="verdict" role="status"></span>
    </div>
    <ul id="answers"></ul>
  </section>
  <main id="panes" data-in="run hand">
    <section id="story-pane" data-in="run" aria-label="Story">
      <div class="row tools">
        <button id="calls" aria-pressed="true" title="The calls that were made">Story</button>
        <button id="profile" aria-pressed="false" title="The steps by definition">Profile</button>
        <input id="search" type="search" placeholder="Find a name" aria-label="Find the next call of a name">
        <button id="wide-story" aria-pressed="false" title="Give the story the whole width">↔</button>
      </div>
      <div id="story" role="tree" aria-label="Calls. Arrow keys move, open and close, and Enter goes to the source."></div>
    </section>
    <section id="picture-pane" aria-label="Trail">
      <div class="row tools">
        <button id="smaller" title="Zoom out">−</button>
        <button id="fit" aria-pressed="true" title="Fit the picture to its pane">Fit</button>
        <button id="larger" title="Zoom in">+</button>
        <button id="wide-picture" data-in="run" aria-pressed="false" title="Give the picture the whole width">↔</button>
      </div>
      <div id="picture" aria-label="Trail. Arrow keys move between its steps, and Enter acts on one."></div>
    </section>
  </main>
  <footer>
    <p id="detail"></p>
    <div class="row">
      <button id="whole">Whole trail</button>
      <button id="text" data-in="run">Copy as text</button>
      <button id="latex" data-in="run">Copy as LaTeX</button>
      <button id="save" data-in="run hand">Save as SVG</button>
    </div>
  </footer>
  <script nonce="${nonce}" src="${address("page.js")}"></script>
</body>
</html>`;
}
