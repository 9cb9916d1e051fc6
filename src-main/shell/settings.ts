import { writeFile } from 'atomically';
import { readFileSync, renameSync } from 'node:fs';
import { basename } from 'node:path';
import * as v from 'valibot';
import { between, text, whole } from '../api/call';
import { DEFAULT_PREFERENCES, preferenceEntries, type Preferences } from '../api/preferences';
import { errorCode, errorMessage, explain } from '../core/error';

const VERSION = 1;
const path = text(32768);
const position = whole(-100_000, 100_000);
const size = whole(100, 100_000);

const entries = {
  ...preferenceEntries,
  /** Where takes are saved. Null means Riffle/ under the music folder. */
  recordingsFolder: v.nullable(path),
  /** Where a second copy of each take goes, if anywhere. */
  secondFolder: v.nullable(path),
  /** The latency that the system does not report, as last measured in a punch, and the devices that it belongs to. */
  punchLatency: v.nullable(v.object({ devices: text(2048), seconds: between(-2, 2) })),
  /** The folder last chosen in a file dialog. */
  lastFolder: v.nullable(path),
  recent: v.array(path),
  window: v.nullable(v.object({ x: position, y: position, width: size, height: size, maximized: v.boolean() })),
};

export type Settings = v.InferOutput<v.ObjectSchema<typeof entries, undefined>>;

const DEFAULTS: Settings = {
  ...DEFAULT_PREFERENCES,
  recordingsFolder: null,
  secondFolder: null,
  punchLatency: null,
  lastFolder: null,
  recent: [],
  window: null,
};

const storedFile = v.looseObject({ version: whole(1, 1000) });

/** settings.json. A value that is missing or invalid takes its default, and keys from a later release are kept. */
export class SettingsStore {
  values: Settings;
  private readonly stored: Record<string, unknown>;
  private readonly listeners: (() => void)[] = [];
  private written = Promise.resolve();
  private isWriteQueued = false;
  private failing = false;

  constructor(
    private readonly file: string,
    private readonly warn: (text: string) => void,
  ) {
    this.stored = this.read();
    const valid = Object.entries(entries).filter(([key, schema]) => v.is(schema, this.stored[key]));
    this.values = { ...DEFAULTS, ...Object.fromEntries(valid.map(([key]) => [key, this.stored[key]])) };
  }

  get preferences(): Preferences {
    return v.parse(v.object(preferenceEntries), this.values);
  }

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  set(changes: Partial<Settings>): void {
    const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
    this.values = { ...this.values, ...given };
    Object.assign(this.stored, given);
    for (const listener of this.listeners) listener();
    if (this.isWriteQueued) return;
    this.isWriteQueued = true;
    this.written = this.written.then(() => this.write());
  }

  /** Resolves once every change so far is on disk, or its failure has been reported. */
  flush(): Promise<void> {
    return this.written;
  }

  private async write(): Promise<void> {
    this.isWriteQueued = false;
    try {
      await writeFile(this.file, `${JSON.stringify({ version: VERSION, ...this.stored }, null, 2)}\n`);
      this.failing = false;
    } catch (error) {
      if (!this.failing) this.warn(explain(error, 'save your preferences').message);
      this.failing = true;
    }
  }

  private read(): Record<string, unknown> {
    try {
      // Notepad adds a byte-order mark.
      return v.parse(storedFile, JSON.parse(readFileSync(this.file, 'utf8').replace(/^\uFEFF/, '')));
    } catch (error) {
      if (errorCode(error) !== 'ENOENT') this.setAside();
      return {};
    }
  }

  private setAside(): void {
    const aside = `${this.file}.damaged-${Date.now()}`;
    const opening = 'Your settings could not be read, so Riffle has started with the defaults.';
    try {
      renameSync(this.file, aside);
      this.warn(`${opening} The damaged file was kept as "${basename(aside)}".`);
    } catch (error) {
      this.warn(`${opening} The file could not be set aside either: ${errorMessage(error)}`);
    }
  }
}
