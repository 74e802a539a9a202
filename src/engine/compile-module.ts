// The build for Cloudflare Workers has workerd/compile-module.ts in this file's place.

const FIRST_CHARACTER = 35;
const CHARACTERS = 91;
const ROTATION = 64;
const DIGITS = 89;

/** Undoes `asText` in scripts/build.js. A character past the digits says how many times DIGITS the next byte has too. */
function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new TextEncoder().encode(text);
  let length = 0;
  // It runs once, and so in the interpreter, where a call for each character would take milliseconds.
  for (let i = 0, carried = 0; i < bytes.length; i++) {
    const digit = ((bytes[i] as number) + (CHARACTERS - FIRST_CHARACTER - ROTATION)) % CHARACTERS;
    if (digit < DIGITS) bytes[length++] = carried + digit;
    carried = digit < DIGITS ? 0 : (digit - DIGITS + 1) * DIGITS;
  }
  return bytes.subarray(0, length);
}

export function compileModule(text: string): WebAssembly.Module {
  if (typeof WebAssembly === "undefined") {
    throw new Error(
      "keywise needs WebAssembly, which is turned off here. In Node, run without --jitless and " +
        "--no-expose-wasm; in a browser, leave lockdown mode",
    );
  }
  const bytes = bytesOf(text);
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    // An older Chrome throws a RangeError for a module over 4 KB.
    const isForbidden = WebAssembly.validate(bytes) && !(cause instanceof RangeError);
    const advice = isForbidden
      ? "keywise may not compile WebAssembly here. Add 'wasm-unsafe-eval' to script-src in the Content-Security-Policy"
      : "keywise needs WebAssembly SIMD, which this runtime or processor cannot compile. Use Node 20.19, Chrome 115, " +
        "Firefox 115, Safari 16.4 or later, on a processor with SSE4.1 or NEON";
    throw new Error(advice, { cause });
  }
}
