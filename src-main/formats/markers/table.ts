import Papa from 'papaparse';
import { columnsByPosition, columnsFromHeadings, type Columns } from './columns';

export interface Row {
  /** Where the row starts in the file, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
  /** A quotation mark is not closed, so the cells cannot be trusted. */
  readonly badQuotes?: boolean;
}

export interface Table {
  readonly columns: Columns;
  /** A row with a value past this many cells was split in the wrong place. */
  readonly width: number;
  readonly rows: readonly Row[];
  /** Lines above the first marker of a file with no known headings. */
  readonly skipped: readonly Row[];
}

/** Commas come last, because they also stand inside numbers. */
const SEPARATORS = ['\t', ';', '|', ' ', ','];
/** How far down a title may push the headings or the first marker. */
const OPENING_LINES = 40;
/** Such as #VALUE!, #N/A or ####, which stand where a time was and are not comments. */
const SPREADSHEET_ERROR = /^#(?:[A-Z/0]+[!?]|N\/A|#{3,})$/;

/** Loose on purpose: a faulty time must be reported as one, and not be taken for a title. */
const looksLikeTime = (cell = ''): boolean =>
  /^\s*[-+]?[.,:]?\d[\d.,:]*(?<![,])(?:e[-+]?\d+| ?[a-z]{1,7})?\s*$/i.test(cell);
const isNumeric = (cell = ''): boolean => looksLikeTime(cell) && !/[a-z]\s*$/i.test(cell);

/** Finds the separator and the columns of Audacity label text, CSV or a typed list. Null when there are none. */
export function readTable(text: string): Table | null {
  const opening = text.slice(0, 65536).split('\n', OPENING_LINES).join('\n');
  return headedTable(text, opening) ?? bareTable(text, opening);
}

function headedTable(text: string, opening: string): Table | null {
  const candidates = SEPARATORS.filter((separator) => separator !== ' ').flatMap((separator) =>
    quotedRows(opening, separator).flatMap((row) => {
      const columns =
        /^[\s"]*\d/.test(row.cells[0]) || row.cells.some(isNumeric) ? null : columnsFromHeadings(row.cells);
      return columns ? [{ separator, row, columns, known: Object.values(columns).filter(Boolean).length }] : [];
    }),
  );
  const best = candidates.sort((a, b) => b.known - a.known).at(0);
  if (!best) return null;
  const headings = best.row.cells.join();
  // Files that were joined repeat their headings.
  const rows = quotedRows(text, best.separator).filter(
    (row) => row.line > best.row.line && row.cells.join() !== headings,
  );
  const data = rows.filter((row) => !isRemark(row) || best.columns.start.index > 0);
  return { columns: best.columns, width: best.row.cells.length, rows: data, skipped: [] };
}

function bareTable(text: string, opening: string): Table | null {
  const startsMarker = (row: Row): boolean => looksLikeTime(row.cells[0]);
  const separator =
    SEPARATORS.find((each) => bareRows(opening, each).find((row) => !isRemark(row) && isData(row, each))) ?? '\t';
  const all = bareRows(text, separator).filter((row) => !isRemark(row));
  const first = all.findIndex(startsMarker);
  if (first < 0 || all[first].line > OPENING_LINES) return null;

  // A line with a time in second place is a marker with a faulty start.
  const skipped = all.slice(0, first).filter((row) => !isNumeric(row.cells[1]));
  const rows = all.filter((row) => !skipped.includes(row));
  const seconds = rows.map((row) => row.cells[1] ?? '');
  const hasEnd = seconds.some(isNumeric) || seconds.every((cell) => cell.trim() === '' || looksLikeTime(cell));
  return { columns: columnsByPosition(hasEnd), width: hasEnd ? 4 : 3, rows, skipped };
}

/** Spaces separate only in a line such as `1:30 Chorus`, where the first word is a whole number or time. */
function isData({ cells }: Row, separator: string): boolean {
  return cells.length > 1 && (separator === ' ' ? isNumeric(cells[0]) : looksLikeTime(cells[0]));
}

/** A comment, a Markdown fence, or the line of frequencies that Audacity writes under a spectral label. */
function isRemark({ cells }: Row): boolean {
  return /^\s*(?:#|```|\\(?:\s|$))/.test(cells[0]) && !SPREADSHEET_ERROR.test(cells[0]);
}

function bareRows(text: string, separator: string): Row[] {
  if (separator === ' ') return plainRows(text, splitAtSpaces);
  // Audacity never quotes, so there a quotation mark is part of the label.
  if (separator === '\t' && !/^"/m.test(text)) return plainRows(text, (line) => line.split('\t'));
  return quotedRows(text, separator);
}

function splitAtSpaces(line: string): string[] {
  const [, start, rest] = /^\s*(\S*)\s*(.*)$/s.exec(line) ?? [];
  if (rest === '') return [start];
  const [, end, label] = /^(?:[-–] +)?(\S*)\s*(.*)$/s.exec(rest) ?? [];
  // "1:30 2 dogs" has no end time: an end is written like its start.
  const alike = [/:/, /[.,:]/].every((mark) => mark.test(start) === mark.test(end));
  return isNumeric(end) && alike ? [start, end, label] : [start, '', rest.replace(/^[-–] +/, '')];
}

const hasValues = (row: Row): boolean => row.cells.some((cell) => cell.trim() !== '');

function plainRows(text: string, split: (line: string) => string[]): Row[] {
  return text
    .split('\n')
    .map((line, index) => ({ line: index + 1, cells: split(line) }))
    .filter(hasValues);
}

function quotedRows(text: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  let line = 1;
  Papa.parse<string[]>(trimCells(text, delimiter), {
    delimiter,
    newline: '\n',
    step({ data: cells, errors }) {
      rows.push({ line, cells, badQuotes: errors.length > 0 });
      line += cells.join('').split('\n').length;
    },
  });
  return rows.filter(hasValues);
}

/** Spaces around a value are layout, and would hide its opening quotation mark. Those inside quotes stay. */
function trimCells(text: string, delimiter: string): string {
  const inCell = `[^\n${delimiter}]`;
  return text.replace(new RegExp(`(?<!${inCell}) *(?:"(?:[^"]*"")*[^"]*")?${inCell}*`, 'g'), (cell) => cell.trim());
}
