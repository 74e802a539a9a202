export { countStream } from "./count.js";
export type { CountStreamOptions, StreamOptions, UniqueStreamOptions } from "./options.js";
export { uniqueStream } from "./unique.js";
