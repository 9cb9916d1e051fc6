import iconv from 'iconv-lite';
import { LIMITS } from '../limits';
import type { TagEdits } from './info';
import type { Tags } from './model';
import { decodeText } from './text';

export const ID3_HEADER_BYTES = 10;

const UNSYNCHRONISED = 0x80;
const EXTENDED_HEADER = 0x40;
const FOOTER = 0x10;

/** The frames that match each INFO tag, in versions 2.2, 2.3 and 2.4. */
const FRAME_IDS: Record<string, readonly string[]> = {
  INAM: ['TT2', 'TIT2'],
  IART: ['TP1', 'TPE1'],
  IPRD: ['TAL', 'TALB'],
  ITRK: ['TRK', 'TRCK'],
  ICRD: ['TYE', 'TYER', 'TDRC'],
  IGNR: ['TCO', 'TCON'],
  ICMT: ['COM', 'COMM'],
  ICOP: ['TCR', 'TCOP'],
};
const INFO_IDS = new Map(Object.entries(FRAME_IDS).flatMap(([infoId, ids]) => ids.map((id) => [id, infoId])));

interface Frame {
  readonly id: string;
  /** With the frame's header. */
  readonly bytes: Buffer;
  /** Null when it is compressed or encrypted. */
  readonly content: Buffer | null;
}

/** Sizes use seven bits of each byte. */
function readSyncSafe(bytes: Buffer, offset: number): number {
  return [0, 1, 2, 3].reduce((size, index) => size * 128 + (bytes[offset + index] & 0x7f), 0);
}

export function syncSafe(size: number): Buffer {
  return Buffer.from([21, 14, 7, 0].map((shift) => (size >> shift) & 0x7f));
}

function resynchronise(bytes: Buffer): Buffer {
  const result = Buffer.alloc(bytes.length);
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    result[length++] = bytes[index];
    if (bytes[index] === 0xff && bytes[index + 1] === 0) index++;
  }
  return result.subarray(0, length);
}

/** The size of the whole ID3v2 tag that starts with these bytes, or null if none does. */
export function id3TagBytes(tag: Buffer): number | null {
  if (tag.length < ID3_HEADER_BYTES || tag.toString('latin1', 0, 3) !== 'ID3' || tag[3] < 2 || tag[3] > 4) return null;
  return readSyncSafe(tag, 6) + ID3_HEADER_BYTES * (tag[3] === 4 && tag[5] & FOOTER ? 2 : 1);
}

function frameContent(frame: Buffer, version: number): Buffer | null {
  if (version === 2) return frame.subarray(6);
  const flags = frame[9];
  if (version === 3) return flags & 0xc0 ? null : frame.subarray(flags & 0x20 ? 11 : 10);
  const content = frame.subarray(10 + (flags & 0x40 ? 1 : 0) + (flags & 0x01 ? 4 : 0));
  if (flags & 0x0c) return null;
  return flags & 0x02 ? resynchronise(content) : content;
}

/** The frames, and the padding or whatever else follows the last that makes sense. */
function readFrames(tag: Buffer): { frames: Frame[]; rest: Buffer } {
  const [version, , flags] = tag.subarray(3);
  const stored = tag.subarray(ID3_HEADER_BYTES, ID3_HEADER_BYTES + readSyncSafe(tag, 6));
  let rest = version < 4 && flags & UNSYNCHRONISED ? resynchronise(stored) : stored;
  if (version > 2 && flags & EXTENDED_HEADER && rest.length >= 4) {
    rest = rest.subarray(version === 3 ? 4 + rest.readUInt32BE(0) : readSyncSafe(rest, 0));
  }
  const [idBytes, headerBytes] = version === 2 ? [3, 6] : [4, 10];
  const frames: Frame[] = [];
  while (rest.length >= headerBytes && frames.length < LIMITS.tags) {
    const id = rest.toString('latin1', 0, idBytes);
    const size = headerBytes + (version === 4 ? readSyncSafe(rest, 4) : rest.readUIntBE(idBytes, idBytes));
    if (!/^[A-Z\d]+$/.test(id) || size > rest.length) break;
    const bytes = rest.subarray(0, size);
    frames.push({ id, bytes, content: INFO_IDS.has(id) ? frameContent(bytes, version) : null });
    rest = rest.subarray(size);
  }
  return { frames, rest };
}

/** The first few NUL-separated strings. */
function decodeStrings(encoding: number, bytes: Buffer): string[] {
  const split = (text: string): string[] => text.split('\0', 64);
  if (encoding !== 1 && encoding !== 2) {
    return split(bytes.toString('latin1')).map((text) => decodeText(Buffer.from(text, 'latin1')));
  }
  const bigEndian = encoding === 2 || /^(0000)?feff/.test(bytes.toString('hex', 0, 4));
  return split(iconv.decode(bytes, bigEndian ? 'utf16-be' : 'utf16-le').replaceAll('\uFEFF', ''));
}

/** The INFO id and text of a frame. Comments with a description hold other programs' private data. */
function tagOfFrame({ id, content }: Frame): [id: string, text: string] | null {
  const infoId = INFO_IDS.get(id);
  if (!infoId || !content) return null;
  if (infoId !== 'ICMT') return [infoId, decodeStrings(content[0], content.subarray(1)).filter(Boolean).join('; ')];
  const [description, text = ''] = decodeStrings(content[0], content.subarray(4));
  return description === '' ? [infoId, text] : null;
}

export function readId3Tags(tag: Buffer): Tags {
  if (id3TagBytes(tag) === null) return {};
  const entries = readFrames(tag).frames.flatMap((frame) => {
    const entry = tagOfFrame(frame);
    return entry?.[1] ? [entry] : [];
  });
  return Object.fromEntries(entries.reverse());
}

function textFrame(id: string, text: string, version: number): Buffer {
  const utf16 = (value: string): Buffer => Buffer.from(`\uFEFF${value}`, 'utf16le');
  const commentStart = INFO_IDS.get(id) === 'ICMT' ? [Buffer.from('XXX'), utf16('\0')] : [];
  const content = Buffer.concat([Buffer.of(1), ...commentStart, utf16(text)]);
  const header = Buffer.alloc(version === 2 ? 6 : 10);
  header.write(id, 'latin1');
  if (version === 4) header.set(syncSafe(content.length), 4);
  else header.writeUIntBE(content.length, id.length, id.length);
  return Buffer.concat([header, content]);
}

/** Players prefer ID3 to INFO, so an edit must reach the frames that hold the old value. Null if none does. */
export function editedId3(tag: Buffer, edits: TagEdits): Buffer | null {
  if (id3TagBytes(tag) === null) return null;
  const version = tag[3];
  const { frames, rest } = readFrames(tag);
  const edited = frames.map((frame) => {
    const text = edits.get(tagOfFrame(frame)?.[0] ?? '');
    if (text === undefined) return frame.bytes;
    return text === '' ? Buffer.alloc(0) : textFrame(frame.id, text, version);
  });
  if (edited.every((bytes, index) => bytes === frames[index].bytes)) return null;
  const body = Buffer.concat([...edited, rest]);
  return Buffer.concat([tag.subarray(0, 5), Buffer.of(0), syncSafe(body.length), body]);
}
