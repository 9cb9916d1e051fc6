import type { Encoding } from '../../api/document-views';
import { convertedFormat, planConversion } from '../../document/converted-format';
import { AT_START, wholeOf } from '../../document/edits';
import { joinAsChannels, joinEndToEnd, type Joined, type NamedState } from '../../document/join';
import { frameCountOf, piecesOf, silence, type Pieces } from '../../document/pieces';
import { join } from '../../document/rope';
import { applyChange } from '../../document/state';
import type { RemixTarget } from '../../effects/remix';
import { counted } from '../../wav/error';
import { writableFormat } from '../../wav/format';
import { checkLimit } from '../../wav/limits';
import { floatOutput, leastBytesOf } from './output';
import { planChain, type PlannerNeeds } from '../plan-chain';
import type { Contents } from './plan-output';
import { snapshotOf, type SourceHandle } from '../snapshot';
import { writeScratch } from '../spill';
import { writeOutput } from './write-output';

/** The fraction of a job's progress that converting the parts takes, and that putting them side by side takes. */
const STAGE_WEIGHT = 1 / 3;

export interface JoinOptions {
  readonly asChannels: boolean;
  /** What every part is converted to. Parts must already agree in whatever is not given. */
  readonly sampleRate?: number;
  readonly channels?: RemixTarget;
  readonly encoding?: Encoding;
  readonly dither: boolean;
}

export interface JoinedContents {
  readonly contents: Contents;
  readonly notes: readonly string[];
  /** The fraction of the progress that is left for writing it. */
  readonly remainingWeight: number;
}

/** The sources of a join, with any scratch files that it has made. */
class Joiner {
  readonly sources: Map<number, SourceHandle>;
  readonly closers: (() => Promise<void>)[] = [];
  remainingWeight = 1;

  constructor(
    parts: readonly Contents[],
    private readonly options: JoinOptions,
    private readonly needs: PlannerNeeds,
  ) {
    this.sources = new Map(parts.flatMap(({ sources }) => [...sources]));
  }

  /** A part at the wanted rate and with the wanted channels. One that has them already is not touched. */
  async conformed(part: NamedState, weight: number): Promise<NamedState> {
    const { state } = part;
    const { sampleRate, channels } = this.options;
    const { format, remix, metadata } = planConversion(state, { sampleRate, channels });
    if (format === state.format) return part;
    const audio = snapshotOf(state.pieces, state.format, this.sources);
    const output = floatOutput(await planChain({ audio, format }, { remix }, this.needs), format);
    const pieces = await this.scratch(leastBytesOf(output), weight, (fd) =>
      writeOutput(output, fd, this.needs.runner, weight),
    );
    const change = { label: 'Convert', from: AT_START, to: AT_START, format, metadata };
    return { ...part, state: applyChange(state, { ...change, replacements: [{ ...wholeOf(state), pieces }] }) };
  }

  async sideBySide(parts: readonly NamedState[]): Promise<Joined> {
    const { encoding, dither } = this.options;
    const frameCount = Math.max(...parts.map(({ state }) => frameCountOf(state.pieces)));
    const channelCount = parts.reduce((sum, { state }) => sum + state.format.channelCount, 0);
    checkLimit('channels', channelCount, 'The joined file');
    const layout = { channelCount, channelMask: 0 };
    const format = {
      ...convertedFormat(writableFormat(parts[0].state.format), { encoding, layout }),
      bigEndian: false,
    };
    const padded = parts.map(({ state }) => {
      const pieces = join(state.pieces, silence(frameCount - frameCountOf(state.pieces)));
      return snapshotOf(pieces, state.format, this.sources);
    });
    let clippedSamples = 0;
    const pieces = await this.scratch(frameCount * format.blockBytes, STAGE_WEIGHT, async (fd) => {
      [clippedSamples] = await this.needs.runner.runAll(
        'writeSideBySide',
        [{ parts: padded, format, dither, fd }],
        STAGE_WEIGHT,
      );
    });
    const { state, notes } = joinAsChannels(parts, pieces, format);
    const clipping =
      clippedSamples > 0
        ? [`${counted(clippedSamples, 'sample')} clipped. Join the parts as float to avoid that.`]
        : [];
    return { state, notes: [...notes, ...clipping] };
  }

  private async scratch(byteCount: number, weight: number, write: (fd: number) => Promise<unknown>): Promise<Pieces> {
    const { handle, close } = await writeScratch(this.needs.scratchFolder, byteCount, write);
    this.closers.push(close);
    this.remainingWeight -= weight;
    let id = 1;
    while (this.sources.has(id)) id++;
    this.sources.set(id, handle);
    return piecesOf(id, 0, handle.layout.frameCount);
  }
}

/** Joins files, end to end or as channels, and lends the result to `use`. Their source ids must differ. */
export async function withJoined<Result>(
  files: readonly (Contents & { readonly name: string })[],
  options: JoinOptions,
  needs: PlannerNeeds,
  use: (joined: JoinedContents) => Promise<Result>,
): Promise<Result> {
  const joiner = new Joiner(files, options, needs);
  try {
    const parts: NamedState[] = [];
    for (const file of files) parts.push(await joiner.conformed(file, STAGE_WEIGHT / files.length));
    const { state, notes } = options.asChannels ? await joiner.sideBySide(parts) : joinEndToEnd(parts);
    const contents = { state, sources: joiner.sources, original: files[0].original };
    return await use({ contents, notes, remainingWeight: joiner.remainingWeight });
  } finally {
    await Promise.all(joiner.closers.map((close) => close()));
  }
}
