// Bundles the page. The command in the folder above runs this with the path of a JSON file, which says
// where the site goes (Out), and holds what the page must know of the engine and the examples.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { argv } from "node:process";
import { build } from "esbuild";

const settings = JSON.parse(readFileSync(argv[2], "utf8"));

const { metafile } = await build({
  metafile: true,
  entryPoints: ["src/index.html", "src/icon.svg", "src/page.ts", "src/page.css", "src/worker.ts"],
  outdir: settings.Out,
  bundle: true,
  minify: true,
  target: "es2022",
  logLevel: "warning",
  loader: { ".html": "copy", ".svg": "copy" },
  // Go's support for WebAssembly must come from the Go that compiled the engine.
  alias: { "go-support": settings.GoSupport },
  define: {
    ENGINE_FILE: JSON.stringify(settings.EngineFile),
    ENGINE_BYTES: JSON.stringify(settings.EngineBytes),
    EXAMPLES: JSON.stringify(settings.Examples),
  },
});

// The site holds other people's code, whose licences ask that their notices go with it.
const packages = Object.keys(metafile.inputs).flatMap(
  (file) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
);
const notices = [...new Set([...settings.GoFolders, ...packages])]
  .filter((folder) => folder && existsSync(join(folder, "LICENSE")))
  .map((folder) => `==== ${basename(folder)}\n\n${readFileSync(join(folder, "LICENSE"), "utf8")}`);
writeFileSync(join(settings.Out, "notices.txt"), notices.join("\n"));
