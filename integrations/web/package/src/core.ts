// The calls into WebAssembly. `src/border.rs` is the other side.

import { VoxstampError, type Status } from "./error.js";
import { packed } from "./wasm.js";

/** Where an array lies in the instance's memory until the next call: its address, and its bytes. */
export type Span = [address: number, bytes: number];

type Reply = { value: unknown } | { fault: { status: Status; message: string; file?: string; line?: number } };

interface Exports {
  memory: WebAssembly.Memory;
  input(length: number): number;
  call(): void;
}

interface ArrayType<T> {
  new (buffer: ArrayBuffer, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

let compiled: Promise<WebAssembly.Module> | undefined;
const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

async function compile(): Promise<WebAssembly.Module> {
  const text = atob(packed);
  const zipped = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) zipped[index] = text.charCodeAt(index);
  const bytes = new Blob([zipped]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(bytes).arrayBuffer());
}

/** JSON would write NaN as null, which means "left out", and a typed array as an object. */
function plain(_key: string, value: unknown): unknown {
  if (typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value))) return String(value);
  return ArrayBuffer.isView(value) ? Array.from(value as Uint8Array) : value;
}

/** One instance of the module, which holds at most one world. */
export class Core {
  /** Hears how many steps of loading are done. */
  onProgress: ((done: number, total: number) => void) | undefined;
  /** What runs the calls, or what each of them throws from now on. */
  #state: Exports | VoxstampError = new VoxstampError("bad-argument", "the world is not open yet");
  /** What the module has said in this call: its reply, or why it trapped. */
  #said = "";

  /** A new instance. The module is compiled once for each thread. */
  static async create(): Promise<Core> {
    const core = new Core();
    const hear = (address: number, length: number): void => {
      core.#said = decoder.decode(core.view(Uint8Array, [address >>> 0, length >>> 0]));
    };
    const progress = (done: number, total: number): void => core.onProgress?.(done, total);
    const host = { reply: hear, panicked: hear, progress };
    const instance = await WebAssembly.instantiate(await (compiled ??= compile()), { host });
    core.#state = instance.exports as unknown as Exports;
    return core;
  }

  /** Whether it can answer. */
  get isAlive(): boolean {
    return !(this.#state instanceof VoxstampError);
  }

  /** Sends one of the requests of `src/request.rs`, with its arrays. */
  call(request: object, arrays: readonly ArrayBufferView[] = []): unknown {
    const exports = this.#exports();
    for (const array of [encoder.encode(JSON.stringify(request, plain)), ...arrays]) {
      const { buffer, byteOffset, byteLength } = array;
      const address = exports.input(Math.min(byteLength, 2 ** 32 - 1)) >>> 0;
      if (address === 0) {
        throw new VoxstampError("bad-argument", `there is no memory for ${byteLength} bytes; give less`);
      }
      this.view(Uint8Array, [address, byteLength]).set(new Uint8Array(buffer, byteOffset, byteLength));
    }
    this.#said = "";
    try {
      exports.call();
    } catch (cause) {
      // Nothing unwinds in WebAssembly, so the instance may be in any state.
      this.#state = new VoxstampError(
        "panic",
        this.#said === ""
          ? `the world ran out of memory or of stack (${String(cause)}); open it again, and ask for less`
          : `voxstamp ${this.#said.replace("\n", " ")}; please report this`,
      );
      throw cause instanceof WebAssembly.RuntimeError || cause instanceof RangeError ? this.#state : cause;
    }
    const reply = JSON.parse(this.#said) as Reply;
    if ("fault" in reply) throw new VoxstampError(reply.fault.status, reply.fault.message, reply.fault);
    return reply.value;
  }

  /** An array of the last reply, in place. The next call spoils it, so copy it with `slice` or `set`. */
  view<T>(Type: ArrayType<T>, [address, bytes]: Span): T {
    return new Type(this.#exports().memory.buffer, address, bytes / Type.BYTES_PER_ELEMENT);
  }

  /** Lets go of the instance and its memory. */
  free(): void {
    this.#state = new VoxstampError("bad-argument", "the world was freed; open it again");
  }

  #exports(): Exports {
    if (this.#state instanceof VoxstampError) throw this.#state;
    return this.#state;
  }
}
