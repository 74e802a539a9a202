// Takes the place of @assemblyscript/loader in the CommonJS build and in the command. The real one makes a TextDecoder
// as it loads, which Jest's jsdom environment lacks, and finding a package slows the command's start.

export function instantiateSync(
  module: WebAssembly.Module,
  { env }: WebAssembly.Imports,
): { instance: WebAssembly.Instance } {
  return { instance: new WebAssembly.Instance(module, { env: { abort, ...env } }) };
}

function abort(_message: number, _file: number, line: number, column: number): never {
  throw new Error(`the scan module aborted at ${line}:${column}`);
}
