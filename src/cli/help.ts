export const HELP: string = `Count and deduplicate lines, CSV, JSON Lines and JSON arrays.

Usage
  keywise count  [file...] [options]   print each key and its count, most common first
  keywise unique [file...] [options]   print the records without their repeats
  keywise filter [file...] [options]   print the records that --in and --not-in let through

Files may be gzip. With no file, or with -, standard input is read.

The key
  --by a,b            column names, numbers from 1 or dotted JSON paths
                      (default: the whole line or record)
  -i, --ignore-case   compare text without regard to case
  --trim              compare text without the white space around it
  --normalize FORM    compare text in the Unicode form nfc or nfkc
  --numbers-as-text   compare JSON numbers as they are spelled, digit by digit
  --blank-keys WHAT   if a field of --by is empty or null: together (default),
                      apart (the record has no key) or error

count
  --top N             only the N most common keys
  --min N             only keys that occur at least N times
  --output FORM       table, csv, jsonl, or snapshot, which count can add up later
                      (default: a table on a terminal; in a pipe, count<TAB>line
                      for lines and otherwise csv)

unique
  --keep WHICH        first (default), last, or none of the records that repeat
  --duplicates        print the dropped records instead
  --seen FILE         also drop the keys of earlier runs, and add this run's to FILE

Other files
  --in FILE           take only records whose key is in FILE; may repeat
  --not-in FILE       take only records whose key is not in FILE; may repeat
  --other-by a,b      the key's columns in those files (default: as --by)
  --other-format F    their format, and
  --other-no-header   that their first CSV row is data

The input
  --format FORMAT     lines, csv, jsonl or json (default: by the extension,
                      else lines, or with --by, by the content)
  --delimiter C       between CSV fields; "tab" for a tab, "spaces" for runs of
                      spaces and tabs (default: detected)
  --no-header         the first CSV row is data
  --quoting WHICH     csv, none if a quote is just text, or backslash
  --skip-lines N      ignore the first N lines of each input
  --skip-broken N     in JSON Lines, skip up to N lines that are not JSON
  --encoding NAME     such as utf-16le, windows-1250 or shift_jis

The output
  -o, --output-file FILE
                      replace FILE, and only on success; it may be an input
  --bom               start CSV with a byte-order mark, which Excel needs
  --verbatim          no apostrophe before a CSV cell that a spreadsheet would run
  -q, --quiet         no notes, progress or summary; errors still show

Large files
  --memory SIZE       such as 512M or 4G; beyond it, keys go to disk
                      (default: half of the machine's)
  --temp-dir DIR      where they go (default: the system's)
  --threads N         the most to use (default: one for each core)

  -h, --help          print this
  -v, --version       print the version

Examples
  keywise count access.log --top 10
  keywise count flights.csv --by origin,destination --min 100
  keywise count events.jsonl.gz --by user.country --output jsonl
  keywise unique users.csv --by email -i --trim --keep last > clean.csv
  cat a.txt b.txt | keywise unique --duplicates
  keywise filter orders.jsonl --by user.id --in banned.txt
  keywise unique batch.csv --by id --seen delivered.kw -o new.csv

Exit status: 0 done, 1 bad input, 2 bad usage.
`;
