import { PeakPyramid } from '../../analysis/peak-pyramid';
import type { AudioShape } from '../../core/audio';
import { errorCode } from '../../core/error';
import type { SeekInfo } from '../../formats/seekable';
import { forEachRun } from '../../render/runs';
import type { Snapshot, SourceHandle } from '../../render/snapshot';
import { THREAD_COUNT } from '../../workers/worker-pool';
import type { DocumentRegistry } from '../document-registry';
import type { WorkspaceHost } from '../host';
import type { Notices } from '../notices';
import type { Pool, Pools } from '../pools';
import type { Source } from '../sources/source';
import type { SourceRegistry } from '../sources/source-registry';
import { PEAK_CACHE_BYTES, peakCachePath } from './peak-cache';

/** The samples in one batch, which takes tens of milliseconds. Shorter audio is scanned at once, and is not cached. */
const BATCH_SAMPLES = 1 << 23;
/** How often the window hears of progress. Each report makes it redraw, which slows the scan. */
const REPORT_MS = 250;
/** How long a first drawing waits for something to show. A slow drive gives a blank one, and fills it in later. */
const FIRST_WAIT_MS = 120;

/** The first outline of a compressed file probes one span in this many. */
const COARSE_STEP = 8;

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
  /** The window may have drawn the unfinished peaks, and so must hear of progress. */
  isWatched: boolean;
}

interface Needs {
  checkDisk(): Promise<void>;
  readonly documents: DocumentRegistry;
  readonly host: WorkspaceHost;
  readonly notices: Notices;
  readonly pools: Pools;
  readonly sources: SourceRegistry;
}

function sourceShape({ layout }: Source): AudioShape {
  return { ...layout.format, frameCount: layout.frameCount };
}

function withinFirstWait(work: Promise<unknown>): Promise<unknown> {
  return Promise.race([work, new Promise((resolve) => setTimeout(resolve, FIRST_WAIT_MS))]);
}

/**
 * Builds a peak pyramid for each source. It comes from the cache if it is there. Otherwise a rough outline is made at
 * once, and exact tiles replace it, starting with those on screen.
 */
