import * as v from 'valibot';
import { call, text, whole } from '../call';
import { EXPORT_FORMATS } from '../document-views';
import { CHAIN_LIMITS, chainSchema } from '../effect-chain';

/** A file or folder that the user has put on the list. */
export interface BatchEntry {
  /** What `removeFromBatch` takes in place of a path. */
  readonly key: string;
  readonly name: string;
  /** The folder that it is in. */
  readonly place: string;
  readonly isFolder: boolean;
  /** The audio files that it held when it was added. */
  readonly fileCount: number;
}

export interface BatchProgress {
  readonly fraction: number;
  readonly fileCount: number;
  /** Written, failed or skipped. */
  readonly endedCount: number;
}

export interface BatchFailure {
  /** The path of the input. */
  readonly input: string;
  readonly reason: string;
}

export interface BatchReport {
  readonly fileCount: number;
  readonly writtenCount: number;
  readonly isCancelled: boolean;
  /** The outcome in a sentence or two. */
  readonly summary: string;
  /** In the order of the inputs. */
  readonly failures: readonly BatchFailure[];
  /** What was repaired, renamed, clipped or left out, each with the written files' inputs that it is true of. */
  readonly notes: readonly { readonly text: string; readonly inputs: readonly string[] }[];
}

/** The window has one batch, which the main process holds, since only it may know paths to use. */
export interface BatchView {
  readonly entries: readonly BatchEntry[];
  /** For display. */
  readonly outputFolder: string | null;
  readonly isRunning: boolean;
  /** Of the last run, until it is dismissed. */
  readonly report: BatchReport | null;
}

/** Each change is sent as a `batch` event. A call that asks the user something rejects as cancelled if they back out. */
export const batchCalls = {
  getBatch: call({}).returns<BatchView>(),
  /** Asks for files, or for a folder. */
  addToBatch: call({ kind: v.picklist(['files', 'folder']) }).done(),
  /** Null removes every entry. */
  removeFromBatch: call({ key: v.nullable(text(64)) }).done(),
  chooseBatchFolder: call({}).done(),
  /** Resolves once the report is there. It asks before it replaces any file. */
  runBatch: call({
    chain: v.nullable(chainSchema),
    /** Null keeps each file's own format, where Riffle can write that. */
    format: v.nullable(v.picklist(EXPORT_FORMATS)),
    bitrateKbps: v.optional(whole(...CHAIN_LIMITS.bitrateKbps)),
    template: text(512),
  }).done(),
  cancelBatch: call({}).done(),
  dismissBatchReport: call({}).done(),
};

export interface BatchEvents {
  batch: BatchView;
  batchProgress: BatchProgress;
}
