// Finds a Python that can run the server. It knows nothing of VS Code.
import { execFile } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { promisify } from "node:util";

const PROBE = "import sys; assert sys.version_info >= (3, 10); print(ascii(sys.executable.encode().hex()))";
const MINOR_VERSIONS = [15, 14, 13, 12, 11, 10];

// An application that is started from the Dock may have none of these on its PATH.
const MAC_FOLDERS = [
  "/opt/homebrew/bin",
  "/usr/local/bin",
  "/opt/local/bin",
  ...MINOR_VERSIONS.map((minor) => `/Library/Frameworks/Python.framework/Versions/3.${minor}/bin`),
  "/Library/Developer/CommandLineTools/usr/bin",
  "/Applications/Xcode.app/Contents/Developer/usr/bin",
];

export interface Surroundings {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
  /** Folders from which nothing may be run. */
  distrusted: string[];
}

/** Absolute paths only: a relative one, or Windows' own search, could lead into the workspace. */
export function candidates(setting: string, { platform, env, distrusted }: Surroundings): string[] {
  const windows = platform === "win32";
  const paths = windows ? path.win32 : path.posix;
  const chosen = setting.replace(/^~(?=[\\/])/, env.HOME ?? env.USERPROFILE ?? "~");
  if (paths.isAbsolute(chosen)) return [chosen];
  const usual = windows
    ? [env.SystemRoot ?? "", ...MINOR_VERSIONS.map((minor) => `${env.LOCALAPPDATA}\\Programs\\Python\\Python3${minor}`)]
    : platform === "darwin"
      ? MAC_FOLDERS
      : ["/usr/local/bin", "/usr/bin"];
  const isInside = (outer: string, inner: string) =>
    paths.relative(outer, inner).split(paths.sep)[0] !== ".." && !paths.isAbsolute(paths.relative(outer, inner));
  const folders = [...(env.PATH ?? env.Path ?? "").split(paths.delimiter), ...usual].filter(
    (folder) => paths.isAbsolute(folder) && !distrusted.some((outer) => isInside(outer, folder)),
  );
  const general = windows ? ["py", "python", "python3"] : ["python3", "python"];
  const names = chosen ? [chosen] : [...general, ...MINOR_VERSIONS.map((minor) => `python3.${minor}`)];
  const files = names.map((name) => (windows && !/\.exe$/i.test(name) ? `${name}.exe` : name));
  return [...new Set(files.flatMap((file) => folders.map((folder) => paths.join(folder, file))))];
}

/**
 * Apple's /usr/bin/python3 hands over to the developer tools, whose own folders are searched. Without
 * them it opens a dialog that offers to install them, so neither it nor a link to it is started.
 */
export async function withoutStubs(
  options: string[],
  platform: NodeJS.Platform,
  resolve: (file: string) => Promise<string> = fs.promises.realpath,
): Promise<string[]> {
  if (platform !== "darwin") return options;
  const targets = await Promise.all(options.map((file) => resolve(file).catch(() => file)));
  return options.filter((_, i) => targets[i] !== "/usr/bin/python3");
}

/** The first candidate that is Python 3.10 or newer. */
export async function findPython(options: string[], cwd: string): Promise<string | undefined> {
  for (const candidate of options) {
    // Windows' aliases for Store applications can be seen by lstat only.
    if (!(await fs.promises.lstat(candidate).catch(() => undefined))) continue;
    try {
      const settings = { cwd, timeout: 10_000, windowsHide: true };
      const { stdout } = await promisify(execFile)(candidate, ["-I", "-S", "-c", PROBE], settings);
      const hex = /'([0-9a-f]+)'/.exec(stdout)?.[1];
      if (hex) return Buffer.from(hex, "hex").toString();
    } catch {
      continue;
    }
  }
  return undefined;
}
