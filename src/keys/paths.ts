// The types of dotted paths, such as "customer.id".

/** Counts down the levels that a path may have, since a type may contain itself. */
type Fewer = [never, 0, 1, 2, 3];

type Leaf = Date | ArrayBufferView | readonly unknown[] | ((...args: never[]) => unknown);

/** The paths of two to five names into `Item`. */
export type DottedPath<Item, Levels extends number = 4> = Levels extends 0
  ? never
  : Item extends object
    ? { [Name in keyof Item & string]: Below<Name, NonNullable<Item[Name]>, Levels> }[keyof Item & string]
    : never;

type Below<Name extends string, Value, Levels extends number> = unknown extends Value
  ? `${Name}.${string}`
  : Value extends readonly (infer Element)[]
    ? `${Name}.${number | "length"}` | `${Name}.${number}.${keyof Element & string}`
    : Value extends Leaf
      ? never
      : Value extends object
        ? `${Name}.${(keyof Value & string) | DottedPath<Value, Fewer[Levels]>}`
        : never;

export type NameIn<Item> = (keyof Item & (string | number)) | DottedPath<Item>;

/** An index signature takes any name, but says nothing of one with a dot. */
type DeclaredName<Item, Path> = [string, Path] extends [keyof Item, `${string}.${string}`] ? never : keyof Item;

/** What a name or a path gives. A property of that very name wins. */
export type ValueAt<Item, Path> = unknown extends Item
  ? Item
  : Path extends DeclaredName<Item, Path>
    ? Item[Path & keyof Item]
    : Path extends `${infer Name}.${infer Rest}`
      ? ValueAt<NonNullable<ValueAt<Item, Name>>, Rest>
      : Item extends readonly (infer Element)[]
        ? Element
        : never;
