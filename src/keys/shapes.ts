// A shape is a set of property names, and a layout is one order of them. Shapes
// get small numbers so that keys need not carry names. Both registries are
// bounded, because objects used as dictionaries have no end of shapes.

import { TAG_END, TAG_NAMES, TAG_SHAPE } from "../../assembly/key-format.js";
import type { FieldList, Fields } from "./field-list.js";
import { type Build, builderFor } from "./object-builder.js";
import type { KeyWriter } from "./writer.js";

const MAX_SHAPES = 4096;
const MAX_SHAPE_NAMES = 256;
const MAX_SHAPE_TEXT = 4096;
const MAX_LAYOUT_BRANCHES = 32768;
const UNNUMBERED = -1;

interface Branch {
  layout?: Layout;
  next?: Map<string, Branch>;
}

const shapeNumbers = /* @__PURE__ */ new Map<string, number>();
const firstLayouts: Layout[] = [];
let layouts: Branch = {};
let branches = 0;

export class Layout {
  readonly names: readonly string[];
  /** The order in which values are encoded. */
  readonly sorted: readonly string[];
  readonly shape: number;
  /** The encoder's, made when it first needs it. */
  fields: FieldList | undefined = undefined;
  /** The same for `by`, which also checks that each field is there. */
  requiredFields: FieldList | undefined = undefined;
  #build: Build | undefined = undefined;

  constructor(names: readonly string[]) {
    this.names = names;
    this.sorted = [...names].sort();
    this.shape = numberShape(this);
  }

  get isNumbered(): boolean {
    return this.shape !== UNNUMBERED;
  }

  /** Writes what comes before the values. */
  writeHeader(writer: KeyWriter): void {
    if (this.shape === UNNUMBERED) this.#writeNames(writer);
    else writer.tagged(TAG_SHAPE, this.shape, 2);
  }

  #writeNames(writer: KeyWriter): void {
    writer.byte(TAG_NAMES);
    for (const name of this.sorted) writer.endedText(name);
    writer.byte(TAG_END);
  }

  /** A plain object in this layout, from values in sorted order. */
  build(values: readonly unknown[]): Fields {
    this.#build ??= builderFor(this.names, this.sorted);
    return this.#build(values);
  }
}

/** A shape that is refused a number once is always refused, so equal objects always encode alike. */
function numberShape(layout: Layout): number {
  if (!isSmall(layout.sorted)) return UNNUMBERED;
  const text = JSON.stringify(layout.sorted);
  const known = shapeNumbers.get(text);
  if (known !== undefined || firstLayouts.length === MAX_SHAPES) return known ?? UNNUMBERED;
  shapeNumbers.set(text, firstLayouts.length);
  return firstLayouts.push(layout) - 1;
}

function isSmall(names: readonly string[]): boolean {
  return names.length <= MAX_SHAPE_NAMES && names.reduce((sum, name) => sum + name.length, 0) <= MAX_SHAPE_TEXT;
}

/** `names` are distinct, and are not changed afterwards. */
export function layoutOf(names: readonly string[]): Layout {
  let branch: Branch | undefined = layouts;
  for (let i = 0; i < names.length && branch !== undefined; i++) branch = branch.next?.get(names[i] as string);
  return branch?.layout ?? remember(new Layout(names));
}

function remember(layout: Layout): Layout {
  if (!isSmall(layout.names)) return layout;
  if (branches > MAX_LAYOUT_BRANCHES) {
    layouts = {};
    branches = 0;
  }
  let branch = layouts;
  for (const name of layout.names) {
    branch.next ??= new Map();
    const next = branch.next.get(name) ?? {};
    branch.next.set(name, next);
    branch = next;
  }
  branches += layout.names.length;
  branch.layout = layout;
  return layout;
}

/** The order in which this process first saw the shape. */
export function layoutOfShape(shape: number): Layout {
  return firstLayouts[shape] as Layout;
}
