import { writeFile } from 'atomically';
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import * as v from 'valibot';
import { text } from '../api/call';
import type { DocumentView, Notice } from '../api/document-views';
import type { Emit } from '../api/ipc';
import { rawFormatSchema } from '../api/raw-format-schema';
import { tabViewSchema, type TabView } from '../api/tab-view';
import { Cancelled, errorCode, errorMessage, explain } from '../core/error';
import type { Workspace } from '../workspace/workspace';

const VERSION = 1;
/** Scrolling changes a view many times a second, so changes are gathered for this long. */
const WRITE_DELAY_MS = 1000;

const storedTab = v.object({
  path: text(32768),
  raw: v.optional(rawFormatSchema),
  view: v.fallback(v.optional(tabViewSchema), undefined),
  isFront: v.optional(v.boolean()),
});
type StoredTab = v.InferOutput<typeof storedTab>;

const storedSession = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ version: v.literal(VERSION), tabs: v.array(storedTab) }),
);

interface SessionHost {
  readonly emit: Emit;
  notify(notice: Notice): void;
  /** Whether the user wants tabs to come back. If not, none is recorded. */
  isEnabled(): boolean;
}

/** session.json: the files that are open, with their views, so that the next launch can bring them back. */
export class TabSession {
  /** By document id, in the order of the tabs. A document that has never been saved has no path. */
  private readonly tabs = new Map<string, Partial<StoredTab>>();
  /** The tabs of the last launch that are not back yet. Null until they have been read. */
  private waiting: StoredTab[] | null = null;
  private frontId: string | null = null;
  /** A file has come to the front in this launch, so the last launch's front tab must not cover it. */
  private hasShownFile = false;
  private isQuitting = false;
  private timer: NodeJS.Timeout | undefined;
  private written = Promise.resolve();
  private lastText = '';
  private isFailing = false;

  constructor(
    private readonly file: string,
    private readonly host: SessionHost,
  ) {}

  /** Follows the events that the workspace sends to the page. */
  follow(name: string, payload: unknown): void {
    if (name === 'showDocument') this.hasShownFile = true;
    if (name !== 'document' && name !== 'documentClosed') return;
    const { id, path, raw } = payload as DocumentView;
    if (name === 'document')
      this.tabs.set(id, { ...this.tabs.get(id), path: path ?? undefined, raw: raw ?? undefined });
    else if (!this.isQuitting) this.tabs.delete(id);
    this.writeSoon();
  }

  setView(id: string, view: TabView): void {
    const tab = this.tabs.get(id);
    if (tab) tab.view = view;
    this.writeSoon();
  }

  views(): Record<string, TabView> {
    return Object.fromEntries([...this.tabs].flatMap(([id, { view }]) => (view ? [[id, view]] : [])));
  }

  setFront(id: string | null): void {
    if (id && !this.isQuitting) this.frontId = id;
    this.writeSoon();
  }

  /** While Riffle quits, the tabs that it closes are still remembered. */
  setQuitting(isQuitting: boolean): void {
    this.isQuitting = isQuitting;
  }

  /** Opens the tabs of the last launch, behind any that this one has shown. It never rejects. */
  async restore(workspace: Pick<Workspace, 'open'>): Promise<void> {
    const waiting = (this.waiting = this.host.isEnabled() ? await this.read() : []);
    const missing: string[] = [];
    for (; waiting.length > 0 && !this.isQuitting; waiting.shift()) {
      const { path, raw, view, isFront } = waiting[0];
      try {
        const id = await workspace.open(path, { raw, inBackground: true });
        if (view) {
          this.setView(id, view);
          this.host.emit('tabView', { id, view });
        }
        if (isFront && !this.hasShownFile) this.host.emit('showDocument', { id });
      } catch (error) {
        if (this.isQuitting) return;
        if (errorCode(error) === 'ENOENT') missing.push(`"${basename(path)}"`);
        else if (!(error instanceof Cancelled)) this.host.notify({ kind: 'warning', text: errorMessage(error) });
      }
    }
    if (missing.length > 0)
      this.host.notify({ kind: 'info', text: `Open last time, and no longer there: ${missing.join(', ')}.` });
    this.writeSoon();
  }

  /** Resolves once the tabs as they are now are on disk, or the failure has been reported. */
  flush(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    return (this.written = this.written.then(() => this.write()));
  }

  private writeSoon(): void {
    this.timer ??= setTimeout(() => void this.flush(), WRITE_DELAY_MS);
  }

  private async read(): Promise<StoredTab[]> {
    try {
      return v.parse(storedSession, (this.lastText = await readFile(this.file, 'utf8'))).tabs;
    } catch (error) {
      const text = 'The list of the files that were open last time could not be read. File > Open Recent has them.';
      if (errorCode(error) !== 'ENOENT') this.host.notify({ kind: 'warning', text });
      return [];
    }
  }

  private async write(): Promise<void> {
    if (!this.waiting) return;
    const open = [...this.tabs]
      .filter(([, { path }]) => path)
      .map(([id, tab]) => ({ ...tab, isFront: id === this.frontId }));
    const tabs = this.host.isEnabled() ? [...open, ...this.waiting] : [];
    const text = `${JSON.stringify({ version: VERSION, tabs }, null, 2)}\n`;
    if (text === this.lastText) return;
    try {
      await writeFile(this.file, text);
      [this.lastText, this.isFailing] = [text, false];
    } catch (error) {
      if (!this.isFailing)
        this.host.notify({ kind: 'warning', text: explain(error, 'remember the open files').message });
      this.isFailing = true;
    }
  }
}
