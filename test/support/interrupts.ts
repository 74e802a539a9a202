// V8 may throw a stack overflow at the start of any function and of any turn of a loop. The "interrupted" build calls
// `interrupt()` at all those places, in JavaScript, generated code and WebAssembly, so that a test can choose one.

import { parseAst } from "rolldown/parseAst";

const CALL = "globalThis.interrupt?.();";

export function withInterrupts(source) {
  const edits = [];
  JSON.stringify(parseAst(source), (_, node) => {
    const isFunction = /Function/.test(node?.type);
    if (isFunction || /^(For|While|DoWhile)/.test(node?.type)) {
      const { type, start, end } = node.body;
      if (type === "BlockStatement") edits.push([start + 1, CALL]);
      else if (isFunction) edits.push([start, `(${CALL.replace(";", ",")}`], [end, ")"]);
      else edits.push([start, `{${CALL}`], [end, "}"]);
    }
    return typeof node === "bigint" ? undefined : node;
  });
  // Of two edits in one place, the inner one, which was found later, closes first.
  edits.sort(([a], [b]) => b - a);
  return edits.reduce((text, [at, insert]) => text.slice(0, at) + insert + text.slice(at), source);
}

export const interruptsPlugin = {
  name: "interrupts",
  enforce: "post",
  transform(source, path) {
    if (!/\/src\/(engine|keys|store|collections|bulk)\//.test(path)) return undefined;
    // A heap's growth proves first that it has the stack for the few calls that follow.
    if (path.endsWith("/heap.ts")) return undefined;
    return withInterrupts(source).replace("new Function(", "globalThis.interruptedFunction(");
  },
};
