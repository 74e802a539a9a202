import { instantiateSync } from "@assemblyscript/loader";

/** A WebAssembly module that ships as base64 text and compiles on first use. */
export class EmbeddedModule<Exports> {
  readonly #base64: string;
  #module: WebAssembly.Module | undefined;

  constructor(base64: string) {
    this.#base64 = base64;
  }

  /** Returns `undefined` if the runtime has no room for another instance. */
  instantiate(host: WebAssembly.ModuleImports): Exports | undefined {
    this.#module ??= compile(this.#base64);
    try {
      // The loader's own `exports` wraps each function in a closure, which hot paths cannot afford.
      return instantiateSync(this.#module, { host }).instance.exports as Exports;
    } catch (error) {
      if (error instanceof WebAssembly.LinkError) throw error;
      // Engines disagree on the class: RangeError, Error, or in Firefox the string "out of memory".
      return undefined;
    }
  }
}

/** For when not even a first instance can be had. */
export const NO_INSTANCE_ADVICE: string =
  "the runtime refused keywise a WebAssembly memory. Each one reserves about 10 GB of address space, though " +
  "it uses little of it: raise or remove `ulimit -v`, or start Node with --disable-wasm-trap-handler";

function compile(base64: string): WebAssembly.Module {
  if (typeof WebAssembly === "undefined") {
    throw new Error(
      "keywise needs WebAssembly, which is turned off here. In Node, run without --jitless and " +
        "--no-expose-wasm; in a browser, leave lockdown mode",
    );
  }
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    const advice = WebAssembly.validate(bytes)
      ? "keywise may not compile WebAssembly here. Add 'wasm-unsafe-eval' to script-src in the Content-Security-Policy"
      : "keywise needs WebAssembly SIMD, which this runtime or processor lacks. Use Node 20.19, Chrome 91, " +
        "Firefox 89, Safari 16.4 or later, on a processor with SSE4.1 or NEON";
    throw new Error(advice, { cause });
  }
}
