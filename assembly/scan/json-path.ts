// The paths to a key's fields, as a tree that remembers where the last record had each of them.

/** Counts visits. Nothing is cleared between records: a visit holds only if it came after its parent's. */
let clock: u64 = 0;

/** One property name on the way to a field. The root stands for the record. */
@unmanaged
export class Step {
  parent: Step | null = null;
  firstChild: Step | null = null;
  sibling: Step | null = null;
  name: usize = 0;
  nameLength: usize = 0;
  /** Where the value started at the last visit. */
  value: usize = 0;
  visited: u64 = 0;

  /** Of two properties with one name the later wins, as in JSON.parse. */
  @inline
  visit(value: usize): void {
    this.value = value;
    this.visited = ++clock;
  }
}

export const root = new Step();

function hasName(step: Step, name: usize, length: usize): bool {
  if (step.nameLength !== length) return false;
  let done: usize = 0;
  for (; length - done >= 8; done += 8) if (load<u64>(step.name + done) !== load<u64>(name + done)) return false;
  const rest = ((<u64>1) << (<u64>(8 * (length - done)))) - 1;
  return ((load<u64>(step.name + done) ^ load<u64>(name + done)) & rest) === 0;
}

export function childNamed(parent: Step, name: usize, length: usize): Step | null {
  let child = parent.firstChild;
  while (child !== null && !inline.always(hasName(child, name, length))) child = child.sibling;
  return child;
}

export function isInRecord(step: Step): bool {
  for (let parent = step.parent; parent !== null; parent = step.parent) {
    if (step.visited <= parent.visited) return false;
    step = parent;
  }
  return true;
}

/** Returns the step for this name under `parent`, or with null under the root, and adds it if need be. */
export function addStep(parent: Step | null, name: usize, length: usize): Step {
  const owner = parent === null ? root : parent;
  const known = childNamed(owner, name, length);
  if (known !== null) return known;
  const step = new Step();
  step.parent = owner;
  step.sibling = owner.firstChild;
  step.name = name;
  step.nameLength = length;
  owner.firstChild = step;
  return step;
}
