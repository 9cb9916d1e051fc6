import { timecodeRateOf } from '../../api/time/timecode';
import { counted } from '../../wav/error';
import { lineFault, quoted, type MarkerList, type Reading, type TimeUnit } from './list';
import { forThisAudio } from './pick-audio-file';

export const CD_FRAMES_PER_SECOND = 75;

const CD_TIME: TimeUnit = { kind: 'video', rate: timecodeRateOf(CD_FRAMES_PER_SECOND, false) };
/** None of these moves a track within its file: PREGAP and POSTGAP are silence that a burner adds. */
const OTHER_COMMANDS = /^(?:REM|CATALOG|CDTEXTFILE|FLAGS|ISRC|SONGWRITER|PREGAP|POSTGAP|[;#].*|\/\/.*|)$/;

interface Track {
  readonly line: number;
  readonly number: string;
  readonly isAudio: boolean;
  title?: string;
  performer?: string;
  start?: { readonly line: number; readonly text: string; readonly file: string };
}

const COMMAND_LINES = [
  /^[^\S\n]*FILE[^\S\n]+["“]/im,
  /^[^\S\n]*TRACK[^\S\n]+\d+[^\S\n]+AUDIO/im,
  /^[^\S\n]*INDEX[^\S\n]+\d\d?[^\S\n]/im,
];

/** It takes two kinds of command, since one could be the title of a table. */
export const isCueSheet = (text: string): boolean => COMMAND_LINES.filter((line) => line.test(text)).length >= 2;

/** A CUE sheet has no escapes, so whatever stands between the outer quotation marks is the text. */
const unquoted = (text: string): string => /^["“](.*)["”]$/s.exec(text)?.[1] ?? text;

/** Each track is a point at its INDEX 01. The gap from INDEX 00 stays with the track before, as a CD player has it. */
export function readCueSheet(text: string, reading: Reading): MarkerList {
  const tracks: Track[] = [];
  const files = new Set<string>();
  let [file, innerCount, strayLine] = ['', 0, 0];
  for (const [index, content] of text.split('\n').entries()) {
    const line = index + 1;
    const [, word, rest] = /^(\S*)\s*(.*)$/s.exec(content.trim()) ?? [];
    const command = word.toUpperCase();
    const track = tracks.at(-1);
    if (command === 'FILE') {
      files.add((file = unquoted(rest.replace(/\s[A-Z]\w{1,7}$/i, '').trim())));
    } else if (command === 'TRACK') {
      const [number, mode = 'AUDIO'] = rest.toUpperCase().split(/\s+/);
      tracks.push({ line, number, isAudio: !/^(?:MODE|CDI)/.test(mode) });
    } else if (command === 'TITLE' || command === 'PERFORMER') {
      if (track) track[command === 'TITLE' ? 'title' : 'performer'] = unquoted(rest);
    } else if (command === 'INDEX') {
      const [, number, time] = /^(\d\d?)\s+(\d+:\d\d?:\d\d?)$/.exec(rest) ?? [];
      const form = 'Write its number, then minutes, seconds and frames, as in INDEX 01 03:25:40.';
      if (!number) throw lineFault(reading, line, `has the index ${quoted(rest)}. ${form}`);
      if (!track || (Number(number) === 1 && track.start)) {
        throw lineFault(reading, line, 'has an INDEX with no TRACK of its own. Add a TRACK line above it.');
      }
      // Where gaps end the files, a track starts under one FILE and has its INDEX 01 under the next.
      if (Number(number) === 1) track.start = { line, text: time, file };
      if (Number(number) > 1) innerCount++;
    } else if (!OTHER_COMMANDS.test(command)) strayLine ||= line;
  }

  const { name, warnings } = reading;
  const audioTracks = tracks.filter(({ isAudio }) => isAudio);
  if (strayLine) warnings.push(`Line ${strayLine} of "${name}" is no part of a CUE sheet, and was skipped.`);
  if (innerCount > 0) warnings.push(`Left out ${counted(innerCount, 'index point')} inside the tracks of "${name}".`);
  if (audioTracks.length < tracks.length) {
    warnings.push(`Left out ${counted(tracks.length - audioTracks.length, 'data track')} of "${name}".`);
  }
  const entries = audioTracks.map(({ line, number, title, performer = '', start }) => {
    if (!start) throw lineFault(reading, line, 'has a TRACK with no INDEX 01. Add one, or remove the track.');
    const words = { label: title ?? `Track ${number}`, note: performer };
    return { line: start.line, start: { text: start.text, unit: CD_TIME }, file: start.file, ...words };
  });
  return { entries: forThisAudio(entries, (entry) => entry.file, reading, [...files]) };
}
