export type { CountStreamOptions, StreamOptions, UniqueStreamOptions } from "../input/settings.js";
export { aggregateStream } from "./aggregate.js";
export { countStream } from "./count.js";
export { uniqueStream } from "./unique.js";
