import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseAst } from "rolldown/parseAst";
import { expect, test } from "vitest";
import { INTERNAL_NAMES } from "../../scripts/shorten-names.js";
import { ROOT } from "../support/child.js";

const LAYERS = [
  "cli",
  "redis",
  "stream",
  "output",
  "query",
  "input",
  "snapshot",
  "portable",
  "bulk",
  "collections",
  "store",
  "records",
  "keys",
  "engine",
  "generated",
];

function sourcesOf(layer) {
  const files = readdirSync(join(ROOT, "src", layer), { recursive: true }).filter((name) => name.endsWith(".ts"));
  return files.map((name) => [name, readFileSync(join(ROOT, "src", layer, name), "utf8")]);
}

function importsOf(layer) {
  return sourcesOf(layer).flatMap(([name, source]) =>
    Array.from(source.matchAll(/(?:from |import\()"([^"]+)"/g), ([, target]) => ({ name, target })),
  );
}

test("every folder is a layer", () => {
  expect(readdirSync(join(ROOT, "src")).sort()).toEqual([...LAYERS, "index.ts"].sort());
});

test.each(LAYERS.slice(0, LAYERS.indexOf("store")))("%s leaves the table to the store", (layer) => {
  expect(
    importsOf(layer).filter(({ target }) => /engine\/(table|growth|compaction|heap|run-batch)\.js$/.test(target)),
  ).toEqual([]);
  expect(
    sourcesOf(layer).filter(([, source]) =>
      /entries\.table\b|entries: \{ table\b|\{ table \} = \S*entries/.test(source.replace(/\/\/.*|write\.table/g, "")),
    ),
  ).toEqual([]);
});

test.each(LAYERS.slice(1, -1))("%s imports nothing above it, and nothing of Node", (layer) => {
  const above = new RegExp(`^(\\.\\./)+(${LAYERS.slice(0, LAYERS.indexOf(layer)).join("|")})/|^node:`);
  const imports = importsOf(layer);
  expect(imports).not.toEqual([]);
  expect(imports.filter(({ target }) => above.test(target))).toEqual([]);
});

test("no file imports itself, through any others, even for a type", () => {
  const imports = new Map(LAYERS.flatMap((layer) => sourcesOf(layer).map(([name]) => [join(layer, name), []])));
  for (const layer of LAYERS) {
    for (const { name, target } of importsOf(layer)) {
      imports.get(join(layer, name)).push(join(layer, dirname(name), target.replace(/\.js$/, ".ts")));
    }
  }
  const circles = [];
  const cleared = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(" > "));
    else if (!cleared.has(file)) for (const next of imports.get(file) ?? []) visit(next, [...trail, file]);
    cleared.add(file);
  };
  for (const file of imports.keys()) visit(file, []);
  expect(imports.get("store/store.ts")).toContain("store/entries.ts");
  expect(circles).toEqual([]);
});

test("no name that the build shortens is in a message", () => {
  const generators = /^(compiled-operations|form|guards|opaque|object-builder|load-selected)\.ts$/;
  const texts = [];
  for (const [name, source] of LAYERS.slice(0, -1).flatMap(sourcesOf)) {
    if (generators.test(name)) continue;
    JSON.stringify(parseAst(source, { lang: "ts" }), (_, node) => {
      if (node?.type === "TemplateElement") texts.push(node.value.raw);
      if (node?.type === "Literal") texts.push(node.raw);
      const isNoMessage = node?.source?.type === "Literal" || node?.type === "TSLiteralType";
      return isNoMessage || typeof node === "bigint" ? undefined : node;
    });
  }
  const words = new Set(texts.join(" ").match(/\w+/g));
  expect(words).toContain("iterable");
  expect(INTERNAL_NAMES.filter((name) => words.has(name))).toEqual([]);
});
