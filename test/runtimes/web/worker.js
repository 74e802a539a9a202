import { smoke } from "./smoke.js";

smoke().then(postMessage);
