// Runs inside each runner, with its own fake timers.

import { SeenSet } from "keywise";

const runner = typeof jest === "undefined" ? (globalThis.vi ?? import.meta.jest) : jest;

test("a SeenSet follows the fake clock", () => {
  const seen = new SeenSet({ ttl: 1000 });
  runner.useFakeTimers();
  try {
    seen.insert("a");
    runner.advanceTimersByTime(999);
    expect(seen.has("a")).toBe(true);
    runner.advanceTimersByTime(1);
    expect(seen.has("a")).toBe(false);
  } finally {
    runner.useRealTimers();
  }
});
