// The bytes around the audio of a take: its first header, the patches that update the header's sizes as the file grows,
// and the markers at its end. `recording/` writes them to disk.
import { createHash } from 'node:crypto';
import { LITTLE_ENDIAN, MAX_U32, words } from './byte-order';
import { type ByteSource, readRange } from './bytes';
import { damaged } from './error';
import { formatBody, needsFact } from './fmt-chunk/write-format';
import type { WavFormat } from './format';
import type { WavLayout } from './layout';
import { broadcastBody } from './metadata/broadcast';
import { markerBodies } from './metadata/markers';
import { EMPTY_BROADCAST, type Marker, type Track } from './metadata/model';
import { newIxml } from './metadata/rules/ixml';
import {
  buildHeaderAndTrailer,
  chunkHeader,
  DS64_BYTES,
  ds64Body,
  fitsRiff,
  joinParts,
} from './write/header-and-trailer';
import { metadataChunk } from './write/plan-chunks';

/** The header of a file that grows as it is recorded. The audio follows `bytes` directly. */
export interface TakeHeader {
  readonly bytes: Uint8Array;
  readonly frameBytes: number;
  /** The file offset of the `fact` chunk's frame count, if there is such a chunk. */
  readonly factOffset: number | null;
}

export interface Patch {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

/** The offset of the first chunk's body. That chunk is `JUNK` until the file passes 4 GiB, and then becomes `ds64`. */
const RESERVED_OFFSET = 20;

function takeBroadcast(sampleRate: number, startedAtMs: number): Buffer {
  const startedAt = new Date(Math.round(startedAtMs));
  const padded = (values: number[]): string[] => values.map((value) => String(value).padStart(2, '0'));
  const [hours, minutes, seconds] = [startedAt.getHours(), startedAt.getMinutes(), startedAt.getSeconds()];
  const broadcast = {
    ...EMPTY_BROADCAST,
    originator: 'Riffle',
    originationDate: padded([startedAt.getFullYear(), startedAt.getMonth() + 1, startedAt.getDate()]).join('-'),
    originationTime: padded([hours, minutes, seconds]).join(':'),
  };
  const milliseconds = startedAt.getMilliseconds() + (startedAtMs - startedAt.getTime());
  const sinceMidnight = Math.max(0, 3600 * hours + 60 * minutes + seconds + milliseconds / 1000);
  return broadcastBody({ broadcast, timeReference: Math.round(sinceMidnight * sampleRate) }, LITTLE_ENDIAN);
}

/**
 * The header of a new take. By itself it is a valid empty WAV, with the local date and time in its `bext` chunk and any
 * track names in `iXML`. `startedAtMs` may have a fraction, so that the timestamp is exact to the frame.
 */
export function takeHeader(format: WavFormat, startedAtMs: number, tracks: readonly Track[] = []): TakeHeader {
  const body = formatBody(format);
  const before = [
    { id: 'JUNK', body: Buffer.alloc(DS64_BYTES) },
    { id: 'fmt ', body },
    ...(needsFact(body) ? [{ id: 'fact', body: Buffer.alloc(4) }] : []),
    { id: 'bext', body: takeBroadcast(format.sampleRate, startedAtMs) },
    ...(tracks.length > 0 ? [{ id: 'iXML', body: newIxml({ production: {}, tracks }) }] : []),
  ];
  return {
    bytes: joinParts(buildHeaderAndTrailer('RIFF', { before, after: [], dataByteCount: 0, frameCount: 0 }).header),
    frameBytes: format.blockBytes,
    factOffset: needsFact(body) ? RESERVED_OFFSET + DS64_BYTES + 8 + body.length + 8 : null,
  };
}

/** Reads the header of a take that is already on disk, in order to finish the file after a crash. */
export function takeHeaderOf(source: ByteSource, layout: WavLayout): TakeHeader {
  const [{ id, offset, byteCount }] = layout.chunks;
  if ((id !== 'JUNK' && id !== 'ds64') || offset !== RESERVED_OFFSET || byteCount !== DS64_BYTES) {
    throw damaged(layout.name, 'its header is no longer that of a take');
  }
  const fact = layout.chunks.find((chunk) => chunk.id === 'fact' && chunk.offset < layout.dataOffset);
  return {
    bytes: readRange(source, { offset: 0, byteCount: layout.dataOffset }),
    frameBytes: layout.format.blockBytes,
    factOffset: fact?.offset ?? null,
  };
}

/** The frame count that the header declares. A strict player reads no more than this. */
export function declaredFrames({ bytes, frameBytes }: TakeHeader): number {
  const view = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const isRf64 = view.toString('latin1', 0, 4) === 'RF64';
  const byteCount = isRf64 ? Number(view.readBigUInt64LE(RESERVED_OFFSET + 8)) : view.readUInt32LE(bytes.length - 4);
  return Math.floor(byteCount / frameBytes);
}

/**
 * The writes that update the header's sizes for `frameCount` frames and a trailer. Apply them in order, after the audio
 * and the trailer are on disk. The file is readable after each one.
 */
export function checkpointPatches(header: TakeHeader, frameCount: number, trailerBytes = 0): Patch[] {
  const dataByteCount = frameCount * header.frameBytes;
  const fileBytes = header.bytes.length + dataByteCount + trailerBytes;
  const field = (offset: number, value: number): Patch => ({ offset, bytes: words(LITTLE_ENDIAN, [value]) });
  const fact = header.factOffset === null ? [] : [field(header.factOffset, Math.min(frameCount, MAX_U32))];
  const dataSizeOffset = header.bytes.length - 4;
  const start = (id: 'RIFF' | 'RF64', size: number, reservedId: string, reserved: Buffer): Patch => {
    const parts = [chunkHeader(id, { id }, size), Buffer.from('WAVE'), chunkHeader(id, { id: reservedId }, DS64_BYTES)];
    return { offset: 0, bytes: Buffer.concat([...parts, reserved]) };
  };
  // The RIFF size is written before the `data` size, so that the `data` chunk never extends past the RIFF chunk.
  if (fitsRiff(fileBytes)) {
    return [
      start('RIFF', fileBytes - 8, 'JUNK', Buffer.alloc(DS64_BYTES)),
      field(dataSizeOffset, dataByteCount),
      ...fact,
    ];
  }
  // "RF64" and the `ds64` chunk go in one write within one sector, so a crash cannot leave one without the other.
  const ds64 = ds64Body(fileBytes, dataByteCount, frameCount);
  return [start('RF64', MAX_U32, 'ds64', ds64), field(dataSizeOffset, MAX_U32), ...fact];
}

/** A hash that identifies a take. It covers the parts of the header that never change, which include the start time. */
export function headerFingerprint(header: TakeHeader): string {
  const bytes = Uint8Array.from(header.bytes);
  for (const patch of checkpointPatches(header, 0)) bytes.set(patch.bytes, patch.offset);
  return createHash('sha256').update(bytes).digest('hex');
}

/** The bytes after the audio of a finished take: any pad byte, and the marker chunks. */
export function takeTrailer(header: TakeHeader, frameCount: number, markers: readonly Marker[]): Uint8Array {
  const { cue, adtl, r64m } = markerBodies(markers, LITTLE_ENDIAN);
  const after = [
    cue && metadataChunk('cue ', cue),
    adtl && metadataChunk('adtl', adtl),
    r64m && metadataChunk('r64m', r64m),
  ];
  const dataByteCount = frameCount * header.frameBytes;
  const contents = { before: [], after: after.filter((chunk) => chunk !== null), dataByteCount, frameCount };
  return joinParts(buildHeaderAndTrailer('RIFF', contents).trailer);
}
