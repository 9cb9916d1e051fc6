import * as fs from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { expect, vi } from 'vitest';
import { Cancelled } from '../../src-main/core/error';
import { contentOf, type Drives } from './drives';
import { RunningApp, until } from './running-app';
import { describe, framesOf, TabModel } from './tab-model';

/** The app, a user at its dialogs, and what each tab and file should hold. Its checks are the law. */
export class World {
  app: RunningApp;
  tabs: TabModel[] = [];
  /** The take that is running: its values and marks so far, where its file is, and the place that it is for. */
  take = null;
  /** The user's next answers, each as a place in the list of buttons. The last place is Cancel. */
  answers: number[] = [];
  nextPath: string | undefined;
  /** The app has not looked at the disk since. */
  hasCardJustReturned = false;
  #savingId;

  constructor(
    readonly drives: Drives,
    private readonly workerPath: string,
  ) {}

  get openTabs() {
    return this.tabs.filter(({ id }) => id !== null);
  }

  tabWith(id) {
    return this.tabs.find((tab) => tab.id === id);
  }

  async launch() {
    const dialogs = {
      ask: async ({ answers }) => {
        const index = (this.answers.shift() ?? 0) % (answers.length + 1);
        if (index === answers.length) throw new Cancelled();
        const answer = answers[index] === 'Reload and Keep Edits' ? 'Reload' : answers[index];
        const tab = this.tabWith(this.app.shownId);
        if (tab && ["Don't Save", 'Reload'].includes(answer)) tab.discarded = tab.frames;
        if (tab && answer === 'Keep for Later') tab.mustReturn = true;
        return answers.indexOf(answer);
      },
      chooseSavePath: async () => [this.nextPath ?? this.drives.newPath(false), (this.nextPath = undefined)][0],
      chooseFiles: async () => [[this.nextPath, (this.nextPath = undefined)][0]],
      forgetRecent: () => undefined,
      moveToTrash: async (path) => void (fs.rmSync(path), this.drives.files.delete(path)),
      noteRecent: (path) => this.#noteSave(path),
    };
    const sawJobs = (jobs) =>
      (this.#savingId = jobs.find(({ label }) => /^Saving/.test(label))?.documentId ?? this.#savingId);
    this.app = new RunningApp(this.drives, this.workerPath, { dialogs, sawJobs });
    await this.app.start();
    if (this.take) await this.takeEnded();
    await this.matchRestoredTabs();
  }

  /** Runs a command. It may fail only when the user cancels it, or if `isExcused`. */
  async attempt(command: () => Promise<unknown>, isExcused: () => boolean) {
    try {
      await command();
      return true;
    } catch (error) {
      if (!(error instanceof Cancelled) && !isExcused()) throw error;
      return false;
    }
  }

  isHampered = (tab: TabModel) => tab.frames.some(tab.mayBeUnreadable);

  async read(id) {
    const samples = await this.app.call('getSamples', {
      id,
      start: 0,
      frameCount: 32768,
      firstChannel: 0,
      channelCount: 1,
    });
    const markers = await this.app.call('getMarkers', { id });
    return {
      values: Array.from(samples, (value: number) => value * 32768 + 0),
      marks: markers.map(({ start }) => start),
    };
  }

  /** Every tab has its audio, or says that it has not and has an excuse. No file has changed or appeared. */
  async check() {
    this.#savingId = undefined;
    await this.matchRestoredTabs();
    for (const tab of this.openTabs) {
      const content = await this.read(tab.id).catch((error) => (this.isHampered(tab) ? null : Promise.reject(error)));
      if (content) expect(content).toEqual(describe(tab.frames));
      else expect(this.app.views.get(tab.id).loss).not.toBeNull();
    }
    this.drives.expectUnchanged();
    if (!this.take) expect(this.drives.newFiles()).toEqual([]);
  }

  /** A tab may close only when its file has what it held, or the user has said what becomes of it. */
  noteClosedTabs() {
    for (const tab of this.openTabs.filter(({ id }) => !this.app.views.has(id))) this.letGo(tab);
  }

  letGo(tab: TabModel) {
    tab.id = null;
    if (tab.mustReturn) return;
    const isSafe = !tab.isDirty && (this.#isOnDisk(tab) || this.isHampered(tab));
    expect(isSafe || tab.discarded === tab.frames, `${tab.path} was closed with leave`).toBe(true);
    this.tabs = this.tabs.filter((other) => other !== tab);
  }

  async kill() {
    if (this.take) await this.#letTakeFindItsFile();
    await this.app.rest();
    for (const version of this.drives.versions) version.isDestroyed ||= version.isUnlinked && this.drives.isFull;
    for (const tab of this.openTabs) {
      const isMoved = [...this.drives.files.values()].includes(tab.version);
      const hasOnlyCopy = !isMoved && !this.#isOnDisk(tab) && !this.isHampered(tab);
      Object.assign(tab, { id: null, mustReturn: tab.isDirty || hasOnlyCopy });
    }
    await this.app.kill();
  }

  /** Every frame of the take is in a file, and in a tab. With no room for a file, the tab alone will do. */
  async takeEnded({ isShown = true } = {}) {
    const { values, marks, into, isUnlinked } = this.take;
    this.take = null;
    const { drives, app } = this;
    const [path, ...strays] = drives.newFiles();
    expect(strays).toEqual([]);
    if (!path) expect(drives.isFull && isUnlinked, 'the take has a file').toBe(true);
    const version = path ? drives.adopt(path) : { isOnCard: false, isUnlinked: true, isDestroyed: false, bytes: null };
    if (!path) drives.versions.push(version);
    const stored = path ? contentOf(version.bytes) : { values, marks: drives.isFull ? [] : marks };
    expect(stored).toEqual({ values, marks: drives.isFull && stored.marks.length === 0 ? [] : marks });

    const target = this.tabWith(into?.documentId);
    const view = [...app.views.values()].find(
      ({ id, frameCount }) => !this.tabWith(id) && frameCount === values.length && id === app.shownId,
    );
    if (target && !view) {
      const at = Math.min(into.range.start, target.frames.length);
      return target.splice(at, at, framesOf({ values, marks }, drives.isFull ? [version] : []));
    }
    if (!isShown) return;
    expect(view, 'the take is shown').toBeDefined();
    const tab = new TabModel(
      drives,
      view.path,
      version,
      framesOf(view.historyLength > 0 ? stored : { values, marks }, [version]),
    );
    if (view.historyLength > 0)
      tab.push(tab.frames.map((frame, index) => ({ ...frame, isMarked: marks.includes(index) })));
    this.tabs.push(Object.assign(tab, { id: view.id }));
  }

  /** A tab that the app shows unasked must be one that the user had. */
  async matchRestoredTabs() {
    for (const view of [...this.app.views.values()].filter(({ id }) => !this.tabWith(id))) {
      const content = await this.read(view.id).catch(() => null);
      const alike = this.tabs.filter(
        ({ id, path, index, steps, frames, isDirty }) =>
          isDeepStrictEqual(
            [id, path, index, steps.length - 1, frames.length, isDirty],
            [null, view.path, view.historyIndex, view.historyLength, view.frameCount, view.dirty],
          ) && isDeepStrictEqual(describe(frames), content ?? describe(frames)),
      );
      const tab = alike.find(({ mustReturn }) => mustReturn) ?? alike.at(-1);
      if (tab) Object.assign(tab, { id: view.id, mustReturn: false, discarded: undefined });
      else this.#adoptRecoveredTake(view);
    }
    // A restored tab takes the place of an untouched one of the same file.
    this.noteClosedTabs();
  }

  /** A take that was left without its markers gets them at a later launch, and is shown. */
  #adoptRecoveredTake(view) {
    expect(this.app.notices.join(), `${view.path} is a tab that the user had`).toContain(`recovered "${view.name}"`);
    const before = this.drives.files.get(view.path);
    const bytes = fs.readFileSync(view.path);
    expect(contentOf(bytes).values).toEqual(contentOf(before.bytes).values);
    before.bytes = bytes;
    this.tabs.push(Object.assign(new TabModel(this.drives, view.path, before), { id: view.id }));
  }

  #isOnDisk({ path, version }: TabModel) {
    const there = this.drives.files.get(path);
    return there === version || (!!there && !!version.bytes && there.bytes.equals(version.bytes));
  }

  #noteSave(path: string) {
    const tab = this.tabWith(this.#savingId);
    if (!tab || this.app.views.get(tab.id).path !== path || this.app.views.get(tab.id).dirty) return;
    this.#savingId = undefined;
    const version = this.drives.adopt(path);
    expect(contentOf(version.bytes)).toEqual(describe(tab.frames));
    tab.saved(path, version);
  }

  /** Lets seconds pass until the take's journal names a file of its own, which a kill needs. */
  async #letTakeFindItsFile() {
    const folder = join(this.drives.data, 'unfinished-takes');
    const namesTake = (name) => {
      const text = fs.readFileSync(join(folder, name), 'utf8');
      const path = [...text.matchAll(/"place":\{"path":("[^"]*")/g)].map((found) => JSON.parse(found[1])).at(-1);
      return this.drives.newFiles().includes(path) && text.split('"marker"').length - 1 === this.take.marks.length;
    };
    const isReady = () => fs.existsSync(folder) && fs.readdirSync(folder).some(namesTake);
    if (this.take.isUnlinked) vi.advanceTimersByTime(1000);
    await until(isReady, "the take's journal names its file");
  }
}