export class PeakScanner {
  private readonly scans = new Map<number, Scan>();
  private readonly unfinished = new Set<Scan>();
  private readonly improved = new Set<number>();
  private readonly storing = new Set<Promise<void>>();
  private urgent: { scan: Scan; tile: number }[] = [];
  private busyThreads = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly needs: Needs) {}

  /** Starts to scan a source, unless that has been done. */
  start(source: Source): void {
    this.scanOf(source);
  }

  private scanOf(source: Source): Scan {
    const known = this.scans.get(source.id);
    if (known) return known;
    const pyramid = new PeakPyramid(sourceShape(source));
    const isLong = pyramid.shape.frameCount * pyramid.shape.channelCount > BATCH_SAMPLES;
    const cachePath =
      isLong && source.origin !== null ? peakCachePath(this.needs.host.cacheFolder, source.stamp) : null;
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
    scan.starting = this.begin(scan, isLong)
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
    const scans = sources.map((source) => this.scanOf(source));
    if (urgent) this.prioritise(audio);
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

  /** Has a source drawn again after a change on disk. It is scanned anew if its audio may differ, or if its scan failed. */
  redraw(sourceId: number, mayDiffer: boolean): void {
    if (mayDiffer || this.scans.get(sourceId)?.hasFailed) this.forget(sourceId);
    this.publish(new Set([sourceId]));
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
    if (this.scans.get(scan.source.id) === scan) void this.reportFailure(scan.source, error);
  }

  /** A source that another program changed is only drawn again. Any other failure is shown to the user. */
  private async reportFailure(source: Source, error: unknown): Promise<void> {
    await this.needs.checkDisk();
    const hasChanged = source.status !== 'ready' || errorCode(error) === 'source-changed';
    if (hasChanged) this.redraw(source.id, false);
    else this.needs.notices.report(error, `draw all of "${source.name}"`);
  }

  private withHandle<Result>({ source }: Scan, work: (handle: SourceHandle) => Promise<Result>): Promise<Result> {
    return this.needs.sources.lendOne(source.id, work);
  }

  private begin(scan: Scan, isLong: boolean): Promise<void> {
    const { seekInfo } = scan.source;
    if (seekInfo) return this.outline(scan, seekInfo);
    return isLong ? this.startLong(scan) : this.scanTiles(scan, [...scan.waiting], this.needs.pools.view);
  }

  /** A compressed file that is still being decoded gets only an outline: a coarse one at once, and then a finer one. */
  private async outline(scan: Scan, seekInfo: SeekInfo): Promise<void> {
    const { buffer } = scan.pyramid;
    const { view, scan: background } = this.needs.pools;
    const probe = (pool: Pool, step: number): Promise<void> =>
      this.withHandle(scan, ({ fd }) => pool.run('seekablePeaks', { fd, seekInfo, buffer, step }));
    const redraw = (): void => this.publish(new Set([scan.source.id]));
    this.stop(scan);
    await probe(view, COARSE_STEP);
    if (scan.isWatched) redraw();
    if (this.scans.has(scan.source.id)) probe(background, 1).then(redraw, (error) => this.fail(scan, error));
  }

  private async startLong(scan: Scan): Promise<void> {
    const { view } = this.needs.pools;
    const { shape, buffer } = scan.pyramid;
    const cached = scan.cachePath && (await view.run('loadPeaks', { path: scan.cachePath, shape }));
    if (cached) {
      scan.pyramid = new PeakPyramid(shape, cached);
      return this.stop(scan);
    }
    const rough = this.withHandle(scan, (source) => view.run('roughPeaks', { source, buffer }));
    // The exact scan takes every core, so the outline gets a head start.
    await withinFirstWait(rough);
    if (this.scans.has(scan.source.id)) this.unfinished.add(scan);
    this.startBatches();
    await rough;
  }

  private prioritise(audio: Snapshot): void {
    this.urgent = [];
    if (![...audio.sources.keys()].some((id) => this.scans.get(id)?.waiting.size)) return;
    forEachRun(audio.runs, 0, audio.frameCount, ({ sourceId, sourceStart: start, frameCount: count }) => {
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

  private startBatches(): void {
    while (this.busyThreads < THREAD_COUNT) {
      const batch = this.nextBatch();
      if (!batch) return;
      const { scan, tiles } = batch;
      this.busyThreads++;
      void this.scanTiles(scan, tiles, this.needs.pools.scan)
        .then(() => this.batchDone(scan))
        .catch((error) => this.fail(scan, error))
        .finally(() => {
          this.busyThreads--;
          this.startBatches();
        });
    }
  }

  private async scanTiles(scan: Scan, tiles: number[], pool: Pool): Promise<void> {
    for (const tile of tiles) scan.waiting.delete(tile);
    const { buffer } = scan.pyramid;
    const { metNonFinite } = await this.withHandle(scan, (source) => pool.run('scanTiles', { source, buffer, tiles }));
    if (metNonFinite && !scan.metNonFinite) {
      const text = `"${scan.source.layout.name}" has samples that are NaN or infinite. They show and play as silence, and are saved as they are.`;
      this.needs.notices.show('warning', text);
    }
    scan.metNonFinite ||= metNonFinite;
  }

  private batchDone(scan: Scan): void {
    const isComplete = scan.waiting.size === 0 && scan.pyramid.isComplete();
    this.report(scan);
    if (isComplete) this.flushReports();
    // A file with bad samples is left out of the cache, so that each opening finds and reports them.
    if (!isComplete || !this.unfinished.delete(scan) || !scan.cachePath || scan.metNonFinite) return;
    const { shape, buffer } = scan.pyramid;
    const stored = this.needs.pools.scan
      .run('storePeaks', { path: scan.cachePath, shape, buffer, maxBytes: PEAK_CACHE_BYTES })
      .catch((error) => this.needs.host.logError(error))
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
    this.publish(this.improved);
    this.improved.clear();
  }

  /** Tells the window to draw every document that uses one of these sources again. */
  private publish(sourceIds: ReadonlySet<number>): void {
    const { documents } = this.needs;
    for (const document of documents.list()) {
      if (![...sourceIds].some((id) => document.retainedIds.has(id))) continue;
      document.peaksRevision++;
      documents.publish(document);
    }
  }
}
