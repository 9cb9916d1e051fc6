// Makes one document of several. The first gives the metadata, and the others add their markers.
import { isDeepStrictEqual } from 'node:util';
import { formatTime } from '../api/time/time';
import { counted } from '../wav/error';
import { encodingLabel, type WavFormat, writableFormat } from '../wav/format';
import type { Loop, Marker } from '../wav/metadata/model';
import { startTimeOf } from '../wav/metadata/start-time';
import { SECONDS_PER_DAY } from '../wav/metadata/timestamp';
import { AT_START } from './edits';
import { withTracks } from './follow-metadata';
import { numbered } from './marker-edits';
import { listMarkers } from './markers';
import { frameCountOf, type Pieces } from './pieces';
import { joinAll } from './rope';
import { applyChange, type DocumentState } from './state';

export interface NamedState {
  readonly name: string;
  readonly state: DocumentState;
}

export interface Joined {
  readonly state: DocumentState;
  readonly notes: string[];
}

const JOIN = { label: 'Join', from: AT_START, to: AT_START };
/** Clocks that count whole seconds can be this far from the audio. */
const CLOCK_TOLERANCE_SECONDS = 1;
const TIME_REFERENCE_TOLERANCE_SECONDS = 0.001;

/** What can differ between the formats of two parts, as a message gives it. */
export const FORMAT_TRAITS = {
  rate: ({ sampleRate }: WavFormat) => `${sampleRate} Hz`,
  channels: ({ channelCount }: WavFormat) => counted(channelCount, 'channel'),
  encoding: (format: WavFormat) => encodingLabel(writableFormat(format)),
};

export type FormatTrait = keyof typeof FORMAT_TRAITS;

/** The first part that differs from the first of all in some of `traits`, with a sentence that says how. */
export function formatMismatch(
  parts: readonly NamedState[],
  traits: readonly FormatTrait[],
): { traits: FormatTrait[]; text: string } | null {
  const differences = ({ state }: NamedState): FormatTrait[] =>
    traits.filter((trait) => FORMAT_TRAITS[trait](state.format) !== FORMAT_TRAITS[trait](parts[0].state.format));
  const odd = parts.find((part) => differences(part).length > 0);
  if (!odd) return null;
  const describe = ({ name, state }: NamedState): string =>
    `"${name}" has ${differences(odd)
      .map((trait) => FORMAT_TRAITS[trait](state.format))
      .join(', ')}`;
  return {
    traits: traits.filter((trait) => parts.some((part) => differences(part).includes(trait))),
    text: `${describe(odd)}, but ${describe(parts[0])}.`,
  };
}

/** How much later `other` starts by its timestamp than `offsetFrames` into `first`. It is 0 if they agree, or cannot tell. */
function lateness(first: DocumentState, offsetFrames: number, other: DocumentState): number {
  const { sampleRate } = first.format;
  const [from, to] = [first, other].map(({ metadata }) => startTimeOf(metadata, sampleRate));
  if (!from || !to) return 0;
  const seconds = to.seconds - from.seconds - offsetFrames / sampleRate / from.timeExpansion;
  const late = from.hasDate && to.hasDate ? seconds : seconds - Math.round(seconds / SECONDS_PER_DAY) * SECONDS_PER_DAY;
  const isExact = [first, other].every(({ metadata }) => metadata.timeReference && !metadata.recordedAt);
  return Math.abs(late) > (isExact ? TIME_REFERENCE_TOLERANCE_SECONDS : CLOCK_TOLERANCE_SECONDS) ? late : 0;
}

function clock(seconds: number): string {
  return formatTime(Math.round(Math.abs(seconds) * 1000), 1000, 'clock');
}

/** Names the parts whose metadata says something that the first one's does not. */
function metadataNotes([first, ...others]: readonly NamedState[], { keepsTracks }: { keepsTracks: boolean }): string[] {
  const own = ({ state: { metadata } }: NamedState): unknown[] => [
    // An AudioMoth's comment differs by its time alone.
    { ...metadata.tags, ...(metadata.recordedAt && { ICMT: '' }) },
    metadata.production,
    metadata.cover,
    keepsTracks ? [] : metadata.tracks.map(({ name }) => name),
  ];
  const says = (value: unknown): boolean => Object.values(value ?? {}).some(Boolean);
  const differing = others.filter((part) => {
    const { anchors } = part.state.metadata;
    const hasOwnAnchors =
      anchors.length > 0 && !(keepsTracks && isDeepStrictEqual(anchors, first.state.metadata.anchors));
    return (
      hasOwnAnchors || own(part).some((value, index) => says(value) && !isDeepStrictEqual(value, own(first)[index]))
    );
  });
  if (differing.length === 0) return [];
  const more = differing.length > 1 ? ` and ${counted(differing.length - 1, 'more part')}` : '';
  return [
    `The metadata is that of "${first.name}". Left out the other tags, names and timers of "${differing[0].name}"${more}.`,
  ];
}

