import type { SilenceOptions } from '../../src-main/api/calls/document-calls';
import type { PlaybackOptions, SilenceSearch } from '../../src-main/api/calls/playback-calls';
import type { FrameRange } from '../../src-main/api/frame-range';
import { invertSplices, Mapping } from '../../src-main/api/mapping';
import { call } from '../state/bridge';
import { preferences } from '../state/preferences.svelte';
import type { PlayableTab } from './playable-tab';
import type { PlaybackSource } from './playback-source';

/** All that decides which samples a tab plays, apart from its audio. */
export interface Hearing {
  readonly options: PlaybackOptions;
  /** What counts as a silence to skip. Null skips none. */
  readonly silence: SilenceOptions | null;
}

/** An effect is previewed whole, since its result is more than the box that it was given. */
export function hearingOf({ listening, view, band }: PlayableTab, isPreview = false): Hearing {
  const { speed, isTape, volumeDb, skipsSilences } = listening;
  const options = {
    channels: listening.heardChannels(view.channelCount),
    band: isPreview ? null : band,
    speed,
    isTape: isTape && speed !== 1,
  };
  if (!skipsSilences) return { options, silence: null };
  const { silenceOptions } = preferences;
  // A quiet recording that has been turned up must not count as one long silence.
  const thresholdDb = Math.max(-120, silenceOptions.thresholdDb - Math.max(0, volumeDb));
  return { options, silence: { ...silenceOptions, thresholdDb } };
}

export function mapRanges(ranges: readonly FrameRange[], move: (frame: number) => number): FrameRange[] {
  return ranges.map(({ start, end }) => ({ start: move(start), end: move(end) }));
}

/** A source as it is heard. Its own frames differ from the document's if its speed does, or if an effect changes the length. */
export class Timeline {
  private readonly forth: Mapping;
  private readonly back: Mapping;

  constructor(
    private readonly id: string,
    private readonly source: PlaybackSource,
    readonly hearing: Hearing,
  ) {
    this.forth = new Mapping(source.splices);
    this.back = new Mapping(invertSplices(source.splices));
  }

  get isLive(): boolean {
    return this.source.isLive;
  }

  readonly fromDocument = (frame: number): number => Math.round(this.forth.follow(frame) / this.hearing.options.speed);

  readonly toDocument = (frame: number): number => this.back.follow(Math.round(frame * this.hearing.options.speed));

  /** Whether the other has the same speed, channels, band and skipping. */
  isHeardLike(other: Timeline): boolean {
    return JSON.stringify(this.hearing) === JSON.stringify(other.hearing);
  }

  /** Interleaved stereo. */
  read(start: number, frameCount: number): Promise<Float32Array> {
    return this.source.read(start, frameCount, this.hearing.options);
  }

  /** The silences to skip, from a frame on. The search always covers that frame. */
  async findSilences(start: number): Promise<SilenceSearch> {
    const { options, silence } = this.hearing;
    if (!silence) return { start, end: Infinity, silences: [] };
    const found = await call('findSilencesAhead', {
      id: this.id,
      from: this.toDocument(start),
      channels: options.channels,
      options: silence,
    });
    const silences = mapRanges(found.silences, this.fromDocument).filter((range) => range.start > start);
    return {
      start,
      end: found.end > found.start ? Math.max(start + 1, this.fromDocument(found.end)) : Infinity,
      silences,
    };
  }
}
