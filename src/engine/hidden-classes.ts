// When the last instance of a class dies, V8 forgets its hidden class, and drops all the optimized code that knew it.
// A program whose collections come and go would keep starting cold, so one empty instance of each hot class stays.

const pinned: object[] = [];

export function pinHiddenClass<Instance extends object>(instance: Instance): Instance {
  pinned.push(instance);
  return instance;
}
