// Runs the built command inside the test's process, since starting Node takes far longer than a small run does.

import { closeSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { scratchFolder } from "../support/install.js";
import { CLI, shell, TINY_CLI } from "./shell.js";

const load = (cli) => createRequire(import.meta.url)(join(dirname(cli), "main.js")).main;
const BUILDS = { keywise: () => load(CLI), tiny: () => load(TINY_CLI) };
const WORD = /<\(cat [\w.-]+\)|(?:'[^']*'|[^\s'])+/g;
const IS_PLAIN = /^(?:'[^']*'|[\w.,:=+/-])+$|^[<>]$|^<\(cat/;

/** Calls `work` in a scratch folder that holds `files`. */
export async function inFolder(files, work) {
  const [home, folder] = [process.cwd(), scratchFolder()];
  process.chdir(folder);
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(name, content);
    return await work();
  } finally {
    process.chdir(home);
    rmSync(folder, { recursive: true });
  }
}

/** One command in the present folder. `< file` and `<(cat file)` are descriptors, which it reads as it would pipes. */
export async function execute(line, encoding = "utf8") {
  const [name, ...words] = line.match(WORD);
  const opened = [];
  const open = (path, flags) => opened[opened.push(openSync(path, flags)) - 1];
  const stdio = { stdin: open(".stdin", "w+"), stdout: open(".stdout", "w"), stderr: open(".stderr", "w") };
  const args = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const piped = (text) => /^<\(cat (.*)\)$/.exec(text)?.[1];
    if (word === ">") stdio.stdout = open(words.shift(), "w");
    else if (word === "<") stdio.stdin = open(piped(words[0]) ?? words[0], "r", words.shift());
    else args.push(piped(word) ? `/dev/fd/${open(piped(word), "r")}` : word.replaceAll("'", ""));
  }
  const status = await BUILDS[name]()(args, stdio);
  for (const descriptor of opened) closeSync(descriptor);
  return { status, stdout: readFileSync(".stdout", encoding), stderr: readFileSync(".stderr", "utf8") };
}

/** As `shell`, and in process if the line holds only such commands, with `;` between them. */
export async function run(line, files = {}) {
  const commands = line.split("; ").map((command) => command.trim());
  const isPlain = (command) =>
    /^(keywise|tiny)\b/.test(command) && command.match(WORD).every((word) => IS_PLAIN.test(word));
  if (!commands.every(isPlain)) return shell(line, files);
  return inFolder(files, async () => {
    const all = { status: 0, stdout: "", stderr: "" };
    for (const command of commands) {
      const { status, stdout, stderr } = await execute(command);
      Object.assign(all, { status, stdout: all.stdout + stdout, stderr: all.stderr + stderr });
    }
    return all;
  });
}

export const keywise = (args, files) => run(`keywise ${args}`, files);
