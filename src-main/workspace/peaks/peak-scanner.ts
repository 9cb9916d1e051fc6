import { PeakPyramid } from '../../analysis/peak-pyramid';
import type { AudioShape } from '../../core/audio';
import { forEachRun, type Snapshot, type SourceHandle } from '../../render/snapshot';
import { PEAK_CACHE_BYTES, peakCachePath } from './peak-cache';
import { THREAD_COUNT } from '../../render/pool-runner';
import type { Source } from '../sources/source';
import type { Sources } from '../sources/source-registry';
import type { WorkerPool } from '../../workers/worker-pool';

/** A few tens of milliseconds of scanning. Audio no longer than this is scanned in one go, and is not worth caching. */
const BATCH_SAMPLES = 1 << 23;
/** Each report costs a redrawing, which takes the processor from the scan. */
const REPORT_MS = 250;
/** How long a first drawing waits for something to show. A slow drive gives a blank one, and fills it in later. */
const FIRST_WAIT_MS = 120;

interface Scan {
  readonly source: Source;
  pyramid: PeakPyramid;
  readonly cachePath: string | null;
  /** The tiles that no thread has taken, in order. */
  readonly waiting: Set<number>;
  /** Null once there is something to draw. */
  starting: Promise<void> | null;
  metNonFinite: boolean;
  hasFailed: boolean;
  /** Somebody may have drawn it unfinished, and must hear of progress. */
  isWatched: boolean;
}

export interface ScannerNeeds {
  readonly cacheFolder: string;
  readonly sources: Sources;
  /** For the short first step, and for the long rest. */
  readonly quickPool: WorkerPool;
  readonly scanPool: WorkerPool;
  readonly firstPaintMs: number;
  improved(sourceIds: ReadonlySet<number>): void;
  metNonFinite(source: Source): void;
  failed(error: unknown, source: Source): void;
  logError(error: unknown): void;
}

function shapeOf({ layout }: Source): AudioShape {
  return { ...layout.format, frameCount: layout.frameCount };
}

function withinFirstWait(work: Promise<unknown>): Promise<unknown> {
  return Promise.race([work, new Promise((resolve) => setTimeout(resolve, FIRST_WAIT_MS))]);
}

