// Real VS Code with the packaged extension: code-server, driven through Chromium.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { chromium } from "playwright-core";

export const ROOT = path.resolve(import.meta.dirname, "../..");
const CODE_SERVER = `${ROOT}/.cache/code-server/code-server`;
const SCREENSHOTS = `${ROOT}/.cache/screenshots`;
const PATIENCE = process.env.CI ? 90_000 : 25_000;
const SETTINGS = {
  ...JSON.parse(fs.readFileSync(`${ROOT}/scripts/profile-settings.json`, "utf8")),
  "editor.fontFamily": "DejaVu Sans Mono",
  "files.autoSave": "off",
  "breadcrumbs.enabled": false,
  "workbench.colorTheme": "Light Modern",
};

export function launchBrowser() {
  const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const onlyLoopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1";
  return chromium.launch({ executablePath, args: ["--disable-background-networking", onlyLoopback] });
}

export async function until(what, condition) {
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline;) {
    const found = await condition();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  throw new Error(`Still waiting for ${what}`);
}

export const panelOf = (window) => window.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
export const says = (locator, text) => locator.filter({ hasText: text }).first().waitFor();

const appears = (locator) =>
  locator.waitFor({ timeout: 4000 }).then(
    () => true,
    () => false,
  );

export class Window {
  /** `files` are written into the workspace, beside a copy of the examples. */
  static async start({ files = {}, settings = {}, trusted = true } = {}) {
    const window = new Window();
    window.home = fs.mkdtempSync(path.join(os.tmpdir(), "cau-"));
    window.folder = `${window.home}/examples`;
    fs.cpSync(`${ROOT}/examples`, window.folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) window.write(name, text);
    window.write("../data/User/settings.json", JSON.stringify({ ...SETTINGS, ...settings }));
    window.configure({});
    await window.launch(trusted).catch(async (error) => {
      await window.stop();
      throw error;
    });
    return window;
  }

  async launch(trusted) {
    const { home } = this;
    const own = [
      "--user-data-dir",
      `${home}/data`,
      "--extensions-dir",
      `${home}/extensions`,
      "--config",
      `${home}/config`,
    ];
    const env = { ...process.env, XDG_DATA_HOME: home, XDG_CACHE_HOME: home };
    execFileSync(CODE_SERVER, [...own, "--install-extension", `${ROOT}/vscode-extension/cau.vsix`], { env });
    const serving = ["--auth", "none", "--bind-addr", "127.0.0.1:0", "--session-socket", `${home}/ipc`];
    if (trusted) serving.push("--disable-workspace-trust");
    this.server = spawn(CODE_SERVER, [...own, ...serving], { env, detached: true });
    let log = "";
    for (const stream of [this.server.stdout, this.server.stderr]) stream.on("data", (data) => (log += data));
    const [origin] = await until("code-server", () => /http:\/\/127\.0\.0\.1:\d+/.exec(log));
    this.browser = await launchBrowser();
    const permissions = ["clipboard-read", "clipboard-write"];
    this.page = await this.browser.newPage({ viewport: { width: 1280, height: 760 }, permissions });
    this.page.setDefaultTimeout(PATIENCE);
    await this.page.goto(`${origin}/?folder=${this.folder}`);
    await this.page.locator(".explorer-item", { hasText: "tour.cau" }).waitFor();
  }

