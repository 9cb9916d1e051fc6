import fs from 'node:fs/promises';
import type { FrameRange } from '../api/frame-range';
import { explain } from '../core/error';
import type { ProcessedRange } from '../document/edits';
import { frameCountOf, piecesOf, type Pieces } from '../document/pieces';
import { partOf, type DocumentAudio } from '../document/state';
import { checkRoom, withReserveGuard } from '../files/drive-space';
import { converts, rangeWithContext, type Chain } from '../render/chain';
import type { Measurements } from '../render/measurements';
import { floatOutput, leastBytesOf } from '../render/write/output';
import { planChain, type PlannedChain } from '../render/plan-chain';
import { jobRunner } from '../render/pool-runner';
import { runsOf } from '../render/runs';
import type { UntouchedChannels } from '../render/snapshot';
import { writeOutput } from '../render/write/write-output';
import type { WavFormat } from '../wav/format';
import type { Job } from '../workers/jobs';
import type { DocumentReader } from './document-reader';
import type { UnsavedFolder } from './journal/unsaved-folder';
import type { Notices } from './notices';
import type { OpenDocument } from './open-document';
import type { Pools } from './pools';
import type { Source } from './sources/source';
import type { SourceLoader } from './sources/source-loader';
import type { SourceRegistry } from './sources/source-registry';

interface Needs {
  readonly loader: SourceLoader;
  readonly notices: Notices;
  readonly pools: Pools;
  readonly reader: DocumentReader;
  readonly sources: SourceRegistry;
  readonly unsavedFolder: UnsavedFolder;
}

/** After a measurement there is often nothing to render, so the measuring passes get most of the progress bar. */
const FINAL_PASS_WEIGHT = 0.25;

export interface RenderRequest {
  /** The document whose saved files may stand in for lost sources. */
  readonly document: OpenDocument;
  readonly audio: DocumentAudio;
  /** The frames to process. All, unless given. */
  readonly range?: FrameRange;
  readonly chain: Chain;
  /** The format of the document that the result goes into, if that is not the audio's own. */
  readonly target?: WavFormat;
  /** Earlier measurements of `range`. */
  readonly measurements?: Measurements;
}

function rangeOf({ audio, range }: RenderRequest): FrameRange {
  return range ?? { start: 0, end: frameCountOf(audio.pieces) };
}

function untouchedBy(request: RenderRequest, planned: PlannedChain): UntouchedChannels | undefined {
  const { mixChannels } = request.chain;
  if (!mixChannels && converts(planned.pipeline)) return undefined;
  const { pieces, format } = partOf(
    request.audio,
    mixChannels ? { start: 0, end: planned.frameCount } : rangeOf(request),
  );
  const changed = new Set(mixChannels ?? planned.channels);
  const channels = [...Array(format.channelCount).keys()].filter((channel) => !changed.has(channel));
  return channels.length > 0 ? { channels, runs: runsOf(pieces) } : undefined;
}

/** Runs chains on the audio of documents, and renders the results to scratch files that become sources. */
export class ScratchRenderer {
  constructor(private readonly needs: Needs) {}

  /** Plans a chain, and lends the plan to `work`. Both run again if a source changes under them. */
  withPlan<Result>(
    job: Job,
    request: RenderRequest,
    work: (planned: PlannedChain) => Promise<Result>,
  ): Promise<Result> {
    const { pools, reader, unsavedFolder } = this.needs;
    const { document, audio, chain, measurements, target: format = audio.format } = request;
    const selected = rangeOf(request);
    const shape = { sampleRate: audio.format.sampleRate, frameCount: frameCountOf(audio.pieces) };
    const outer = rangeWithContext(selected, chain.effects ?? [], shape);
    const range = { start: selected.start - outer.start, end: selected.end - outer.start };
    const scratchFolder = unsavedFolder.path;
    const needs = {
      runner: jobRunner(pools.job, job, 1),
      scratchFolder,
      measurements,
      finalPassWeight: FINAL_PASS_WEIGHT,
    };
    return reader.read(document, partOf(audio, outer), async (snapshot) => {
      const plan = (): Promise<PlannedChain> => planChain({ audio: snapshot, range, format }, chain, needs);
      // Only a chain of several effects can spill, and so use up a take's reserve.
      const maySpill = (chain.effects?.length ?? 0) > 1;
      const planning = maySpill ? withReserveGuard(scratchFolder, () => job.cancel(), plan) : plan();
      const planned = await planning.catch((error) => Promise.reject(explain(error, `process "${document.name}"`)));
      try {
        return await work(planned);
      } finally {
        await planned.close();
      }
    });
  }

  /** Renders a chain, and hands the result to `use`. The scratch file is removed unless `use` commits its pieces. */
  async render<Result>(job: Job, request: RenderRequest, use: (pieces: Pieces) => Result): Promise<Result> {
    const source = await this.withPlan(job, request, (planned) => this.writeScratch(job, request, planned));
    return this.handOver(job, source, use);
  }

  /** As `render`, except that a chain of only gains and cuts is not rendered. */
  async renderIfNeeded<Result>(
    job: Job,
    request: RenderRequest,
    use: (result: ProcessedRange) => Result,
  ): Promise<Result> {
    const { planned, source } = await this.withPlan(job, request, async (planned) => ({
      planned,
      source: planned.unrendered ? null : await this.writeScratch(job, request, planned),
    }));
    const { splices, notes, retiming, unrendered } = planned;
    for (const note of notes) this.needs.notices.show('info', note);
    if (source) return this.handOver(job, source, (pieces) => use({ kind: 'rendered', pieces, splices, retiming }));
    job.throwIfCancelled();
    return use({ kind: 'unrendered', gain: unrendered?.gain ?? null, splices });
  }

  private async writeScratch(job: Job, request: RenderRequest, planned: PlannedChain): Promise<Source> {
    const { loader, pools, unsavedFolder } = this.needs;
    const output = floatOutput(planned, request.target ?? request.audio.format);
    const write = async (path: string): Promise<void> => {
      await checkRoom(unsavedFolder.path, leastBytesOf(output));
      const handle = await fs.open(path, 'w', 0o600);
      await writeOutput(output, handle.fd, jobRunner(pools.job, job, planned.remainingWeight)).finally(() =>
        handle.close(),
      );
    };
    try {
      const details = { name: output.fileName, untouched: untouchedBy(request, planned) };
      return (await loader.createScratch(job, details, write)).source;
    } catch (error) {
      throw explain(error, `write the processed audio to ${unsavedFolder.path}`);
    }
  }

  private handOver<Result>(job: Job, source: Source, use: (pieces: Pieces) => Result): Promise<Result> {
    return this.needs.sources.releaseAfter(source, () => {
      job.throwIfCancelled();
      return use(piecesOf(source.id, 0, source.layout.frameCount));
    });
  }
}
