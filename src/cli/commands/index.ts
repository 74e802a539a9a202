import type { Command } from "./command.js";
import { count } from "./count.js";
import { filter } from "./filter.js";
import { unique } from "./unique.js";

export const COMMANDS: readonly Command[] = [count, unique, filter];
