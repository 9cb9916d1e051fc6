import type { BatchEvents } from '../api/calls/batch-calls';
import type { AacAnswer, AacBatch } from '../api/calls/decoder-calls';
import type { DocumentEvents } from '../api/calls/document-calls';

type WorkspaceEvents = BatchEvents & DocumentEvents;

export interface FileFilter {
  readonly name: string;
  readonly extensions: readonly string[];
}

export interface Question {
  readonly message: string;
  readonly detail: string;
  /** The first is the default. The host adds Cancel. */
  readonly answers: readonly string[];
}

/** One file's use of the window's AAC decoder. */
export interface AacStream {
  /** It never rejects. The answer is null if the window cannot decode the file, or has gone. */
  decode(batch: AacBatch): Promise<AacAnswer>;
  close(): void;
}

/** What the workspace needs from the desktop around it. Each prompt throws `Cancelled` when the user backs out. */
export interface WorkspaceHost {
  /** The folder for journals and scratch files. */
  readonly dataFolder: string;
  /** The folder for the peak cache, which can be rebuilt. */
  readonly cacheFolder: string;
  /** A crossfade of 0 ms is off. */
  preferences(): { readonly dither: boolean; readonly crossfadeMs: number };
  emit<Name extends keyof WorkspaceEvents>(name: Name, payload: WorkspaceEvents[Name]): void;
  /** Without this, AAC needs ffmpeg. */
  openAacStream?(): AacStream;
  /** A file was opened or saved, and belongs among the recent ones. */
  noteRecent(path: string): void;
  forgetRecent(path: string): void;
  /** Rejects, and leaves the file where it is, if its drive has no trash. */
  moveToTrash(path: string): Promise<void>;
  /** Logs an error that no caller is waiting for. */
  logError(error: unknown): void;
  chooseFiles(request: { title: string; filters: readonly FileFilter[]; multiple: boolean }): Promise<string[]>;
  /** `suggestion` is a path or a bare name. The user has agreed to replace exactly the path that comes back. */
  chooseSavePath(request: { title: string; suggestion: string; filters: readonly FileFilter[] }): Promise<string>;
  chooseFolder(request: { title: string; suggestion?: string }): Promise<string>;
  /** Resolves to the index of the answer. */
  ask(question: Question): Promise<number>;
}
