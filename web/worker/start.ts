/** Starts the engine in a worker. */
import { start } from "../engine/engine.js";

let open: () => void;
export const begun = new Promise<void>((resolve) => (open = resolve));

export function begin(module: WebAssembly.Module): void {
  start(module);
  open();
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const native = Uint8Array as { fromBase64?: (text: string) => Uint8Array<ArrayBuffer> };
  if (native.fromBase64) return native.fromBase64(text);
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = characters.charCodeAt(index);
  return bytes;
}

/** Begins with the module as the page carries it, gzipped and in base 64, and gives it compiled for the other workers. */
export async function unpack(packed: string): Promise<WebAssembly.Module> {
  const bytes = new Response(fromBase64(packed)).body?.pipeThrough(new DecompressionStream("gzip"));
  const module = await WebAssembly.compile(await new Response(bytes).arrayBuffer());
  begin(module);
  return module;
}
