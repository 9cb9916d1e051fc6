export type TimeUnit = 'seconds' | 'milliseconds' | 'frames';
type Role = 'start' | 'end' | 'length' | 'label' | 'note';

export interface Column {
  readonly index: number;
  /** What a bare number in this column counts. */
  readonly unit: TimeUnit;
}

export type Columns = Partial<Record<Role, Column>> & { readonly start: Column };

/** The headings that Riffle, other editors and people use. Where a file has two for one role, the earlier one wins. */
const HEADINGS: Record<Role, readonly string[]> = {
  start: ['start', 'begin', 'in', 'from', 'onset', 'position', 'location', 'timestamp', 'time'],
  end: ['end', 'out', 'to', 'stop', 'offset', 'finish'],
  length: ['length', 'duration'],
  label: ['label', 'name', 'title', 'text', 'annotation', 'marker', 'region', 'description'],
  note: ['note', 'notes', 'comment', 'comments', 'description'],
};

const UNITS: readonly (readonly [RegExp, TimeUnit])[] = [
  [/(?<=.) (?:in )?(?:ms|msec|milliseconds?)$/, 'milliseconds'],
  [/(?<=.) (?:in )?(?:frames?|samples?)$/, 'frames'],
  [/(?<=.) (?:in )?(?:s|secs?|seconds?)$/, 'seconds'],
];

/** "Start Time (ms)", "start_ms" and "startMs" all give `start`, in milliseconds. */
function readHeading(cell: string): { name: string; unit: TimeUnit } {
  const words = cell
    .slice(0, 64)
    .normalize('NFKC')
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase()
    .replace(/\P{L}+/gu, ' ')
    .trim();
  const [suffix, unit] = UNITS.find(([pattern]) => pattern.test(words)) ?? [/$/, 'seconds'];
  return { name: words.replace(suffix, '').replace(/^(?:marker|region) |(?<=.) ?time$/g, ''), unit };
}

/** Null unless one of the cells heads a start column. */
export function columnsFromHeadings(cells: readonly string[]): Columns | null {
  const headings = cells.map((cell, index) => ({ ...readHeading(cell), index }));
  const found: Partial<Record<Role, Column>> = {};
  for (const [role, names] of Object.entries(HEADINGS) as [Role, readonly string[]][]) {
    const free = headings.filter((heading) => !Object.values(found).includes(heading));
    found[role] = names.flatMap((name) => free.filter((heading) => heading.name === name)).at(0);
  }
  return found.start ? { ...found, start: found.start } : null;
}

/** Start, end, label and note, in that order, for a file with no headings. */
export function columnsByPosition(hasEnd: boolean): Columns {
  const at = (index: number): Column => ({ index, unit: 'seconds' });
  return hasEnd ? { start: at(0), end: at(1), label: at(2), note: at(3) } : { start: at(0), label: at(1), note: at(2) };
}
