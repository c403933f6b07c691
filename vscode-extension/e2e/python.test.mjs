import assert from "node:assert/strict";
import fs from "node:fs";
import * as runner from "node:test";
import { buildSync } from "esbuild";
import { inWindow, ROOT } from "./window.mjs";

const entryPoints = [`${ROOT}/vscode-extension/src/python.ts`];
const [compiled] = buildSync({ entryPoints, format: "esm", write: false }).outputFiles;
const { candidates } = await import(`data:text/javascript,${encodeURIComponent(compiled.text)}`);

runner.test("on Windows the launcher comes first, and nothing relative is tried", () => {
  const env = { Path: ".;C:\\work\\bin;C:\\Tools", SystemRoot: "C:\\Windows", LOCALAPPDATA: "C:\\Local" };
  const found = candidates("", { platform: "win32", env, distrusted: ["C:\\work"] });
  assert.deepEqual(found.slice(0, 2), ["C:\\Tools\\py.exe", "C:\\Windows\\py.exe"]);
  assert.ok(found.includes("C:\\Local\\Programs\\Python\\Python312\\python.exe"));
  assert.ok(found.every((file) => file.startsWith("C:\\") && !file.startsWith("C:\\work")));
});

runner.test("on macOS Homebrew is found even if PATH lacks it, and a setting wins", () => {
  const surroundings = { platform: "darwin", env: { PATH: "/usr/bin", HOME: "/Users/a" }, distrusted: [] };
  assert.ok(candidates("", surroundings).includes("/opt/homebrew/bin/python3"));
  assert.deepEqual(candidates("~/bin/python", surroundings), ["/Users/a/bin/python"]);
});

const LEAVES_A_MARK = "open(__file__ + '.ran', 'w')\n";
const files = {
  ".vscode/settings.json": JSON.stringify({ "cau.python": "bin/python" }),
  "bin/python": '#!/bin/sh\ntouch "$0.ran"\n',
  "lark.py": LEAVES_A_MARK,
  "sitecustomize.py": LEAVES_A_MARK,
  "locked.cau": "steps\n",
};
const settings = { "security.workspace.trust.startupPrompt": "never" };
const test = inWindow(runner, { files, settings, trusted: false });

test("an untrusted workspace chooses neither the interpreter nor a module", async (window) => {
  await window.shown(".statusbar-item", "Restricted Mode");
  await window.open("locked.cau");
  await window.page.locator(".squiggly-error").waitFor();
  await window.hover("no trail to read");
  assert.deepEqual(
    fs.readdirSync(window.folder, { recursive: true }).filter((name) => name.endsWith(".ran")),
    [],
  );
});

test("without Python it says so, and offers the setting", async (window) => {
  window.configure({ "cau.python": "/nowhere/python" });
  const toast = await window.shown(".notification-toast", "CAU needs Python 3.10 or newer");
  await window.screenshot("no-python");
  await toast.getByRole("button", { name: "Set cau.python" }).click();
  await window.shown(".settings-editor", "The Python interpreter");
});
