import { expect, test } from "vitest";
import { escapeControlsInLines, fit, widthOf } from "../../src/output/display.js";
import { printed, shell } from "./shell.js";

test("the table lines up, and shows controls as text", () => {
  const table = [
    "line       count   share",
    "東京           2   50.0%  ████████████████████",
    "e\u0301              1   25.0%  ██████████",
    "\\u001b[2J      1   25.0%  ██████████",
    "",
  ];
  expect(shell("keywise count a --output table", { a: "東京\n東京\ne\u0301\n\x1b[2J\n" })).toEqual(
    printed(table.join("\n")),
  );
});

test("CSV holds no formula, and JSON Lines is verbatim", () => {
  const files = { "a.csv": "=h\n=1+1\n @x\n-5\n+1.5e3\n-2+3\n\tx\na;=b\n" };
  expect(shell("keywise count a.csv --delimiter ,", files)).toEqual(
    printed(`'=h,count\n'=1+1,1\n' @x,1\n-5,1\n+1.5e3,1\n'-2+3,1\n"'\tx",1\n"a;=b",1\n`),
  );
  expect(shell("keywise count a.csv --top 1 --output jsonl", files).stdout).toBe('{"key":{"=h":"=1+1"},"count":1}\n');
});

test("widths follow what a terminal draws", () => {
  expect(["abc", "한글", "ｱ", "Ａ", "👩‍👩‍👧", "🇵🇱", "❤️", "\u200b"].map(widthOf)).toEqual([3, 4, 1, 2, 2, 2, 2, 0]);
  expect(fit("東京都庁", 6)).toBe("東京… ");
});

test("records keep their tabs and line ends on a terminal, and no other control", () => {
  expect(escapeControlsInLines("a\tb\r\nc\rd\x9b\u202e\n")).toBe("a\tb\r\nc\\rd\\u009b\\u202e\n");
});
