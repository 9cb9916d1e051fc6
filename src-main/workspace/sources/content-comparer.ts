import { createHash } from 'node:crypto';
import { Cancelled } from '../../core/error';
import {
  isWhollyProbed,
  probesAgree,
  sameVersion,
  stampOf,
  withDescriptor,
  type FileStamp,
} from '../../files/file-stamp';
import type { Jobs } from '../../workers/jobs';
import type { Pools } from '../pools';
import type { Source } from './source';
import type { SourceRegistry } from './source-registry';

/** A digest is the hash of the hashes of slices this long. Journals store digests, so this must not change. */
const SLICE_BYTES = 8 * 2 ** 20;
const REMEMBERED_DIGESTS = 64;

/** `unsure` is a file with a new date whose probed places agree, and whose earlier content was never hashed. */
export type Comparison = 'same' | 'different' | 'unsure';

interface Needs {
  readonly jobs: Jobs;
  readonly pools: Pools;
  readonly sources: SourceRegistry;
}

type SliceHasher = (slice: { byteOffset: number; byteCount: number }) => Promise<string>;

async function digestOf(fileBytes: number, hashSlice: SliceHasher): Promise<string> {
  const hash = createHash('sha256');
  for (let byteOffset = 0; byteOffset < fileBytes; byteOffset += SLICE_BYTES) {
    hash.update(await hashSlice({ byteOffset, byteCount: Math.min(SLICE_BYTES, fileBytes - byteOffset) }));
  }
  return hash.digest('hex').slice(0, 32);
}

/** Hashes whole files, which is the only way to tell one that was merely touched from one that was changed. */
export class ContentComparer {
  private readonly underway = new WeakSet<Source>();
  /** Recent digests by stamp, so that a file is hashed once for each change, however often it is compared. */
  private readonly recent = new Map<string, string | null>();
  /** Settles once the work that background hashing gives way to has ended. */
  private givingWay: Promise<unknown> = Promise.resolve();

  constructor(private readonly needs: Needs) {}

  /** Adds a digest to a fresh stamp if that takes only a moment. */
  async withQuickDigest(stamp: FileStamp, fd: number): Promise<FileStamp> {
    if (isWhollyProbed(stamp) || stamp.byteCount > SLICE_BYTES) return stamp;
    const digest = await digestOf(stamp.byteCount, (slice) => this.needs.pools.view.run('hashBytes', { fd, ...slice }));
    return { ...stamp, digest };
  }

  /** Holds back `addInBackground` until `work` settles. A save needs the same cores and the same drive. */
  giveWayTo<Result>(work: Promise<Result>): Promise<Result> {
    this.givingWay = Promise.allSettled([this.givingWay, work]).then(() => undefined);
    return work;
  }

  /** Adds a digest to a source's stamp. It gives up on any error, since the next check of the disk tries again. */
  async addInBackground(source: Source): Promise<void> {
    const { sources, pools } = this.needs;
    const { stamp } = source;
    if (stamp.digest || isWhollyProbed(stamp) || this.underway.has(source)) return;
    this.underway.add(source);
    try {
      const digest = await digestOf(stamp.byteCount, async (slice) => {
        await this.givingWay;
        if (source.isEjectable || source.isScratch) throw new Cancelled();
        return sources.lendOne(source.id, ({ fd }) => pools.scan.run('hashBytes', { ...slice, fd }));
      });
      const now = await sources.lendOne(source.id, ({ fd }) => stampOf(fd));
      if (sameVersion(now, stamp)) source.stamp = { ...source.stamp, digest };
    } catch {
      // The source was closed, lost or changed on the way.
    } finally {
      this.underway.delete(source);
    }
  }

  /** Whether a file has the content that `known` describes. `now` is its stamp, and `file` its descriptor or path. */
  async compare(known: FileStamp, now: FileStamp, file: number | string, name: string): Promise<Comparison> {
    if (!probesAgree(known, now)) return 'different';
    if (known.modifiedNs === now.modifiedNs || isWhollyProbed(now)) return 'same';
    if (!known.digest) return 'unsure';
    const key = [now.identity, now.byteCount, now.modifiedNs, now.fingerprint].join();
    if (!this.recent.has(key)) {
      const read = (fd: number): Promise<string | null> => this.hashAsJob(now, fd, name);
      const digest = await (typeof file === 'number' ? read(file) : withDescriptor(file, read));
      if (this.recent.size >= REMEMBERED_DIGESTS) this.recent.clear();
      this.recent.set(key, digest);
    }
    const digest = this.recent.get(key);
    return !digest ? 'unsure' : digest === known.digest ? 'same' : 'different';
  }

  /** Hashes a file, with progress if it is long. Null when the user cancels. */
  private async hashAsJob(stamp: FileStamp, fd: number, name: string): Promise<string | null> {
    const { jobs, pools } = this.needs;
    if (stamp.byteCount <= SLICE_BYTES) return (await this.withQuickDigest(stamp, fd)).digest ?? null;
    try {
      return await jobs.run({ label: `Checking "${name}" for changes`, documentId: null }, (job) => {
        const task = job.part(1);
        return digestOf(stamp.byteCount, (slice) => {
          task.progress(slice.byteOffset / stamp.byteCount);
          return pools.scan.run('hashBytes', { fd, ...slice });
        });
      });
    } catch (error) {
      if (error instanceof Cancelled) return null;
      throw error;
    }
  }

  /** Whether every byte of an open file can still be read. A drive that was pulled out serves only what is cached. */
  async isReadable(stamp: FileStamp, fd: number): Promise<boolean> {
    const read = digestOf(stamp.byteCount, (slice) => this.needs.pools.scan.run('hashBytes', { fd, ...slice }));
    return read.then(
      () => true,
      (error) => error instanceof Cancelled,
    );
  }
}
