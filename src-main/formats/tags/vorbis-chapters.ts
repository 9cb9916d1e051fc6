import { formatTime } from '../../api/time/time';
import type { AudioShape } from '../../core/audio';
import { counted } from '../../wav/error';
import type { Marker } from '../../wav/metadata/model';
import { type Chapter, chaptersFrom, impliedEndsMs } from './chapters';
import type { TagField } from './tag-names';

/** A chapter's number has three digits. */
const MAX_CHAPTERS = 1000;

/** Xiph's chapter extension: `CHAPTER000=00:01:30.500` and `CHAPTER000NAME=Title`. */
export function chapterFields(markers: readonly Marker[], shape: AudioShape, note: (text: string) => void): TagField[] {
  const chapters = chaptersFrom(markers, shape, MAX_CHAPTERS, note);
  const ends = impliedEndsMs(chapters, Math.round((shape.frameCount * 1000) / shape.sampleRate));
  const endCount = chapters.filter(({ endMs }, index) => endMs !== null && endMs !== ends[index]).length;
  if (endCount > 0) {
    note(`Left out the end of ${counted(endCount, 'region')}, since a chapter in this format runs until the next one.`);
  }
  const noteCount = chapters.filter((chapter) => chapter.note !== '').length;
  if (noteCount > 0)
    note(`Left out the note of ${counted(noteCount, 'marker')}, since a chapter here has only a title.`);
  return chapters.flatMap(({ startMs, title }, index): TagField[] => {
    const name = `CHAPTER${String(index).padStart(3, '0')}`;
    const start: TagField = [name, formatTime(startMs, 1000, 'clock').padStart('00:00:00.000'.length, '0')];
    return title === '' ? [start] : [start, [`${name}NAME`, title]];
  });
}

function parseTimeMs(text: string | undefined): number | null {
  const time = /^(\d{1,4}):(\d\d?):(\d\d?(?:\.\d+)?)$/.exec(text?.trim() ?? '');
  return time && 1000 * (3600 * Number(time[1]) + 60 * Number(time[2]) + Number(time[3]));
}

/** Separates the chapters from the other fields. An early draft of the extension put an end after `-->`. */
export function takeChapters(fields: readonly TagField[]): { chapters: Chapter[]; rest: TagField[] } {
  const values = new Map(fields);
  const taken = new Set<string>();
  const chapters = [...values].flatMap(([name, value]) => {
    const [startMs = null, endMs = null] = /^CHAPTER\d+$/.test(name) ? value.split('-->', 2).map(parseTimeMs) : [];
    if (startMs === null) return [];
    taken.add(name).add(`${name}NAME`);
    return [{ startMs, endMs, title: values.get(`${name}NAME`) ?? '', note: '' }];
  });
  return { chapters, rest: fields.filter(([name]) => !taken.has(name)) };
}
