// Jest's jsdom environment hides some of the web's globals, but not Node's own versions of them.
// The build puts these exports wherever the source names such a global.

export const AvailableEncoder: unknown =
  globalThis.TextEncoder ?? globalThis.process.getBuiltinModule("util").TextEncoder;
export const AvailableDecoder: unknown =
  globalThis.TextDecoder ?? globalThis.process.getBuiltinModule("util").TextDecoder;

export const availableSubtle: Pick<SubtleCrypto, "digest"> = {
  digest: (algorithm, data) => wholeCrypto().subtle.digest(algorithm, data),
};

export function availableUuid(): string {
  return wholeCrypto().randomUUID();
}

/** Not a constant, since Node loads its crypto modules when the global is first read. */
function wholeCrypto(): Crypto {
  return globalThis.crypto.subtle
    ? globalThis.crypto
    : (globalThis.process.getBuiltinModule("crypto").webcrypto as Crypto);
}
