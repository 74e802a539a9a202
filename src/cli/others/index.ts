// Files beside the main input: --in, --not-in and --seen. It is loaded only for a run that has one.

export { loadOthers } from "./filter.js";
export { Seen } from "./seen.js";