/** Keeps a peak pyramid for each source: from the cache, or rough at once and then exact, what is on screen first. */
export class PeakScanner {
  private readonly scans = new Map<number, Scan>();
  private readonly unfinished = new Set<Scan>();
  private readonly improved = new Set<number>();
  private readonly storing = new Set<Promise<void>>();
  private urgent: { scan: Scan; tile: number }[] = [];
  private busyThreads = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly needs: ScannerNeeds) {}

  /** Lets the window build its editor first. Drawing the source starts it sooner. */
  startSoon(source: Source): void {
    const { sources, firstPaintMs } = this.needs;
    setTimeout(() => sources.isLost(source.id) || this.start(source), firstPaintMs).unref();
  }

  private start(source: Source): Scan {
    const known = this.scans.get(source.id);
    if (known) return known;
    const pyramid = new PeakPyramid(shapeOf(source));
    const isLong = pyramid.shape.frameCount * pyramid.shape.channelCount > BATCH_SAMPLES;
    const cachePath = isLong && source.origin !== null ? peakCachePath(this.needs.cacheFolder, source.stamp) : null;
    const waiting = new Set(Array(pyramid.tileCount).keys());
    const scan: Scan = {
      source,
      pyramid,
      cachePath,
      waiting,
      starting: null,
      metNonFinite: false,
      hasFailed: false,
      isWatched: false,
    };
    this.scans.set(source.id, scan);
    scan.starting = (isLong ? this.startLong(scan) : this.scanTiles(scan, [...waiting], this.needs.quickPool))
      .catch((error) => this.fail(scan, error))
      .finally(() => {
        scan.starting = null;
        this.report(scan);
      });
    return scan;
  }

  /** The pyramids that draw a snapshot. With `urgent`, its tiles go to the front of the queue. */
  async pyramidsFor(audio: Snapshot, urgent: boolean): Promise<Map<number, SharedArrayBuffer>> {
    const sources = [...audio.sources.keys()].flatMap((id) => this.needs.sources.get(id) ?? []);
    const scans = sources.map((source) => this.start(source));
    if (urgent) this.hurry(audio);
    const starting = scans.flatMap((scan) => scan.starting ?? []);
    if (starting.length > 0) await withinFirstWait(Promise.all(starting));
    for (const scan of scans) scan.isWatched ||= scan.starting !== null || this.unfinished.has(scan);
    return new Map(scans.map(({ source, pyramid }) => [source.id, pyramid.buffer]));
  }

  forget(sourceId: number): void {
    const scan = this.scans.get(sourceId);
    this.scans.delete(sourceId);
    if (scan) this.stop(scan);
  }

  /** Lets the next drawing scan the source again, if a fault stopped its scan. */
  forgetIfFailed(sourceId: number): void {
    if (this.scans.get(sourceId)?.hasFailed) this.forget(sourceId);
  }

  async dispose(): Promise<void> {
    for (const id of this.scans.keys()) this.forget(id);
    clearTimeout(this.timer);
    await Promise.all(this.storing);
  }

  private stop(scan: Scan): void {
    scan.waiting.clear();
    this.unfinished.delete(scan);
    this.urgent = this.urgent.filter((entry) => entry.scan !== scan);
  }

  private fail(scan: Scan, error: unknown): void {
    this.stop(scan);
    scan.hasFailed = true;
    if (this.scans.get(scan.source.id) === scan) this.needs.failed(error, scan.source);
  }

  private withHandle<Result>({ source }: Scan, work: (handle: SourceHandle) => Promise<Result>): Promise<Result> {
    return this.needs.sources.lend([source.id], (table) => work([...table.values()][0]));
  }

  private async startLong(scan: Scan): Promise<void> {
    const { quickPool } = this.needs;
    const { shape, buffer } = scan.pyramid;
    const cached = scan.cachePath && (await quickPool.run('loadPeaks', { path: scan.cachePath, shape }));
    if (cached) {
      scan.pyramid = new PeakPyramid(shape, cached);
      return this.stop(scan);
    }
    const rough = this.withHandle(scan, (source) => quickPool.run('roughPeaks', { source, buffer }));
    // The exact scan takes every core, so the outline has a head start, and then time to be painted.
    await withinFirstWait(rough);
    if (this.scans.has(scan.source.id)) this.unfinished.add(scan);
    setTimeout(() => this.pump(), this.needs.firstPaintMs);
    await rough;
  }

  private hurry(audio: Snapshot): void {
    this.urgent = [];
    if (![...audio.sources.keys()].some((id) => this.scans.get(id)?.waiting.size)) return;
    forEachRun(audio.runs, 0, audio.frameCount, (sourceId, start, count) => {
      const scan = this.scans.get(sourceId);
      if (!scan) return;
      const { tileFrames } = scan.pyramid;
      for (let tile = Math.floor(start / tileFrames); tile * tileFrames < start + count; tile++) {
        if (scan.waiting.has(tile)) this.urgent.push({ scan, tile });
      }
    });
  }

  private nextBatch(): { scan: Scan; tiles: number[] } | null {
    this.urgent = this.urgent.filter(({ scan, tile }) => scan.waiting.has(tile));
    const scan =
      this.urgent.find((entry) => this.unfinished.has(entry.scan))?.scan ??
      [...this.unfinished].find(({ waiting }) => waiting.size > 0);
    if (!scan) return null;
    const wanted = new Set(this.urgent.filter((entry) => entry.scan === scan).map(({ tile }) => tile));
    const count = Math.ceil(BATCH_SAMPLES / scan.pyramid.tileFrames / scan.pyramid.shape.channelCount);
    return { scan, tiles: [...(wanted.size > 0 ? wanted : scan.waiting)].slice(0, count) };
  }

  private pump(): void {
    while (this.busyThreads < THREAD_COUNT) {
      const batch = this.nextBatch();
      if (!batch) return;
      const { scan, tiles } = batch;
      this.busyThreads++;
      void this.scanTiles(scan, tiles, this.needs.scanPool)
        .then(() => this.batchDone(scan))
        .catch((error) => this.fail(scan, error))
        .finally(() => {
          this.busyThreads--;
          this.pump();
        });
    }
  }

  private async scanTiles(scan: Scan, tiles: number[], pool: WorkerPool): Promise<void> {
    for (const tile of tiles) scan.waiting.delete(tile);
    const { buffer } = scan.pyramid;
    const { metNonFinite } = await this.withHandle(scan, (source) => pool.run('scanTiles', { source, buffer, tiles }));
    if (metNonFinite && !scan.metNonFinite) this.needs.metNonFinite(scan.source);
    scan.metNonFinite ||= metNonFinite;
  }

  private batchDone(scan: Scan): void {
    const isComplete = scan.waiting.size === 0 && scan.pyramid.isComplete();
    this.report(scan);
    if (isComplete) this.flushReports();
    // A file with bad samples is left out of the cache, so that each opening finds and reports them.
    if (!isComplete || !this.unfinished.delete(scan) || !scan.cachePath || scan.metNonFinite) return;
    const { shape, buffer } = scan.pyramid;
    const stored = this.needs.scanPool
      .run('storePeaks', { path: scan.cachePath, shape, buffer, maxBytes: PEAK_CACHE_BYTES })
      .catch(this.needs.logError)
      .finally(() => this.storing.delete(stored));
    this.storing.add(stored);
  }

  private report({ source, isWatched }: Scan): void {
    if (!isWatched || !this.scans.has(source.id)) return;
    this.improved.add(source.id);
    this.timer ??= setTimeout(() => this.flushReports(), REPORT_MS).unref();
  }

  private flushReports(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.needs.improved(this.improved);
    this.improved.clear();
  }
}