/** The markers of parts that lie at these offsets. A region that was cut in two by a split becomes one again. */
function markersEndToEnd(parts: readonly NamedState[], offsets: readonly number[]): Marker[] {
  const all: Marker[] = [];
  let reachingEnd = new Map<string, number>();
  parts.forEach(({ state }, index) => {
    const [continued, end] = [reachingEnd, frameCountOf(state.pieces)];
    reachingEnd = new Map();
    for (const marker of listMarkers(state.markers)) {
      const key = `${marker.id} ${marker.label}`;
      const earlier = marker.start === 0 && marker.length > 0 ? continued.get(key) : undefined;
      if (earlier === undefined) all.push({ ...marker, start: offsets[index] + marker.start });
      else all[earlier] = { ...all[earlier], length: all[earlier].length + marker.length };
      if (marker.length > 0 && marker.start + marker.length === end) reachingEnd.set(key, earlier ?? all.length - 1);
    }
  });
  return all;
}

/** The parts must have one rate and one number of channels. */
export function joinEndToEnd(parts: readonly NamedState[]): Joined {
  const first = parts[0].state;
  let total = 0;
  const offsets = parts.map(({ state }) => (total += frameCountOf(state.pieces)) - frameCountOf(state.pieces));
  const markers = markersEndToEnd(parts, offsets);
  const ownCount = first.markers?.count ?? 0;
  const loops = parts.flatMap(({ state }, index) =>
    state.metadata.loops.map((loop): Loop => ({
      ...loop,
      start: offsets[index] + loop.start,
      end: offsets[index] + loop.end,
    })),
  );
  const end = frameCountOf(first.pieces);
  const state = applyChange(first, {
    ...JOIN,
    replacements: [{ start: end, end, pieces: joinAll(parts.slice(1).map((part) => part.state.pieces)) }],
    removedMarkerIds: markers.slice(0, ownCount).map(({ id }) => id),
    addedMarkers: [...markers.slice(0, ownCount), ...numbered(first, markers.slice(ownCount))],
    metadata: {
      loops: loops.length > first.metadata.loops.length ? loops.map((loop, id) => ({ ...loop, id })) : loops,
    },
  });
  const gaps = parts.slice(1).flatMap(({ name, state: part }, index) => {
    const { name: previousName, state: previous } = parts[index];
    const late = lateness(previous, frameCountOf(previous.pieces), part);
    return late === 0
      ? []
      : [`By its timestamp, "${name}" starts ${clock(late)} ${late > 0 ? 'after' : 'before'} "${previousName}" ends.`];
  });
  const timing =
    gaps.length > 0 ? [`${gaps[0]} From there on, the joined file's clock is not that of the recordings.`] : [];
  return { state, notes: [...timing, ...metadataNotes(parts, { keepsTracks: false })] };
}

/** `pieces` are the parts side by side, in `format`. The parts must have one rate. */
export function joinAsChannels(parts: readonly NamedState[], pieces: Pieces, format: WavFormat): Joined {
  const [{ name: firstName, state: first }, ...others] = parts;
  const held = parts.flatMap(({ state }) =>
    Array.from({ length: state.format.channelCount }, (_, channel) => state.metadata.tracks.at(channel)),
  );
  const keyOf = ({ start, length, label }: Marker): string => `${start} ${length} ${label}`;
  const seen = new Set(listMarkers(first.markers).map(keyOf));
  const added = others
    .flatMap(({ state }) => listMarkers(state.markers))
    .filter((marker) => !seen.has(keyOf(marker)) && seen.add(keyOf(marker)));
  const state = applyChange(first, {
    ...JOIN,
    replacements: [{ start: 0, end: frameCountOf(first.pieces), pieces }],
    format,
    addedMarkers: numbered(first, added),
    metadata: withTracks(first.metadata, held),
  });
  const shorter = parts.filter((part) => frameCountOf(part.state.pieces) < frameCountOf(pieces));
  const padding = shorter.map(({ name }) => `"${name}" is shorter than the longest part, so silence follows it.`);
  const timing = others.flatMap(({ name, state: part }) => {
    const late = lateness(first, 0, part);
    return late === 0
      ? []
      : [
          `By its timestamp, "${name}" starts ${clock(late)} ${late > 0 ? 'after' : 'before'} "${firstName}". Here they start together.`,
        ];
  });
  return { state, notes: [...padding, ...timing, ...metadataNotes(parts, { keepsTracks: true })] };
}
