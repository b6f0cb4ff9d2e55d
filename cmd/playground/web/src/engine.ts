import type { Job, Problem, Reply, Work } from "./protocol";

/** Downloads and compiles the engine. Progress goes from 0 to 1. */
export async function loadEngine(progress: (share: number) => void): Promise<WebAssembly.Module> {
  const response = await fetch(ENGINE_FILE);
  if (!response.ok || !response.body) throw new Error(`${ENGINE_FILE}: HTTP status ${response.status}`);
  let received = 0;
  const counter = new TransformStream<Uint8Array<ArrayBuffer>, BufferSource>({
    transform(chunk, out) {
      received += chunk.length;
      progress(Math.min(received / ENGINE_BYTES, 1));
      out.enqueue(chunk);
    },
  });
  const unpacked = response.body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compileStreaming(new Response(unpacked, { headers: { "Content-Type": "application/wasm" } }));
}

/** The error of a job that Stop, or a later job, has ended. */
export const stopped: Problem = { severity: "info", message: "Stopped." };

/**
 * One engine in a worker, which does one job at a time. A worker that computes hears no messages,
 * so the only way to stop a job is to end the worker. The next job then starts another.
 */
export class Engine {
  private worker: Promise<Worker> | undefined;
  private hear: ((reply: Reply) => void) | undefined;

  constructor(private readonly compiled: Promise<WebAssembly.Module>) {}

  /** Stops the present job, if there is one, and starts another. It passes each reply to hear, and returns the last. */
  ask(work: Work, job: Job, hear?: (reply: Reply) => void): Promise<Reply> {
    this.stop();
    return new Promise((resolve) => {
      const own = (reply: Reply) => {
        if (reply.done) this.hear = undefined;
        hear?.(reply);
        if (reply.done) resolve(reply);
      };
      this.hear = own;
      (this.worker ??= this.start()).then(
        (worker) => {
          if (this.hear === own) worker.postMessage(JSON.stringify({ ...work, ...job }));
        },
        (error: unknown) => this.end({ severity: "error", message: `The engine did not load: ${String(error)}` }),
      );
    });
  }

  stop(): void {
    if (this.hear) this.end(stopped);
  }

  private start(): Promise<Worker> {
    const started = this.compiled.then((engine) => {
      const worker = new Worker("worker.js");
      worker.onmessage = ({ data }: MessageEvent<string>) => {
        if (this.worker === started) this.hear?.(JSON.parse(data) as Reply);
      };
      // An event without a message says that the script did not arrive.
      worker.onerror = (event: ErrorEvent | Event) => {
        event.preventDefault();
        const reason = "message" in event ? event.message.replace(/^Uncaught \w*: /, "") : "worker.js did not load";
        if (this.worker === started) this.end({ severity: "error", message: `The engine has given up: ${reason}.` });
      };
      worker.postMessage(engine);
      return worker;
    });
    return started;
  }

  private end(error: Problem): void {
    this.worker?.then(
      (worker) => worker.terminate(),
      () => undefined,
    );
    this.worker = undefined;
    this.hear?.({ done: true, error });
  }
}
