import { isDeepStrictEqual } from 'node:util';
import { chunkLabel } from '../../chunk-ids';
import { timecodeRateOf } from '../description-lines';
import { type BroadcastKey, PRODUCTION_KEYS, type WavMetadata } from '../model';
import { textDecoder } from '../text';
import { childNamed, XmlChunk, type XmlElement } from '../xml';
import { LOUDNESS_NOTE } from './broadcast';
import { type Pair, readPair, setPair } from './ixml-numbers';
import { moveSyncPoints, syncPointAnchors } from './ixml-sync-points';
import { readTracks, setTracks } from './ixml-tracks';
import type { Rewrite } from './rewrite';
import type { Reading } from './reading';
import type { ChunkRule } from './rule';

/** The time reference may appear twice: in `SPEED`, and in `BEXT`, which repeats the `bext` chunk. */
const TIME_REFERENCES: readonly Pair[] = [
  ['TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO', 'TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI'],
  ['BWF_TIME_REFERENCE_LOW', 'BWF_TIME_REFERENCE_HIGH'],
];
const BROADCAST_COPIES: Record<BroadcastKey, string> = {
  description: 'BWF_DESCRIPTION',
  originator: 'BWF_ORIGINATOR',
  originatorReference: 'BWF_ORIGINATOR_REFERENCE',
  originationDate: 'BWF_ORIGINATION_DATE',
  originationTime: 'BWF_ORIGINATION_TIME',
  codingHistory: 'BWF_CODING_HISTORY',
};
const LOUDNESS = /^(BWF_)?(LOUDNESS_(VALUE|RANGE)|MAX_(TRUE_PEAK_LEVEL|MOMENTARY_LOUDNESS|SHORT_TERM_LOUDNESS))$/;
const EDITED_PARTS = ['production', 'tracks', 'broadcast', 'timeReference'] as const;
const NEW_IXML = '<?xml version="1.0" encoding="UTF-8"?>\n<BWFXML><IXML_VERSION>1.5</IXML_VERSION></BWFXML>';

interface Ixml {
  readonly xml: XmlChunk;
  readonly root: XmlElement;
}

function parse(body: Buffer | undefined, { decode }: Pick<Reading, 'decode'>): Ixml | undefined {
  const xml = body && XmlChunk.parse(body, decode);
  const root = xml?.roots.find(({ name }) => name === 'BWFXML');
  return xml && root ? { xml, root } : undefined;
}

/** The element that has a child of this name, wherever a writer has put it. */
function parentOf(xml: XmlChunk, name: string): XmlElement | undefined {
  return xml.findAll((element) => childNamed(element, name) !== undefined).at(0);
}

function find(xml: XmlChunk, name: string): XmlElement | undefined {
  return childNamed(parentOf(xml, name), name);
}

function readTimecodeRate({ xml }: Ixml): WavMetadata['timecodeRate'] {
  const text = (name: string): string => xml.text(find(xml, name));
  const [numerator, denominator = 1] = (text('TIMECODE_RATE') || text('MASTER_SPEED')).split('/').map(Number);
  return timecodeRateOf(numerator / denominator, text('TIMECODE_FLAG') === 'DF');
}

function updateTiming({ xml }: Ixml, { before, after, rateRatio }: Rewrite): void {
  const [now, then] = [after.timeReference, before.timeReference];
  const shiftFrames = now === null || then === null ? 0 : now - Math.round(then * rateRatio);
  for (const pair of TIME_REFERENCES) {
    const parent = parentOf(xml, pair[0]);
    const old = readPair(xml, parent, pair);
    if (old !== null) setPair(xml, parent, pair, Math.round(old * rateRatio) + shiftFrames);
  }
  for (const name of ['FILE_SAMPLE_RATE', 'TIMESTAMP_SAMPLE_RATE']) {
    const element = find(xml, name);
    const rate = xml.integer(element);
    if (rate !== null) xml.setText(element, Math.round(rate * rateRatio));
  }
}

