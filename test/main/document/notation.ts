import type { FrameRange } from '../../../src-main/api/frame-range';
import { listMarkers } from '../../../src-main/document/markers';
import { listPieces, piecesOf, SILENCE } from '../../../src-main/document/pieces';
import { joinAll } from '../../../src-main/document/rope';
import { applyChange, initialState, type Change, type DocumentState } from '../../../src-main/document/state';
import { newFormat } from '../../../src-main/wav/format';
import { NO_METADATA, type Loop, type Marker } from '../../../src-main/wav/metadata/model';

/**
 * A letter is a frame and `.` is silence. `[ ]` is the selection, or `|` the cursor; `^` is a marker, `( )` a region
 * and `{ }` a loop.
 */
export function parse(text: string, timeReference: number | null = null) {
  const frames: string[] = [];
  const markers: Marker[] = [];
  const loops: Loop[] = [];
  const opened: Record<string, number> = {};
  let selection = { start: 0, end: 0 };
  const mark = (start: number) =>
    markers.push({ id: markers.length + 1, start, length: frames.length - start, label: '', note: '' });
  for (const sign of text) {
    const end = frames.length;
    if ('[({'.includes(sign)) opened[sign] = end;
    else if (sign === ']' || sign === '|') selection = { start: sign === ']' ? opened['['] : end, end };
    else if (sign === ')' || sign === '^') mark(sign === ')' ? opened['('] : end);
    else if (sign === '}') loops.push({ id: 1, start: opened['{'], end, type: 0, fraction: 0, playCount: 0 });
    else frames.push(sign);
  }
  const pieces = joinAll(frames.map((sign) => piecesOf(sign === '.' ? SILENCE : 1, sign.charCodeAt(0), 1)));
  const state = initialState(pieces, newFormat('s16', 100, 1), { ...NO_METADATA, markers, loops, timeReference });
  return { state, selection };
}

export function show(state: DocumentState, selection: FrameRange): string {
  const frames = listPieces(state.pieces).flatMap(({ sourceId, sourceStart, frameCount }) =>
    Array.from({ length: frameCount }, (_, at) => (sourceId === SILENCE ? '.' : String.fromCharCode(sourceStart + at))),
  );
  const markers = listMarkers(state.markers);
  const regions = markers.filter(({ length }) => length > 0);
  const isCursor = selection.start === selection.end;
  const signs: [string, number[]][] = [
    ['}', state.metadata.loops.map(({ end }) => end)],
    [')', regions.map(({ start, length }) => start + length)],
    [isCursor ? '|' : ']', [selection.end]],
    ['[', isCursor ? [] : [selection.start]],
    ['(', regions.map(({ start }) => start)],
    ['{', state.metadata.loops.map(({ start }) => start)],
    ['^', markers.filter(({ length }) => length === 0).map(({ start }) => start)],
  ];
  const signsAt = (at: number) => signs.map(([sign, places]) => sign.repeat(places.filter((p) => p === at).length));
  return [...frames, ''].map((frame, at) => signsAt(at).join('') + frame).join('');
}

export type Command = (state: DocumentState, selection: FrameRange) => Change;

export function after(command: Command, text: string): string {
  const { state, selection } = parse(text);
  const change = command(state, selection);
  return show(applyChange(state, change), change.to);
}
