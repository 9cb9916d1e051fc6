import { createHash } from 'node:crypto';
import * as v from 'valibot';
import { frame, frameRange } from '../../api/call';
import { RiffleError } from '../../core/error';
import { frameCountOf, listPieces, piecesOf } from '../../document/pieces';
import { joinAll } from '../../document/rope';
import { initialState, wavMetadataOf, type Change, type DocumentState } from '../../document/state';

const VERSION = 1;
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

const editableMetadata = v.object({
  tags: v.record(text, text),
  broadcast: v.nullable(broadcast),
  timeReference: v.nullable(v.number()),
  loops: list(v.object({ id: frame, start: frame, end: frame, type: frame, fraction: frame, playCount: frame })),
});

const instrument = v.object(
  v.entriesFromList(
    ['note', 'fineTuneCents', 'gainDb', 'lowNote', 'highNote', 'lowVelocity', 'highVelocity'],
    v.number(),
  ),
);

/** A document as it was opened, so that its edits can be replayed while the file is out of reach. */
const opening = v.object({
  frameCount: frame,
  format,
  metadata: v.object({ ...editableMetadata.entries, markers, instrument: v.nullable(instrument) }),
});

const change = v.object({
  label: text,
  from: frameRange,
  to: frameRange,
  /** Each piece is its source, its start there, and its length. */
  replacements: v.optional(list(v.object({ start: frame, end: frame, pieces: list(v.tuple([frame, frame, frame])) }))),
  splices: v.optional(list(v.object({ start: frame, end: frame, insertedFrames: frame }))),
  format: v.optional(format),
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
  summary: v.object({
    container: text,
    encodingLabel: text,
    byteCount: frame,
    chunks: list(v.object({ id: text, byteCount: frame })),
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
    kept: v.optional(v.object({ channels: list(frame), runs: list(frame) })),
  }),
  /** Without a format, the document has that of its original. */
  v.object({
    type: v.literal('start'),
    name: text,
    originalId: v.nullable(frame),
    format: v.optional(format),
    opening: v.optional(opening),
  }),
  /** The document as it then stood is in this file. */
  v.object({ type: v.literal('file'), file }),
  v.object({ type: v.literal('change'), change }),
  v.object({ type: v.literal('goTo'), index: frame }),
]);

export type JournalEntry = v.InferOutput<typeof entry>;
export type EntryOf<Type extends JournalEntry['type']> = Extract<JournalEntry, { type: Type }>;
type StoredChange = EntryOf<'change'>['change'];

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
      pieces: listPieces(pieces).map(({ sourceId, sourceStart, frameCount }): [number, number, number] => [
        sourceId,
        sourceStart,
        frameCount,
      ]),
    })),
  };
}

export function loadChange({ replacements, ...rest }: StoredChange): Change {
  return {
    ...rest,
    replacements: replacements?.map((part) => ({
      ...part,
      pieces: joinAll(part.pieces.map((piece) => piecesOf(...piece))),
    })),
  };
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

/** A crash can cut the last line short, and what comes before it still counts. `byteCount` is the length of that. */
export function splitJournal(bytes: Buffer): { lines: string[]; byteCount: number } {
  const byteCount = bytes.lastIndexOf('\n') + 1;
  const [header, ...lines] = bytes.toString('utf8', 0, byteCount).split('\n').slice(0, -1);
  if (`${header}\n` === JOURNAL_HEADER) return { lines, byteCount };
  if (!/^riffle journal \d+$/.test(header ?? '')) throw damagedJournal();
  throw new RiffleError('newer-journal', 'Some unsaved edits were made by a newer version of Riffle');
}
