import type { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import type * as Entities from 'entities';
import type { Parser } from 'htmlparser2';
import { LIMITS } from '../limits';
import type { DecodeText } from './text';

/** A stretch of an XML chunk, in bytes. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Its span covers both tags. */
export interface XmlElement extends Span {
  readonly name: string;
  readonly children: readonly XmlElement[];
  /** What lies between the tags. For `<empty/>` it starts where the element ends. */
  readonly content: Span;
}

interface OpenElement {
  name: string;
  start: number;
  end: number;
  children: OpenElement[];
  content: { start: number; end: number };
}

type Libraries = Pick<typeof Entities, 'decodeXML' | 'encodeXML' | 'escapeUTF8'> & {
  readonly createHash: typeof createHash;
  readonly Parser: typeof Parser;
};

let loaded: Libraries | undefined;
const libraries = (): Libraries => (loaded ??= createRequire(import.meta.url)('./xml-libraries.cjs'));

/** The top-level elements. Null past a limit. The parser knows nothing of DTDs, so no entity is ever expanded. */
function parseElements(source: string): XmlElement[] | null {
  const top: OpenElement[] = [];
  const open: OpenElement[] = [];
  let [count, isPastLimit] = [0, false];
  const parser: Parser = new (libraries().Parser)(
    {
      onopentag(name) {
        const end = parser.endIndex + 1;
        const start = source.lastIndexOf(`<${name}`, end - 1);
        const element = { name, start, end, children: [], content: { start: end, end } };
        (open.at(-1)?.children ?? top).push(element);
        isPastLimit ||= open.push(element) > LIMITS.xmlDepth || ++count > LIMITS.xmlElements;
        if (isPastLimit) parser.pause();
      },
      onclosetag(name, isImplied) {
        const element = open.at(-1)?.name === name ? open.pop() : undefined;
        if (!element) return;
        // An element with no closing tag ends after its last child, so that a patch never swallows what follows.
        const lastEnd = element.children.at(-1)?.end ?? element.content.start;
        element.content.end = isImplied ? lastEnd : Math.max(lastEnd, source.lastIndexOf('</', parser.endIndex));
        element.end = isImplied ? lastEnd : source.indexOf('>', element.content.end) + 1 || source.length;
      },
    },
    { xmlMode: true, decodeEntities: false },
  );
  parser.end(source);
  return isPastLimit ? null : top;
}

export function childNamed(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return parent?.children.find((child) => child.name === name);
}

export function childrenNamed(parent: XmlElement | undefined, name: string): XmlElement[] {
  return parent?.children.filter((child) => child.name === name) ?? [];
}

/**
 * An XML chunk that is changed by patches, so that all else keeps its bytes, well-formed or not. Its source is held as
 * Latin-1, one character to a byte.
 */
export class XmlChunk {
  private readonly patches: (Span & { readonly source: string })[] = [];

  private constructor(
    private readonly source: string,
    readonly roots: readonly XmlElement[],
    private readonly decode: DecodeText,
  ) {}

  /** Null if it has no elements, or is past a limit. */
  static parse(body: Buffer, decode: DecodeText): XmlChunk | null {
    const source = body.toString('latin1');
    const roots = parseElements(source);
    return roots?.some(({ name }) => /^[\w:.-]+$/.test(name)) ? new XmlChunk(source, roots, decode) : null;
  }

  /** The elements at any depth that pass `test`, in order. */
  findAll(test: (element: XmlElement) => boolean): XmlElement[] {
    const found: XmlElement[] = [];
    const visit = (element: XmlElement): void => {
      if (test(element)) found.push(element);
      element.children.forEach(visit);
    };
    this.roots.forEach(visit);
    return found;
  }

  sourceOf({ start, end }: Span): string {
    return this.source.slice(start, end);
  }

  /** Equal for two elements that differ only in what `variable` matches, and in white space. */
  fingerprint(element: XmlElement, variable: RegExp): string {
    const source = this.sourceOf(element).replace(variable, '').replace(/\s/g, '');
    return libraries().createHash('sha1').update(source, 'latin1').digest('base64');
  }

  /** The span of an attribute's value. */
  attribute(element: XmlElement, name: string): Span | undefined {
    const tag = this.source.slice(element.start, element.content.start);
    const pattern = new RegExp(`\\s${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)')`);
    const match = pattern.exec(tag);
    if (!match) return undefined;
    const end = element.start + match.index + match[0].length - 1;
    return { start: end - (match[1] ?? match[2]).length, end };
  }

  /** The text of an element or an attribute, or '' for none. Only XML's own five entities and numbers are resolved. */
  text(place: XmlElement | Span | undefined): string {
    if (!place) return '';
    const source = this.decode(Buffer.from(this.sourceOf('content' in place ? place.content : place), 'latin1'));
    const [plain, ...sections] = source.split('<![CDATA[');
    const literal = sections.map((section) => {
      const end = section.includes(']]>') ? section.indexOf(']]>') : section.length;
      return section.slice(0, end) + libraries().decodeXML(section.slice(end + 3));
    });
    return (libraries().decodeXML(plain) + literal.join('')).replaceAll('\0', '').trim();
  }

  /** Null unless the text is a whole number. */
  integer(place: XmlElement | Span | undefined): number | null {
    const text = this.text(place);
    return /^-?\d{1,16}$/.test(text) ? Number(text) : null;
  }

  /** Text as it must be written in this chunk. */
  escape(text: string): string {
    const declared = /^[^<]{0,8}<\?xml[^>]{0,64}?encoding=["']([^"']{0,32})/.exec(this.source)?.[1] ?? 'utf-8';
    const { encodeXML, escapeUTF8 } = libraries();
    return /^utf-?8$/i.test(declared) ? Buffer.from(escapeUTF8(text)).toString('latin1') : encodeXML(text);
  }

  /** Does nothing if there is no such place, or it has this text already. White space around the old text stays. */
  setText(place: XmlElement | Span | undefined, value: string | number): void {
    if (!place || (typeof value === 'number' ? this.integer(place) : this.text(place)) === value) return;
    const span = 'content' in place ? place.content : place;
    const old = this.sourceOf(span);
    const text = this.escape(String(value));
    if ('content' in place && old === '') return this.append(place, text);
    const margin = (pattern: RegExp): number => pattern.exec(old)?.[0].length ?? 0;
    const start = span.start + margin(/^[ \t\r\n]{0,64}/);
    this.replace({ start, end: Math.max(start, span.end - margin(/[ \t\r\n]{0,64}$/)) }, text);
  }

  /** Sets the text of a child, which is added if it is missing and the text is not empty. */
  setChild(parent: XmlElement, name: string, value: string | number): void {
    const child = childNamed(parent, name);
    if (child) this.setText(child, value);
    else if (value !== '') this.append(parent, `<${name}>${this.escape(String(value))}</${name}>`);
  }

  /** Adds source text at the end of an element's content. */
  append({ name, content, end }: XmlElement, source: string): void {
    const isEmptyTag = content.start === end && this.source.startsWith('/>', end - 2);
    if (!isEmptyTag) return this.replace({ start: content.end, end: content.end }, source);
    if (!this.patches.some(({ start }) => start === end - 2)) {
      this.replace({ start: end - 2, end: end - 1 }, '>');
      this.replace({ start: end - 1, end }, `</${name}>`);
    }
    this.replace({ start: end - 1, end: end - 1 }, source);
  }

  /** Removes an element, with the indentation in front of it. */
  remove({ start, end }: Span): void {
    let from = start;
    while (/[ \t\r\n]/.test(this.source[from - 1] ?? '')) from--;
    this.replace({ start: from, end }, '');
  }

  replace({ start, end }: Span, source: string): void {
    this.patches.push({ start, end, source });
  }

  /** The chunk with its patches. One that overlaps an earlier one is skipped. */
  toBuffer(): Buffer {
    const parts: string[] = [];
    let position = 0;
    for (const { start, end, source } of [...this.patches].sort((a, b) => a.start - b.start || a.end - b.end)) {
      if (start < position) continue;
      parts.push(this.source.slice(position, start), source);
      position = end;
    }
    return Buffer.from(parts.join('') + this.source.slice(position), 'latin1');
  }
}
