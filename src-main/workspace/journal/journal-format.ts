import { createHash } from 'node:crypto';
import * as v from 'valibot';
import { frame, frameRange } from '../../api/call';
import { rawFormatSchema } from '../../api/raw-format-schema';
import { CODE_PAGES } from '../../core/code-pages';
import { RiffleError } from '../../core/error';
import { frameCountOf, listPieces, piecesOf, type Piece, type Pieces } from '../../document/pieces';
import { joinAll } from '../../document/rope';
import { initialState, wavMetadataOf, type Change, type DocumentState } from '../../document/state';
import type { UntouchedChannels } from '../../render/snapshot';
import { PRODUCTION_KEYS } from '../../wav/metadata/model';

/**
 * Version 2 adds gains: `amplification` in a change, a fourth element in a piece, and `gains` in untouched channels.
 * It also adds to a change's metadata all that follows `loops` there, `raw` to a file, and `details` to its summary.
 * Version 3 adds `keepsFrames` and `retiming` to a change, `instrument` and `retiming` to its metadata, and `mp3Kbps`
 * to a file's summary.
 * Version 4 adds the `rename` entry, and gives a new document an `opening`, for the names of its channels.
 * Every line of an earlier version is valid in this one, and the headers are the same length, so a journal is migrated by
 * overwriting its header. `version-1.ts` supplies the fields that its lines may lack.
 */
const VERSION = 4;
const READABLE_HEADERS = ['riffle journal 1', 'riffle journal 2', 'riffle journal 3', 'riffle journal 4'];
export const JOURNAL_HEADER = `riffle journal ${VERSION}\n`;
const CHECKSUM_LENGTH = 8;

const text = v.string();

function list<Item>(item: v.GenericSchema<unknown, Item>): v.GenericSchema<unknown, readonly Item[]> {
  return v.array(item);
}

const stamp = v.object({
  identity: text,
  byteCount: frame,
  modifiedNs: text,
  statusChangedNs: text,
  fingerprint: text,
  digest: v.optional(text),
});

const format = v.object({
  codec: v.picklist(['integer', 'float', 'alaw', 'mulaw', 'ms-adpcm', 'ima-adpcm', 'gsm', 'mp3']),
  sampleRate: frame,
  channelCount: frame,
  validBits: frame,
  blockBytes: frame,
  framesPerBlock: frame,
  bigEndian: v.boolean(),
  lowAligned: v.boolean(),
  channelMask: v.nullable(frame),
  ambisonic: v.boolean(),
});

const broadcast = v.object({
  description: text,
  originator: text,
  originatorReference: text,
  originationDate: text,
  originationTime: text,
  codingHistory: text,
});

const markers = list(v.object({ id: frame, start: frame, length: frame, label: text, note: text }));

const instrument = v.object(
  v.entriesFromList(
    ['note', 'fineTuneCents', 'gainDb', 'lowNote', 'highNote', 'lowVelocity', 'highVelocity'],
    v.number(),
  ),
);

const retiming = v.object({
  speed: v.number(),
  semitones: v.number(),
  tapeSpeed: v.number(),
  isTempoUneven: v.boolean(),
  isPitchUneven: v.boolean(),
});

const editableMetadata = v.object({
  instrument: v.nullable(instrument),
  retiming: v.optional(retiming),
  tags: v.record(text, text),
  broadcast: v.nullable(broadcast),
  timeReference: v.nullable(v.number()),
  loops: list(v.object({ id: frame, start: frame, end: frame, type: frame, fraction: frame, playCount: frame })),
  production: v.object(v.entriesFromList(PRODUCTION_KEYS, text)),
  tracks: list(v.object({ name: text, number: frame })),
  recordedAt: v.nullable(v.object({ seconds: v.number(), zone: text, timeExpansion: v.number() })),
  anchors: list(v.object({ key: text, start: frame, end: frame })),
  cover: v.nullable(v.object({ mimeType: text, base64: text })),
  textEncoding: v.nullable(
    v.object({ codePage: v.picklist(CODE_PAGES.map(({ name }) => name)), isGuess: v.boolean() }),
  ),
});

/** A document as it was opened, so that its edits can be replayed while the file is out of reach. */
const opening = v.object({
  frameCount: frame,
  format,
  metadata: v.object({
    ...editableMetadata.entries,
    markers,
    timecodeRate: v.nullable(v.object({ framesPerSecond: v.number(), isDropFrame: v.boolean() })),
  }),
});

const gain = list(v.number());

/** A source, the start in that source, the length, and any gains. */
const piece = v.union([v.strictTuple([frame, frame, frame]), v.strictTuple([frame, frame, frame, list(gain)])]);

/** The channels of a rendered source that its effect left alone. See `UntouchedChannels` and `Runs`. */
const untouched = v.object({ channels: list(frame), runs: list(frame), gains: v.optional(list(v.nullable(gain))) });

const change = v.object({
  label: text,
  from: frameRange,
  to: frameRange,
  amplification: v.optional(v.object({ start: frame, end: frame, gain })),
  replacements: v.optional(list(v.object({ start: frame, end: frame, pieces: list(piece) }))),
  splices: v.optional(
    list(v.object({ start: frame, end: frame, insertedFrames: frame, isStretch: v.optional(v.boolean()) })),
  ),
  format: v.optional(format),
  keepsFrames: v.optional(v.boolean()),
  retiming: v.optional(retiming),
  removedMarkerIds: v.optional(list(frame)),
  addedMarkers: v.optional(markers),
  metadata: v.optional(v.partial(editableMetadata)),
});

