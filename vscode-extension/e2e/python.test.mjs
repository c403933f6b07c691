import assert from "node:assert/strict";
import fs from "node:fs";
import * as runner from "node:test";
import { buildSync } from "esbuild";
import { inWindow, ROOT } from "./window.mjs";

const entryPoints = [`${ROOT}/vscode-extension/src/python.ts`];
const [compiled] = buildSync({ entryPoints, format: "esm", write: false }).outputFiles;
const { candidates, withoutStubs } = await import(`data:text/javascript,${encodeURIComponent(compiled.text)}`);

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

runner.test("on macOS neither Apple's stub nor a link to it is started", async () => {
  const found = candidates("", { platform: "darwin", env: { PATH: "/usr/bin:/Users/a/bin" }, distrusted: [] });
  const stubs = ["/usr/bin/python3", "/Users/a/bin/python"];
  const resolve = async (file) => (stubs.includes(file) ? stubs[0] : file);
  const kept = await withoutStubs(found, "darwin", resolve);
  assert.deepEqual(
    found.filter((file) => !kept.includes(file)),
    stubs,
  );
  assert.ok(kept.includes("/Library/Developer/CommandLineTools/usr/bin/python3"));
  assert.ok(kept.includes("/Library/Frameworks/Python.framework/Versions/3.12/bin/python3"));
  assert.deepEqual(await withoutStubs(found, "linux", resolve), found);
});

runner.test("a folder whose name starts with two dots is inside an untrusted workspace", () => {
  const found = candidates("", { platform: "linux", env: { PATH: "/work/..bin:/other" }, distrusted: ["/work"] });
  assert.equal(found[0], "/other/python3");
});

const LEAVES_A_MARK = "open(__file__ + '.ran', 'w')\n";
const files = {
  ".vscode/settings.json": JSON.stringify({ "cau.python": "bin/python" }),
  "bin/python": '#!/bin/sh\ntouch "$0.ran"\n',
  "lark.py": LEAVES_A_MARK,
  "sitecustomize.py": LEAVES_A_MARK,
  "id.cau": "(\\x. x) 1\n",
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

test("without Python every command says so, and they all work once there is one", async (window) => {
  window.configure({ "cau.python": "/nowhere/python" });
  await window.open("id.cau");
  await window.shown(".statusbar-item", "CAU: stopped");
  for (const title of ["Convert to Unicode Notation", "Convert to ASCII Notation", "Evaluate Selection"]) {
    await window.command("Notifications: Clear All Notifications");
    await window.page.locator(".notification-toast").waitFor({ state: "hidden" });
    await window.command(`CAU: ${title}`);
    await window.shown(".notification-toast", "CAU needs Python 3.10 or newer");
  }
  window.configure({ "cau.python": "" });
  await window.sees("⇒ 1");
  await window.command("CAU: Convert to Unicode Notation");
  await window.sees("(λx. x) 1");
});
