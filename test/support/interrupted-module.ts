// Stands in for src/engine/compile-module.ts in the "interrupted" build. See interrupts.ts.

import { readFileSync } from "node:fs";
import binaryen from "assemblyscript/binaryen";
import { withInterrupts } from "./interrupts.js";

globalThis.interruptedFunction = (parameter, body) =>
  new Function(`return ${withInterrupts(`(function (${parameter}) { ${body} })`)}`)();

const { Instance } = WebAssembly;
// biome-ignore lint/complexity/useArrowFunction: it is called with `new`
WebAssembly.Instance = function (module, imports) {
  return new Instance(module, { ...imports, test: { interrupt: () => globalThis.interrupt?.() } });
};

export function compileModule() {
  const released = binaryen.readBinary(readFileSync(new URL("../../src/generated/table.wasm", import.meta.url)));
  const text = released
    .emitText()
    .replace(/^ \(func .*\n( +\(local .*\n)*|^ +\(loop .*\n/gm, "$& (call $$interrupt)\n")
    .replace(" (import ", ' (import "test" "interrupt" (func $$interrupt))\n (import ');
  const module = binaryen.parseText(text);
  module.setFeatures(
    binaryen.Features.SIMD128 | binaryen.Features.BulkMemoryOpt | binaryen.Features.NontrappingFPToInt,
  );
  return new WebAssembly.Module(module.emitBinary());
}
