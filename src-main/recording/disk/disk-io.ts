// The file I/O of recording, which runs on two threads of its own.
import type * as fs from 'node:fs';
import { dirname } from 'node:path';
import { Worker } from 'node:worker_threads';

/** A file that a take is being written to. */
export interface DiskFile {
  /** The descriptor, which any thread can use to read the file. */
  readonly fd: number;
  /** Resolves to the number of bytes written, which is fewer than were given if the disk fills. */
  write(bytes: Uint8Array, byteOffset: number): Promise<number>;
  /** Flushes every completed write to the physical disk. Later writes do not wait for it. */
  sync(): Promise<void>;
  truncate(byteCount: number): Promise<void>;
  close(): Promise<void>;
}

/**
 * The file operations of recording. None blocks the caller, or waits behind other work in Node's shared thread pool.
 */
export interface Disk {
  /** Fails with EEXIST when the name is taken. */
  create(path: string): Promise<DiskFile>;
  reopen(path: string): Promise<DiskFile>;
  remove(path: string): Promise<void>;
  /** Creates the folder if it is missing, checks that it is writable, and returns the names in it. */
  prepareFolder(folder: string): Promise<string[]>;
  /** Null if the drive does not report its free space. */
  freeBytes(folder: string): Promise<number | null>;
}

/** The thread's code. It is run from this string, so that it needs no bundle of its own. */
const THREAD_SOURCE = `
const fs = require('node:fs');
const { parentPort } = require('node:worker_threads');
parentPort.on('message', ({ name, args }) => {
  try {
    parentPort.postMessage({ result: fs[name](...args) });
  } catch ({ message, code }) {
    parentPort.postMessage({ fault: { message, code } });
  }
});`;

const WRITABLE = 2;

interface Reply {
  readonly result?: unknown;
  readonly fault?: { readonly message: string; readonly code?: string };
}

/** A thread that runs synchronous `fs` functions in the order asked. */
class FileThread {
  readonly #waiting: ((reply: Reply) => void)[] = [];
  #worker: Worker | undefined;

  run<Result = void>(name: keyof typeof fs, ...args: unknown[]): Promise<Result> {
    const worker = (this.#worker ??= this.#start());
    worker.ref();
    worker.postMessage({ name, args });
    return new Promise((resolve, reject) =>
      this.#waiting.push(({ result, fault }) =>
        fault ? reject(Object.assign(new Error(fault.message), { code: fault.code })) : resolve(result as Result),
      ),
    );
  }

  #start(): Worker {
    const worker = new Worker(THREAD_SOURCE, { eval: true, trackUnmanagedFds: false });
    worker.on('message', (reply: Reply) => {
      this.#waiting.shift()?.(reply);
      if (this.#waiting.length === 0) worker.unref();
    });
    worker.on('error', ({ message }) => {
      this.#worker = undefined;
      for (const settle of this.#waiting.splice(0)) settle({ fault: { message } });
    });
    return worker;
  }
}

/** A sync can take seconds while another file is being saved, so syncs and writes have separate threads. */
export function createDisk(): Disk {
  const writes = new FileThread();
  const syncs = new FileThread();

  const fileOf = (fd: number): DiskFile => ({
    fd,
    write: (bytes, byteOffset) => writes.run('writeSync', fd, bytes, 0, bytes.length, byteOffset),
    sync: () => syncs.run('fdatasyncSync', fd),
    truncate: (byteCount) => writes.run('ftruncateSync', fd, byteCount),
    close: () => syncs.run('closeSync', fd),
  });

  async function syncFolder(folder: string): Promise<void> {
    const fd = await syncs.run<number>('openSync', folder, 'r');
    await syncs.run('fsyncSync', fd).finally(() => syncs.run('closeSync', fd));
  }

  return {
    async create(path) {
      const file = fileOf(await writes.run('openSync', path, 'wx+'));
      // Syncing the folder makes the new name survive a power cut. Windows and some network drives cannot do it and do
      // not need it, so errors are ignored.
      syncFolder(dirname(path)).catch(() => undefined);
      return file;
    },
    reopen: async (path) => fileOf(await writes.run('openSync', path, 'r+')),
    remove: (path) => writes.run('rmSync', path, { force: true }),
    async prepareFolder(folder) {
      // Windows refuses to make a drive's root, even though it is there.
      const isThere = await writes.run<boolean>('existsSync', folder);
      if (!isThere) await writes.run('mkdirSync', folder, { recursive: true });
      await writes.run('accessSync', folder, WRITABLE);
      return writes.run('readdirSync', folder);
    },
    freeBytes: (folder) =>
      writes.run<fs.StatsFs>('statfsSync', folder).then(
        ({ bavail, bsize, blocks }) => (blocks > 0 ? bavail * bsize : null),
        () => null,
      ),
  };
}

export async function writeAll(file: DiskFile, bytes: Uint8Array, byteOffset: number): Promise<void> {
  for (let done = 0; done < bytes.length;) done += await file.write(bytes.subarray(done), byteOffset + done);
}
