// Checking a key, and comparing two exports.

import { parsed, scramble } from "../data.js";
import { dailyExport, fewRepeats } from "../file-data.js";
import { type Answer, type Group, keywise, rival, workload } from "../workload.js";
import { onFile } from "./files.js";
import { runDuckDb, runKeywise } from "./output.js";

const REPEATS = "select number from read_csv($1) group by number having count(*) > 1";

const differences = (old: string): string => `select
    case when a.number is null then 'added' when b.number is null then 'removed' else 'changed' end as change,
    coalesce(a.number, b.number) as number, a.user, b.user, a."order", b."order", a.total, b.total
  from read_csv('${old.replaceAll("'", "''")}') a full outer join read_csv($1) b on a.number = b.number
  where (a.user, a."order", a.total) is distinct from (b.user, b."order", b.total)`;

const changeAndKey = (line: string): string => line.split(",", 2).join();

interface Order {
  readonly shop: string;
  readonly id: number;
  readonly user: string;
  readonly total: number;
  readonly isPaid: boolean;
}

function orders(count: number, day: number): Order[] {
  return parsed<Order>(
    Int32Array.from({ length: count }, (_, i) => i),
    (i) => {
      const edit = day === 0 ? -1 : (scramble(i) >>> 0) % 100;
      const id = edit === 0 ? count + i : i;
      return JSON.stringify({
        shop: `shop ${i % 500}`,
        id,
        user: `user.${i % 70_001}@example.com`,
        total: (i % 9973) + Number(edit === 1),
        isPaid: i % 3 > 0,
      });
    },
  );
}

function diffByHand(before: Order[], after: Order[]): Answer {
  const unmatched = new Map<string, Order>();
  for (const order of before) unmatched.set(`${order.shop}|${order.id}`, order);
  const [added, changed] = [[] as Order[], [] as [Order, Order][]];
  for (const order of after) {
    const key = `${order.shop}|${order.id}`;
    const old = unmatched.get(key);
    if (old === undefined) {
      added.push(order);
      continue;
    }
    unmatched.delete(key);
    for (const name in order) {
      if (order[name as keyof Order] === old[name as keyof Order]) continue;
      changed.push([old, order]);
      break;
    }
  }
  return [added.length, [...unmatched.values()].length, changed.length];
}

export const CHANGES: Group = {
  id: "changes",
  workloads: [
    onFile("changes-check", "Find the few repeated keys among 3M CSV rows", fewRepeats, [
      rival("DuckDB, group by and having", (file) => runDuckDb(file, [REPEATS, "csv"])),
      keywise("check", (file) => runKeywise(["check", "-q", "--by", "number"], file, (line) => line.split(",").at(-1))),
    ]),
    onFile(
      "changes-files",
      "Compare two CSV files of 3M rows, with 1% each added, removed and changed",
      () => dailyExport(1),
      [
        rival("DuckDB, full outer join", async (file) =>
          runDuckDb(file, [differences(await dailyExport(0)), "csv"], changeAndKey),
        ),
        keywise("diff", async (file) =>
          runKeywise(["diff", "-q", "--by", "number", await dailyExport(0)], file, changeAndKey),
        ),
      ],
    ),
    workload<[Order[], Order[]]>({
      id: "changes-arrays",
      title: "Compare two arrays of 1M records by two fields",
      data: (scale) => [orders(1_000_000 * scale, 0), orders(1_000_000 * scale, 1)],
      contenders: [
        rival("Map, template strings", (days) => () => diffByHand(...days)),
        keywise("diff", async (days) => {
          const { diff } = await import("keywise");
          return () => Object.values(diff(...days, ["shop", "id"])).map((items) => items.length);
        }),
      ],
    }),
  ],
};
