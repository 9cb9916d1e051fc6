import fc from 'fast-check';

/** A frame is an object, so that a marker can hold on to it wherever it goes. */
type Frame = { readonly value: number };
/** A point holds the frame after it, and a region all of its frames. A point at the very end holds none. */
type Mark = { readonly label: string; readonly isPoint: boolean; readonly frames: readonly Frame[] };

export interface Plain {
  readonly frames: readonly Frame[];
  readonly marks: readonly Mark[];
}

export const plainOf = (values: readonly number[]): Plain => ({
  frames: values.map((value) => ({ value })),
  marks: [],
});
export const valuesOf = ({ frames }: Plain) => frames.map(({ value }) => value);

export function marksOf({ frames, marks }: Plain) {
  return marks.map(({ label, isPoint, frames: own }) => ({
    label,
    start: own.length > 0 ? frames.indexOf(own[0]) : frames.length,
    length: isPoint ? 0 : own.length,
  }));
}

export function sorted<Item extends { start: number; length: number; label: string }>(markers: readonly Item[]) {
  return markers.map(({ start, length, label }) => `${start}+${length} ${label}`).sort();
}

export function marked(plain: Plain, start: number, end: number, label: string): Plain {
  const mark = { label, isPoint: start === end, frames: plain.frames.slice(start, Math.max(end, start + 1)) };
  return { ...plain, marks: [...plain.marks, mark] };
}

export function spliced(plain: Plain, start: number, end: number, clip: Plain = plainOf([])): Plain {
  const added = marksOf(clip);
  const frames = [...plain.frames.slice(0, start), ...plainOf(valuesOf(clip)).frames, ...plain.frames.slice(end)];
  const last = plain.frames.at(-1);
  const marks = plain.marks.flatMap((mark) => {
    if (mark.frames.length === 0) {
      const at = last ? frames.indexOf(last) + 1 : 0;
      return last && at === 0 ? [] : { ...mark, frames: frames.slice(at, at + 1) };
    }
    const places = mark.frames.map((frame) => frames.indexOf(frame)).filter((at) => at >= 0);
    return places.length === 0 ? [] : { ...mark, frames: frames.slice(places[0], places.at(-1)! + 1) };
  });
  return added.reduce<Plain>(
    (sofar, mark) => marked(sofar, start + mark.start, start + mark.start + mark.length, mark.label),
    { frames, marks },
  );
}

export function trimmed(plain: Plain, start: number, end: number): Plain {
  return spliced(spliced(plain, end, plain.frames.length), 0, start);
}

export function copied(plain: Plain, start: number, end: number): Plain {
  const places = marksOf(plain);
  const inside = plain.marks.filter(
    (_, index) => places[index].start >= start && places[index].start + places[index].length <= end,
  );
  return trimmed({ ...plain, marks: inside }, start, end);
}

export function mapped(plain: Plain, start: number, end: number, change: (values: number[]) => number[]): Plain {
  const values = valuesOf(plain);
  values.splice(start, end - start, ...change(values.slice(start, end)));
  return marksOf(plain).reduce(
    (sofar, mark) => marked(sofar, mark.start, mark.start + mark.length, mark.label),
    plainOf(values),
  );
}

/** `pick` turns a step's numbers into a range of whatever length the audio has by then. */
export function stepsOf<Kind extends string>(kinds: readonly Kind[], maxLength: number) {
  const step = fc.record({ kind: fc.constantFrom(...kinds), a: fc.nat(1000), b: fc.nat(1000) });
  return fc.array(step, { maxLength, size: 'max' });
}

export function pick({ a, b }: { a: number; b: number }, length: number) {
  const [start, end] = [a % (length + 1), b % (length + 1)].sort((x, y) => x - y);
  return { start, end };
}