const file = v.object({
  sourceId: v.optional(frame),
  path: text,
  stamp,
  isImport: v.boolean(),
  isLossy: v.boolean(),
  raw: v.optional(rawFormatSchema),
  summary: v.object({
    container: text,
    encodingLabel: text,
    byteCount: frame,
    chunks: list(v.object({ id: text, byteCount: frame })),
    mp3Kbps: v.optional(v.union([v.number(), v.literal('variable')])),
    details: v.optional(
      list(v.object({ title: text, fields: list(v.pipe(v.strictTuple([text, text]), v.readonly())) })),
    ),
    warnings: list(text),
  }),
});

const entry = v.variant('type', [
  /** A later entry for the same id replaces an earlier one. */
  v.object({
    type: v.literal('source'),
    id: frame,
    name: text,
    /** Null for scratch audio. */
    path: v.nullable(text),
    stamp,
    /** For rendered audio, the channels that its effect left alone. */
    kept: v.optional(untouched),
  }),
  /** Without a format, the document has that of its original. */
  v.object({
    type: v.literal('start'),
    name: text,
    originalId: v.nullable(frame),
    format: v.optional(format),
    /** One that lacks some of today's metadata counts as missing, and the original is read instead. */
    opening: v.fallback(v.optional(opening), undefined),
  }),
  /** The document, as it stood after the entries before this one, is in this file. */
  v.object({ type: v.literal('file'), file }),
  /** The document's file is at this path now. */
  v.object({ type: v.literal('rename'), path: text }),
  v.object({ type: v.literal('change'), change }),
  v.object({ type: v.literal('goTo'), index: frame }),
]);

export type JournalEntry = v.InferOutput<typeof entry>;
export type EntryOf<Type extends JournalEntry['type']> = Extract<JournalEntry, { type: Type }>;
type StoredChange = EntryOf<'change'>['change'];
type StoredPiece = v.InferOutput<typeof piece>;
type StoredUntouched = v.InferOutput<typeof untouched>;
type StoredOpening = v.InferOutput<typeof opening>;

export function storeOpening(state: DocumentState): StoredOpening {
  return { frameCount: frameCountOf(state.pieces), format: state.format, metadata: wavMetadataOf(state) };
}

export function loadOpening(sourceId: number, stored: StoredOpening): DocumentState {
  return initialState(piecesOf(sourceId, 0, stored.frameCount), stored.format, stored.metadata);
}

export function storeChange({ replacements, ...rest }: Change): StoredChange {
  return {
    ...rest,
    replacements: replacements?.map(({ start, end, pieces }) => ({
      start,
      end,
      pieces: listPieces(pieces).map(({ sourceId, sourceStart, frameCount, gains }): StoredPiece =>
        gains ? [sourceId, sourceStart, frameCount, gains] : [sourceId, sourceStart, frameCount],
      ),
    })),
  };
}

export function loadChange({ replacements, ...rest }: StoredChange): Change {
  // Equal lists of gains become one object again, as they were when the change was made.
  const gainLists = new Map<string, Piece['gains']>();
  const loadPiece = ([sourceId, start, count, gains]: StoredPiece): Pieces => {
    const key = JSON.stringify(gains);
    if (!gainLists.has(key)) gainLists.set(key, gains);
    return piecesOf(sourceId, start, count, gainLists.get(key));
  };
  return {
    ...rest,
    replacements: replacements?.map((part) => ({
      ...part,
      pieces: joinAll(part.pieces.map(loadPiece)),
    })),
  };
}

export function storeUntouched({ channels, runs }: UntouchedChannels): StoredUntouched {
  return { channels, runs: [...runs.places], gains: runs.gains.length > 0 ? runs.gains : undefined };
}

export function loadUntouched({ channels, runs, gains = [] }: StoredUntouched): UntouchedChannels {
  return { channels, runs: { places: Float64Array.from(runs), gains } };
}

function checksumOf(json: string): string {
  return createHash('sha256').update(json).digest('hex').slice(0, CHECKSUM_LENGTH);
}

export function journalLine(value: JournalEntry): string {
  const json = JSON.stringify(value);
  return `${checksumOf(json)} ${json}\n`;
}

export function damagedJournal(): RiffleError {
  return new RiffleError('damaged-journal', 'The record of some unsaved edits is damaged');
}

export function parseLine(line: string): JournalEntry {
  const json = line.slice(CHECKSUM_LENGTH + 1);
  const parsed = line.startsWith(checksumOf(json)) && v.safeParse(v.pipe(v.string(), v.parseJson(), entry), json);
  if (!parsed || !parsed.success) throw damagedJournal();
  return parsed.output;
}

/** The whole lines after the header, and the byte at which they end. A last line that a crash cut short is ignored. */
export function splitJournal(bytes: Buffer): { lines: string[]; byteCount: number } {
  const byteCount = bytes.lastIndexOf('\n') + 1;
  const [header, ...lines] = bytes.toString('utf8', 0, byteCount).split('\n').slice(0, -1);
  if (READABLE_HEADERS.includes(header)) return { lines, byteCount };
  if (!/^riffle journal \d+$/.test(header ?? '')) throw damagedJournal();
  throw new RiffleError('newer-journal', 'Some unsaved edits were made by a newer version of Riffle');
}
