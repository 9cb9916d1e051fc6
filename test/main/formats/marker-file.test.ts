import fc from 'fast-check';
import iconv from 'iconv-lite';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { markerFileBytes, parseMarkerFile } from '../../../src-main/formats/marker-file';

const parse = (content, sampleRate = 1000) => parseMarkerFile(Buffer.from(content), { name: 'm.txt', sampleRate });
const marker = (start, length, label, note = '') => ({ start, length, label, note });

const EXPECTED = [marker(1500, 1000, 'Café'), marker(90_000, 0, 'Owl')];
const LABELS = '1.500000\t2.500000\tCafé\n90.000000\t90.000000\tOwl\n';

describe('import', () => {
  test.each([
    ['Audacity label text', LABELS],
    ['frequency lines', '1.5\t2.5\tCafé\n\\\t100.000000\t2000.000000\n90\t90\tOwl'],
    ['decimal commas', '1,500000\t2,500000\tCafé\r\n90,000000\t90,000000\tOwl\r\n'],
    ['old Mac line ends', LABELS.replaceAll('\n', '\r')],
    ['a DOS end mark', `${LABELS}\x1a`],
    ['spaces for tabs', '1.5  2.5  Café\n90 90 Owl'],
    ['a typed list', '0:01.5 - 0:02.5 Café\n1:30 - Owl'],
    ['CSV', 'Start,End,Label\n1.5,2.5,Café\n90,,Owl'],
    ['CSV with no headings', '1.5,2.5,Café\n90,90,Owl'],
    ['spaces after commas', 'Start, End, Label\n1.5, 2.5, Café \n90, 90, "Owl"'],
    ['semicolons', 'sep=;\nstart;end;label\n1,5;2,5;Café\n;;\n90;90;Owl;;'],
    ['quoted decimal commas', '"Start","End","Label"\n"1,5","2,5","Café"\n"90","90","Owl"'],
    ['a title and comments', 'Wood, May\n\nStart,End,Label\n# dawn\n1.5,2.5,Café\n\n90,90,Owl'],
    [
      'other columns in another order',
      '#,Name,Start,End,Length\nR1,Café,0:01.500,0:02.500,0:01.000\nM1,Owl,1:30.000,,',
    ],
    ['lengths', 'Name\tStart\tDuration\tType\nCafé\t0:01.500\t0:01.000\tCue\nOwl\t1:30.000\t0:00.000\tCue'],
    ['units in headings', 'startMs,End Time (samples),label\n1500,2500,Café\n90000,90000,Owl'],
    ['exponents and units', 'Start,End,Label\n1.5E+00,2.5 s,Café\n9e1,90 sec,Owl'],
    ['UTF-8 with a mark', `\ufeff${LABELS}`],
    ...['utf-16le', 'utf-16be'].flatMap((encoding) => [
      [encoding, iconv.encode(LABELS, encoding)],
      [`${encoding} with a mark`, iconv.encode(LABELS, encoding, { addBOM: true })],
    ]),
  ])('reads %s', (_, content) => expect(parse(content)).toEqual({ markers: EXPECTED, warnings: [] }));

  test('a legacy code page is read as Windows-1252, and the user is told', () => {
    expect(parse(iconv.encode(LABELS, 'windows-1252'))).toEqual({
      markers: EXPECTED,
      warnings: [expect.stringMatching(/Windows-1252/)],
    });
  });

  test('one stray byte does not spoil the rest of a UTF-8 file', () => {
    const { markers } = parse(Buffer.concat([Buffer.from('1\t1\tCafé '), Buffer.of(0x80)]));
    expect(markers).toEqual([marker(1000, 0, 'Café €')]);
  });

  test('headings in another language are skipped, and the user is told', () => {
    expect(parse('Anfang;Ende;Titel\n1,5;2,5;Café\n90;90;Owl')).toEqual({
      markers: EXPECTED,
      warnings: [expect.stringMatching(/^Line 1 /)],
    });
  });

  test('quotes, commas and numbers in an Audacity label are its own', () => {
    expect(parse('1\t2\t"a", b; 3\n3\t3\t\n4\t4\t5').markers).toEqual([
      marker(1000, 1000, '"a", b; 3'),
      marker(3000, 0, ''),
      marker(4000, 0, '5'),
    ]);
  });

  test.each([
    ['1\t2\ta\nsoon\t3\tb', /^Line 2 of "m.txt" has the start "soon"/],
    ['soon\t2\ta\n3\t3\tb', /^Line 1 .*"soon"/],
    ['1\t2\ta\n\n5\t3\tb', /^Line 3 .*ends before it starts/],
    ['Start,Label\n#VALUE!,a', /^Line 2 .*"#VALUE!"/],
    ['\t2\ta\n3\t3\tb', /^Line 1 .*no start time/],
    ['-1\t2\ta', /^Line 1 .*negative/],
    ['Start,Label\n1,"a\nb"\n,c', /^Line 4 .*no start time/],
    ['Start,End,Label\n1,5,2,5,a', /^Line 2 .*5 values where 3 belong/],
    ['Start,Label\n1,"a\n2,b', /^Line 2 .*quotation mark/],
    ['Start;Label\n0.25;a\n1,234;b', /^Line 3 .*thousands/],
    ['Start,Label\n90s,a', /^Line 2 .*"sec" or "frames"/],
    [`1,a\n2,${'"'.repeat(300_000)}`, /characters on line 2/],
    ['1,,,,,,,,\n'.repeat(300_000), /over 2000000 values/],
    ['Dear diary,\nnothing today.', /has no markers/],
    ['RIFF\x24\0\0\0WAVEfmt \x10\0\0\0x', /not a text file/],
    ['1\t1\ta\n'.repeat(100_001), /over 100000 markers/],
  ])('refuses a faulty file, and says where (%#)', (content, reason) => expect(() => parse(content)).toThrow(reason));
});

