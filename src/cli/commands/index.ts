import { check } from "./check.js";
import type { Command } from "./command.js";
import { count } from "./count.js";
import { diff } from "./diff.js";
import { filter } from "./filter.js";
import { unique } from "./unique.js";

export const COMMANDS: readonly Command[] = [count, unique, filter, check, diff];