  async stop() {
    await this.browser?.close();
    if (this.server?.exitCode === null) {
      process.kill(-this.server.pid);
      await once(this.server, "exit");
    }
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  write(name, text) {
    const file = path.resolve(this.folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }

  configure(settings) {
    this.settings = { ...this.settings, ...settings };
    this.write("../data/Machine/settings.json", JSON.stringify(this.settings)); // a running window watches these
  }

  async theme(name, kind) {
    this.configure({ "workbench.colorTheme": name });
    await this.page.locator(`.monaco-workbench.${kind}`).waitFor();
  }

  /** Runs a test's body, and keeps a picture if it fails. */
  async attempt(name, body) {
    try {
      await body();
    } catch (error) {
      await this.screenshot(`failed-${name.replace(/\W+/g, "-")}`);
      await this.press("Shift+F5"); // a debugger that is left running would fail the next test too
      throw error;
    } finally {
      await this.press("Escape");
    }
  }

  async screenshot(name) {
    await this.page.waitForTimeout(400);
    await this.page.screenshot({ path: `${SCREENSHOTS}/${name}.png` });
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** Key by key, as fast as a person does. */
  async type(text) {
    await this.page.keyboard.type(text, { delay: 70 });
  }

  async pick(text, row) {
    const input = this.page.locator(".quick-input-box input");
    await until(`“${row}” in the palette`, async () => {
      if (!(await input.isVisible())) await this.press("F1");
      try {
        await input.fill("", { timeout: 1000 });
        await input.fill(text, { timeout: 1000 });
      } catch {
        return false; // it was still closing
      }
      const focused = this.page.locator(".quick-input-list .monaco-list-row.focused", { hasText: row });
      return appears(focused);
    });
    await this.press("Enter");
  }

  command(title) {
    return this.pick(`>${title}`, title);
  }

  async open(name) {
    await this.command("View: Close All Editors");
    const discard = this.page.getByRole("button", { name: "Don't Save" });
    await until("the editors to close", async () => {
      if (await discard.isVisible()) await discard.click();
      return !(await this.page.locator(".tab").count());
    });
    await this.command("View: Show Explorer");
    // The list may still be moving, and then another file is hit.
    await until(`${name} to open`, async () => {
      await this.page.locator(".explorer-item", { hasText: name }).dblclick();
      return appears(this.page.locator(`.monaco-editor.focused[data-uri$="${name}"] .view-line`).first());
    });
  }

  /** Selects the first `part` of a file, as it is on disk. */
  async select(name, part, length = part.length) {
    const lines = fs.readFileSync(`${this.folder}/${name}`, "utf8").split("\n");
    const line = lines.findIndex((text) => !text.startsWith("--") && text.includes(part));
    await until(`${name} to have the focus`, async () => {
      await this.page.locator(".tab", { hasText: name }).click();
      return appears(this.page.locator(`.monaco-editor.focused[data-uri$="${name}"]`));
    });
    await this.page.mouse.move(900, 720); // or the tab's tooltip would stay
    await this.pick(`:${line + 1}:${lines[line].indexOf(part) + 1}`, /line \d/i);
    await this.press(...Array(length).fill("Shift+ArrowRight"));
  }

  /** Clicks the Trail above the line that is `statement`. */
  async trailOf(name, statement) {
    const line = fs.readFileSync(`${this.folder}/${name}`, "utf8").split("\n").indexOf(statement);
    await this.pick(`:${line + 1}`, /line \d/i);
    const lens = await until("the lens", async () => {
      const { y } = await this.page.locator(".monaco-editor.focused .cursor").first().boundingBox();
      for (const each of await this.page.locator(".codelens-decoration a", { hasText: "Trail" }).all()) {
        const box = await each.boundingBox();
        if (box && box.y < y && y - box.y < 25) return each;
      }
    });
    await lens.click();
  }

  /** Room for the variables: a wider side bar, no panel, and no empty views. */
  async layOutDebugView() {
    await this.command("View: Toggle Panel Visibility");
    for (const title of ["Watch", "Breakpoints"]) await this.page.locator(".pane-header", { hasText: title }).click();
    const { x, width } = await this.page.locator(".part.sidebar").boundingBox();
    await this.page.mouse.move(x + width + 1, 400);
    await this.page.mouse.down();
    await this.page.mouse.move(690, 400, { steps: 4 });
    await this.page.mouse.up();
    const { y } = await this.page.locator(".pane-header", { hasText: "Call Stack" }).boundingBox();
    await this.page.mouse.move(300, y);
    await this.page.mouse.down();
    await this.page.mouse.move(300, 500, { steps: 4 });
    await this.page.mouse.up();
  }

  /** VS Code may drop the key if it comes just after the cursor has moved. */
  async openActions() {
    await until("the menu of actions", async () => {
      await this.press("Control+Period");
      return appears(this.page.locator(".action-widget .monaco-list-row").first());
    });
  }

  async hover(text) {
    await this.press("Control+K", "Control+I");
    return this.shown(".monaco-hover", text);
  }

  async shown(selector, text) {
    const found = this.page.locator(`${selector}:visible`, { hasText: text }).first();
    await found.waitFor();
    return found;
  }

  async choose(selector, text) {
    const row = await this.shown(selector, text);
    const box = await until(`“${text}” to hold still`, () => row.boundingBox());
    await this.page.mouse.move(box.x + 40, box.y + 4); // menus ignore a click that comes from nowhere
    await this.page.waitForTimeout(300);
    await this.page.mouse.click(box.x + 44, box.y + box.height / 2);
  }

  /** The editor's visible text, with its inlay hints. */
  async text() {
    const lines = await this.page.locator(".editor-instance .view-line").allTextContents();
    return lines
      .join("\n")
      .replaceAll("\u00a0", " ")
      .replace(/[\u200a-\u200c]/g, "");
  }

  sees(text, wanted = true) {
    return until(`${wanted ? "" : "the end of "}“${text}”`, async () => (await this.text()).includes(text) === wanted);
  }

  /** Inline results are CSS content, which no locator finds. */
  inline(text, wanted = true) {
    const contents = () =>
      [...document.querySelectorAll(".view-line span")].map((span) => getComputedStyle(span, "::after").content);
    return until(`the inline result “${text}” to ${wanted ? "come" : "go"}`, async () => {
      return (await this.page.evaluate(contents)).some((content) => content.includes(text)) === wanted;
    });
  }

  clipboard(start) {
    return until(`“${start}” on the clipboard`, async () => {
      const text = await this.page.evaluate(() => navigator.clipboard.readText());
      return text.startsWith(start) && text;
    });
  }
}

/** One window for a file's tests, since a window is slow to start. Gives a function like `test`. */
export function inWindow({ before, after, test }, options) {
  let window;
  before(async () => (window = await Window.start(options)));
  after(() => window?.stop());
  return (name, body) => test(name, () => window.attempt(name, () => body(window)));
}
