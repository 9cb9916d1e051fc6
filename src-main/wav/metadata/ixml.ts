// The XML is patched as Latin-1 text and never parsed, so all that is not patched keeps its bytes, valid or not.

/** The time reference is split over a pair of elements, and may appear twice. */
const TIMESTAMP = ['TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO', 'TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI'] as const;
const BEXT_COPY = ['BWF_TIME_REFERENCE_LOW', 'BWF_TIME_REFERENCE_HIGH'] as const;
const LOUDNESS =
  /<((?:BWF_)?(?:LOUDNESS_VALUE|LOUDNESS_RANGE|MAX_TRUE_PEAK_LEVEL|MAX_MOMENTARY_LOUDNESS|MAX_SHORT_TERM_LOUDNESS))>[^<]*<\/\1>/g;

type Pair = readonly [low: string, high: string];

function numberElement(name: string): RegExp {
  return new RegExp(`(<${name}>\\s*)(\\d{1,16})(\\s*</${name}>)`);
}

function readNumber(xml: string, name: string): number | null {
  const match = numberElement(name).exec(xml);
  return match && Number(match[2]);
}

function withNumber(xml: string, name: string, value: number): string {
  return xml.replace(numberElement(name), (whole, open: string, digits: string, close: string) =>
    Number(digits) === value ? whole : `${open}${value}${close}`,
  );
}

function readPair(xml: string, [lowName, highName]: Pair): number | null {
  const low = readNumber(xml, lowName);
  const value = low === null ? null : low + (readNumber(xml, highName) ?? 0) * 2 ** 32;
  return Number.isSafeInteger(value) ? value : null;
}

function withPair(xml: string, [lowName, highName]: Pair, value: number): string {
  const whole = Math.max(0, Math.min(Math.round(value), Number.MAX_SAFE_INTEGER));
  if (readNumber(xml, highName) === null) return withNumber(xml, lowName, whole);
  return withNumber(withNumber(xml, lowName, whole % 2 ** 32), highName, Math.floor(whole / 2 ** 32));
}

export function readIxmlTimeReference(body: Buffer): number | null {
  const xml = body.toString('latin1');
  return readPair(xml, TIMESTAMP) ?? readPair(xml, BEXT_COPY);
}

export interface IxmlEdit {
  /** How much later the audio now starts, in frames at the new rate. */
  readonly shiftFrames: number;
  readonly oldSampleRate: number;
  readonly sampleRate: number;
  /** Null where the encoding is unchanged. */
  readonly bits: number | null;
  readonly audioChanged: boolean;
}

export function editedIxml(body: Buffer, edit: IxmlEdit): Buffer {
  const ratio = edit.sampleRate / edit.oldSampleRate;
  let xml = body.toString('latin1');
  for (const pair of [TIMESTAMP, BEXT_COPY]) {
    const old = readPair(xml, pair);
    if (old === null || (ratio === 1 && edit.shiftFrames === 0)) continue;
    xml = withPair(xml, pair, Math.round(old * ratio) + edit.shiftFrames);
  }
  for (const name of ratio === 1 ? [] : ['FILE_SAMPLE_RATE', 'TIMESTAMP_SAMPLE_RATE']) {
    xml = withNumber(xml, name, Math.round((readNumber(xml, name) ?? 0) * ratio));
  }
  if (edit.bits !== null) xml = withNumber(xml, 'AUDIO_BIT_DEPTH', edit.bits);
  return Buffer.from(edit.audioChanged ? xml.replace(LOUDNESS, '') : xml, 'latin1');
}
