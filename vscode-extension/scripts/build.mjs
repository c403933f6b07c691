// Bundles the TypeScript, and gathers the licences of the packages that end up in the bundle.
import fs from "node:fs";
import { build } from "esbuild";

const shared = { bundle: true, minify: true, metafile: true, target: "es2022", outdir: "dist", entryNames: "[name]" };
fs.rmSync("dist", { recursive: true, force: true });
await build({ ...shared, entryPoints: ["src/explorer/page/page.ts", "src/explorer/style.css"] });
const { metafile } = await build({
  ...shared,
  entryPoints: ["src/extension.ts"],
  platform: "node",
  external: ["vscode"],
});

const folders = Object.keys(metafile.inputs).flatMap(
  (input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? [],
);
const notices = [...new Set(folders)].sort().map((folder) => {
  const licence = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (!licence) throw new Error(`${folder} has no licence file`);
  const name = folder.split("node_modules/").at(-1);
  return `${name}\n\n${fs.readFileSync(`${folder}/${licence}`, "utf8")}`;
});
fs.writeFileSync("dist/THIRD-PARTY-LICENSES.txt", notices.join(`\n${"-".repeat(80)}\n`));
