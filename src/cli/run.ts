import type { Settings } from "../input/settings.js";
import { type Listing, type ListingOptions, listingOf } from "../output/findings.js";
import { noteUnusedBom, RecordWriter } from "../output/record-writer.js";
import { Query } from "../query/query.js";
import { Selection, type SelectionPlan } from "../query/selection.js";
import { Source } from "../query/source.js";
import type { Arguments } from "./arguments.js";
import { Files } from "./files/files.js";
import { MainInputs } from "./files/main-inputs.js";
import type { Output } from "./files/output.js";
import { unwatchSignals } from "./files/signals.js";
import { type Stdio, SystemFailure } from "./files/system.js";
import type { OtherFiles } from "./flags.js";
import type { OpenSeen } from "./others/filter.js";
import type { Status } from "./runtime/status.js";
import { Workspace } from "./runtime/workspace.js";

/** What one run of a command works with. */
export class Run {
  readonly status: Status;
  readonly workspace: Workspace;
  readonly files: Files;
  readonly output: Output;
  readonly inputs: MainInputs;
  readonly #isVerbatim: boolean;

  constructor(args: Arguments, settings: Settings, stdio: Stdio, status: Status) {
    this.status = status;
    this.#isVerbatim = args.has("verbatim") ?? false;
    this.workspace = new Workspace(args, status);
    this.files = new Files(stdio, args.text("output-file"), settings, this.workspace);
    this.output = this.files.output;
    this.inputs = new MainInputs(args.words.slice(1), this.files, settings, this.workspace);
  }

  get settings(): Settings {
    return this.inputs.settings;
  }

  /** A query of the main inputs. Any other files are loaded first, into their `share` of the memory. */
  async query(others?: OtherFiles, share: number = 1 / 2, seen?: OpenSeen): Promise<Query> {
    const { files, inputs, workspace } = this;
    const source = new Source(this.settings, inputs);
    if (others === undefined && seen === undefined) return new Query(source, workspace);
    const { loadOthers } = await import("./others/index.js");
    return new Query(source, workspace, await loadOthers({ files, inputs, workspace, source, share }, others, seen));
  }

  async writeRecords(query: Query, plan: SelectionPlan): Promise<void> {
    const { output, settings } = this;
    const writer = new RecordWriter();
    await output.write(new Selection(query, plan, writer).run(), () => writer.family === "CSV");
    noteUnusedBom(writer.family, settings);
    output.noteDroppedBom(query.pass?.hasBom);
    if (writer.family === "CSV" || writer.family === "JSON") output.noteName(writer.family);
    query.filter?.finish?.();
  }

  /** Prints what `check` or `diff` has found. Its status must not depend on whether anyone reads that. */
  async writeListing(listing: Listing, chosen: ListingOptions["form"] | undefined): Promise<void> {
    const { output, settings } = this;
    const form = output.chooseForm(chosen, "csv");
    this.status.clearProgress();
    try {
      await output.write(
        listingOf(listing, { form, bom: settings.bom, isVerbatim: this.#isVerbatim }, output),
        () => form === "csv",
      );
    } catch (error) {
      if (!(error instanceof SystemFailure && error.isClosedPipe)) throw error;
    }
    await output.deliver();
  }

  close(): void {
    this.output.close();
    this.workspace.close();
    unwatchSignals();
  }
}
