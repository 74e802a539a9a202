// Takes the place of @assemblyscript/loader in the CommonJS build. The real one makes a TextDecoder as it loads, and
// Jest's jsdom environment has none.

export function instantiateSync(
  module: WebAssembly.Module,
  { env }: WebAssembly.Imports,
): { instance: WebAssembly.Instance } {
  return { instance: new WebAssembly.Instance(module, { env: { abort, ...env } }) };
}

function abort(_message: number, _file: number, line: number, column: number): never {
  throw new Error(`the scan module aborted at ${line}:${column}`);
}
