// What build.js puts into the bundles.

declare const ENGINE_FILE: string;
declare const ENGINE_BYTES: number;
declare const EXAMPLES: [import("./shelf").Entry, ...import("./shelf").Entry[]];

/** Go's wasm_exec.js, which defines the class Go. */
declare module "go-support";
declare class Go {
  importObject: WebAssembly.Imports;
  run(instance: WebAssembly.Instance): Promise<void>;
}

/** The engine defines this when it starts. */
declare function gochrRequest(json: string): void;
