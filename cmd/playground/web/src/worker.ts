// Runs the engine off the page's thread. The first message is the compiled engine, and each later one a request.
// The engine posts its replies itself.
import "go-support";

let started: Promise<void> | undefined;

async function start(engine: WebAssembly.Module): Promise<void> {
  const go = new Go();
  const instance = await WebAssembly.instantiate(engine, go.importObject);
  // The engine never ends, unless by a fatal error. This returns once it waits for a request.
  go.run(instance).then(
    () => reportError(new Error("it has run out of memory, or met a fault of its own")),
    reportError,
  );
}

self.onmessage = ({ data }: MessageEvent<WebAssembly.Module | string>) => {
  if (typeof data === "string") started?.then(() => gochrRequest(data)).catch(reportError);
  else started = start(data);
};
