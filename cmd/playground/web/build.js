// Bundles the page. The command in the folder above runs this with the path of a JSON file, which says
// where the site goes (Out), and holds what the page must know of the engine and the examples.
import { readFileSync } from "node:fs";
import { argv } from "node:process";
import { build } from "esbuild";

const settings = JSON.parse(readFileSync(argv[2], "utf8"));

await build({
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
