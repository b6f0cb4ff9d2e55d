// A link holds its program after the #, which a browser does not send to the server. People keep links,
// so this form must stay readable: "#1:", then JSON that is compressed by zlib and written in base64url.
import type { Work } from "./protocol";
import { asWork } from "./shelf";

const prefix = "#1:";
/** A short link could otherwise unpack to gigabytes. */
const maxBytes = 1_000_000;

export function holdsProgram(hash: string): boolean {
  return /^#\d+:/.test(hash);
}

export async function makeLink(work: Work, view: string): Promise<string> {
  const json = new Blob([JSON.stringify({ ...work, view })]);
  if (json.size > maxBytes) throw new Error("the program is larger than 1 MB");
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const text = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return new URL(prefix + text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", ""), location.href).href;
}

/** Says why readLink has refused a link. */
export function linkFault(hash: string): string {
  if (hash.startsWith(prefix)) return "The link is damaged, perhaps cut short, so its program cannot be opened.";
  return "The link was made by a newer playground, so this one cannot open it.";
}

/** Returns undefined if the link is damaged, too large or of an unknown form. */
export async function readLink(hash: string): Promise<ReturnType<typeof asWork>> {
  if (!hash.startsWith(prefix)) return undefined;
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, out) {
      size += chunk.length;
      if (size > maxBytes) out.error();
      else out.enqueue(chunk);
    },
  });
  try {
    const text = atob(hash.slice(prefix.length).replaceAll("-", "+").replaceAll("_", "/"));
    const packed = new Blob([Uint8Array.from(text, (character) => character.charCodeAt(0))]);
    return asWork(
      await new Response(packed.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit)).json(),
    );
  } catch {
    return undefined;
  }
}
