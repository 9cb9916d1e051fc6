const LEAST_LANE_HEIGHT = 44;
const MOST_LANES = 32;

/** The channels that have a lane on screen. */
export interface ChannelSpan {
  readonly firstChannel: number;
  readonly channelCount: number;
}

export function visibleChannels(channelCount: number, height: number, wantedFirst: number): ChannelSpan {
  const shown = Math.min(channelCount, MOST_LANES, Math.max(2, Math.floor(height / LEAST_LANE_HEIGHT)));
  return { firstChannel: Math.max(0, Math.min(wantedFirst, channelCount - shown)), channelCount: shown };
}

export interface Lane {
  readonly top: number;
  readonly height: number;
}

/** Splits a height into lanes on whole pixels. */
export function lanesOf(height: number, count: number): Lane[] {
  const edge = (index: number): number => Math.round((index * height) / count);
  return Array.from({ length: count }, (_, index) => ({ top: edge(index), height: edge(index + 1) - edge(index) }));
}