function updated(ixml: Ixml, save: Rewrite): Buffer {
  const { xml, root } = ixml;
  const { before, after, original, target } = save;
  updateTiming(ixml, save);
  if (save.positionsChanged || save.changed('timeReference')) moveSyncPoints(xml, root, save);
  if (target.format.validBits !== original.format.validBits) {
    xml.setText(find(xml, 'AUDIO_BIT_DEPTH'), target.format.validBits);
  }
  for (const key of PRODUCTION_KEYS) {
    if (after.production[key] !== before.production[key]) xml.setChild(root, key.toUpperCase(), after.production[key]);
  }
  if (save.changed('tracks')) setTracks(xml, root, after.tracks, original.format.channelCount);
  for (const [key, name] of Object.entries(BROADCAST_COPIES) as [BroadcastKey, string][]) {
    const text = after.broadcast?.[key] ?? '';
    if (text !== (before.broadcast?.[key] ?? '')) xml.setText(find(xml, name), text);
  }
  for (const element of target.audioChanged ? xml.findAll(({ name }) => LOUDNESS.test(name)) : []) {
    xml.remove(element);
    save.notes.add(LOUDNESS_NOTE);
  }
  return xml.toBuffer();
}

/** Whether the edited notes and track names read back from a patched chunk. They may not if it was malformed, or there was none. */
function hasEdits(body: Buffer | undefined, save: Rewrite): boolean {
  const { before, after, original, target } = save;
  const keys = PRODUCTION_KEYS.filter((key) => after.production[key] !== before.production[key]);
  if (keys.length === 0 && !save.changed('tracks')) return true;
  const ixml = parse(body, original);
  const note = (key: string): string => ixml?.xml.text(childNamed(ixml.root, key.toUpperCase())) ?? '';
  const tracks = ixml ? readTracks(ixml.xml, ixml.root, target.format.channelCount) : [];
  return (
    keys.every((key) => note(key) === after.production[key]) &&
    (!save.changed('tracks') || isDeepStrictEqual(tracks, after.tracks))
  );
}

export function newIxml({
  production,
  tracks,
}: {
  production: Partial<WavMetadata['production']>;
  tracks: WavMetadata['tracks'];
}): Buffer {
  const ixml = parse(Buffer.from(NEW_IXML), { decode: textDecoder() });
  if (!ixml) throw new TypeError('The empty iXML chunk is not valid');
  for (const key of PRODUCTION_KEYS) ixml.xml.setChild(ixml.root, key.toUpperCase(), production[key] ?? '');
  setTracks(ixml.xml, ixml.root, tracks, 0);
  return ixml.xml.toBuffer();
}

/** `iXML`: a field recorder's notes, track names, timecode and sync points. */
export const ixmlRule: ChunkRule = {
  read(file, found) {
    const ixml = parse(file.stored.body('iXML'), file);
    if (!ixml) return {};
    const { xml, root } = ixml;
    const references = TIME_REFERENCES.map((pair) => readPair(xml, parentOf(xml, pair[0]), pair));
    const timeReference = found.timeReference ?? references[0] ?? references[1];
    const notes = PRODUCTION_KEYS.map((key) => [
      key,
      xml.text(childNamed(root, key.toUpperCase())) || found.production[key],
    ]);
    const tracks = readTracks(xml, root, file.format.channelCount);
    return {
      timeReference,
      production: Object.fromEntries(notes),
      tracks: tracks.length > 0 ? tracks : found.tracks,
      timecodeRate: readTimecodeRate(ixml) ?? found.timecodeRate,
      anchors: syncPointAnchors(xml, root, file, timeReference ?? 0),
    };
  },

  rewrite(save) {
    const body = save.original.stored.body('iXML');
    const ixml = parse(body, save.original);
    const isBlank = !body?.some((byte) => byte > 0x20);
    if (!save.target.audioChanged && !EDITED_PARTS.some((key) => save.changed(key))) return;
    const patched = ixml && updated(ixml, save);
    if (!hasEdits(patched, save)) {
      save.set('iXML', newIxml(save.after));
      if (!isBlank) save.notes.add(`Replaced ${chunkLabel('iXML')}, which was too damaged or too large to edit.`);
    } else if (patched || (!isBlank && save.positionsChanged)) {
      save.update('iXML', () => patched);
    }
  },
};