describe('export', () => {
  test('label text is what Audacity writes', () => {
    expect(markerFileBytes(EXPECTED, 1000, 'labels').toString()).toBe(LABELS);
  });

  test('CSV has a byte-order mark, headings and quotes', () => {
    expect(markerFileBytes([marker(500, 0, 'a, "b"', 'c')], 1000, 'csv').toString()).toBe(
      '\ufeffStart,End,Label,Note\r\n0.500000,0.500000,"a, ""b""",c\r\n',
    );
  });

  const text = (...more) =>
    fc
      .array(
        fc.oneof(fc.constantFrom(...`=+-@'";, #\\1`, 'start', ...more), fc.string({ unit: 'grapheme', maxLength: 2 })),
      )
      .map((pieces) => pieces.join(''));
  const markers = (label, note) => fc.array(fc.record({ start: fc.nat(), length: fc.nat(), label, note }));
  const ANY = { csv: markers(text('\t', '\n'), text('\n')), labels: markers(text(), fc.constant('')) };

  test.each(['csv', 'labels'])('any markers come back from %s, to the frame', (format) => {
    const law = fc.property(ANY[format], fc.constantFrom(8000, 44_100, 768_000), (list, rate) => {
      expect(parse(markerFileBytes(list, rate, format), rate).markers).toEqual(list);
    });
    fc.assert(law, { seed: 1, numRuns: 300 });
  });

  test.each([
    ['csv', ','],
    ['csv', ';'],
    ['labels', '\t'],
  ])('no cell of %s split at %j is a formula', (format, delimiter) => {
    const law = fc.property(ANY[format], (list) => {
      const cells = Papa.parse(markerFileBytes(list, 1000, format).toString(), { delimiter }).data.flat();
      expect(cells.filter((cell) => /^\s*[-=+@]/.test(cell))).toEqual([]);
    });
    fc.assert(law, { seed: 1 });
  });
});
