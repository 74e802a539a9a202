// Prints the ten highest counts of a file's groups.

import { DuckDBInstance } from "@duckdb/node-api";

const [file, by, threads] = process.argv.slice(2) as [string, string, string];
const reader = file.endsWith(".csv") ? "read_csv" : "read_ndjson";
const instance = await DuckDBInstance.create(":memory:", { threads });
const connection = await instance.connect();
const query = `select count(*) as n, ${by} from ${reader}($1) group by ${by} order by n desc limit 10`;
for (const row of (await connection.runAndReadAll(query, [file])).getRows()) console.log(row.join("\t"));
