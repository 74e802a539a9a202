// A shape is a set of property names, and a layout is one order of them. Shapes
// get small numbers so that keys need not carry names. Both registries are
// bounded, because objects used as dictionaries have no end of shapes.

import { TYPE_END, TYPE_NAMES, TYPE_SHAPE } from "../../assembly/key-format.js";
import { bytesFrom } from "./encoded-key.js";
import type { Form } from "./form.js";
import { type Build, builderFor, elementOf } from "./object-builder.js";
import type { Fields } from "./rules.js";

export const MAX_SHAPES = 4096;
const MAX_SHAPE_NAMES = 256;
const MAX_SHAPE_TEXT = 4096;
/** For all the shapes beyond those two limits together, such as the headers of wide files. */
let largeTextLeft = 2 ** 21;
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
  form: Form | undefined = undefined;
  /** The same for a `by` list, whose items may be of any class and have other fields too. */
  selectedForm: Form | undefined = undefined;
  #build: Build | undefined = undefined;

  constructor(names: readonly string[]) {
    this.names = names;
    this.sorted = [...names].sort();
    this.shape = numberShape(this);
  }

  get isNumbered(): boolean {
    return this.shape !== UNNUMBERED;
  }

  /** What comes before the values. */
  get header(): Uint8Array {
    return bytesFrom((key) => {
      if (this.isNumbered) return key.writeTyped(TYPE_SHAPE, this.shape, 2);
      key.writeByte(TYPE_NAMES);
      for (const name of this.sorted) key.writeText(name);
      key.writeByte(TYPE_END);
    });
  }

  /** A plain object in this layout, from values in sorted order. */
  build(values: readonly unknown[]): Fields {
    return this.builder(elementOf, values);
  }

  get builder(): Build {
    this.#build ??= builderFor(this.names, this.sorted);
    return this.#build;
  }
}

/** A shape that is refused a number once is always refused, so equal objects always encode alike. */
function numberShape(layout: Layout): number {
  const text = JSON.stringify(layout.sorted);
  const known = shapeNumbers.get(text);
  const cost = isSmall(layout.sorted) ? 0 : text.length;
  if (known !== undefined || firstLayouts.length === MAX_SHAPES || cost > largeTextLeft) return known ?? UNNUMBERED;
  largeTextLeft -= cost;
  const shape = firstLayouts.push(layout) - 1;
  shapeNumbers.set(text, shape);
  return shape;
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

/** The layout of an object's own enumerable properties. */
export function layoutOfObject(object: object): Layout {
  return layoutOf(Object.keys(object));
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

/** The names of each numbered shape. A thread that takes the layouts of these first gives them the same numbers. */
export function numberedShapes(): (readonly string[])[] {
  return firstLayouts.map(({ names }) => names);
}
