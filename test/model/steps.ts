import fc from 'fast-check';
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { expect, vi } from 'vitest';
import { contentOf } from './drives';
import { until } from './running-app';
import { describe, TabModel } from './tab-model';
import type { World } from './world';

const WAV = { format: 'wav', bitrateKbps: 192 };
const NOWHERE = { start: 0, end: 0 };
const TAMPERINGS = ['touch', 'overwrite', 'replace', 'move', 'delete'] as const;

const pick = <Item>(items: readonly Item[], choice: number) => items[choice % items.length];

/** A range of at least one frame, if there are any. */
function rangeIn({ frames }: TabModel, { a, b }) {
  const start = a % Math.max(1, frames.length);
  return { start, end: Math.min(frames.length, start + 1 + (b % 3)) };
}

/** A new name on either drive, any file that is there, or the take that is being recorded. */
function destination(world: World, { a, b }) {
  const { drives } = world;
  return (a % 2 === 0 && pick([...drives.reachablePaths(), ...drives.newFiles()], b)) || drives.newPath(b % 2 === 0);
}

function mayNotWrite(world: World, tab: TabModel, path: string) {
  const { drives } = world;
  return world.isHampered(tab) || drives.isFull || !drives.isReachable(path) || drives.newFiles().includes(path);
}

/** Invert is a gain on the pieces, which still need their files. Reverse is rendered to scratch. */
async function applyEffect(world: World, tab: TabModel, choice) {
  const selection = rangeIn(tab, choice);
  const effectId = (choice.a + choice.b) % 2 === 0 ? 'invert' : 'reverse';
  const processed = tab.frames.map((frame, index) => {
    if (index < selection.start || index >= selection.end) return frame;
    const { value, home } = frame;
    if (effectId === 'invert') return { ...frame, value: 0 - value, home: { files: home.files, beforeGain: home } };
    return { ...frame, value: tab.frames[selection.start + selection.end - 1 - index].value, home: { files: [] } };
  });
  const request = { id: tab.id, selection, name: effectId, effects: [{ id: effectId, settings: {} }], channels: null };
  await world.attempt(
    () => world.app.call('applyChain', request).then(() => tab.push(processed)),
    () => world.isHampered(tab) || (effectId === 'reverse' && world.drives.isFull) || tab.frames.length === 0,
  );
}

async function remove(world: World, tab: TabModel, choice) {
  const selection = rangeIn(tab, choice);
  const edit = () => world.app.call('edit', { id: tab.id, selection, edit: { kind: 'delete' } });
  const isExcused = () =>
    world.isHampered(tab) || tab.frames.length === 0 || world.app.views.get(tab.id)?.busy !== false;
  if (await world.attempt(edit, isExcused)) tab.splice(selection.start, selection.end);
}

async function exportTo(world: World, tab: TabModel, path: string, selection = NOWHERE) {
  const frames = selection === NOWHERE ? tab.frames : tab.frames.slice(selection.start, selection.end);
  world.nextPath = path;
  const write = () => world.app.call('exportAudio', { id: tab.id, selection, options: WAV });
  if (!(await world.attempt(write, () => mayNotWrite(world, tab, path)))) return;
  expect(contentOf(world.drives.adopt(path).bytes)).toEqual(describe(frames));
}

/** Runs `command`, at times while an effect is still at work on the tab. */
function perhapsDuringEffect(world: World, tab: TabModel | undefined, choice, command: () => Promise<unknown>) {
  return Promise.all([tab && choice.isBusy && applyEffect(world, tab, choice), command()]);
}

const maySaveFail = (world: World) =>
  world.drives.isFull || world.drives.isCardAway || world.openTabs.some(world.isHampered) || !!world.take;

async function speak(world: World, isMarked: boolean) {
  const { take, app, drives } = world;
  const values = drives.newValues(3);
  if (isMarked) {
    take.marks.push(take.values.length);
    app.recorder.mark();
  }
  await app.speak(values);
  take.values.push(...values);
}

async function stopTake(world: World) {
  if (!world.take) return;
  await world.app.recorder.stop('user');
  await world.takeEnded();
}

async function record(world: World, choice, into?) {
  const { app, drives } = world;
  if (world.take) return speak(world, choice.isBusy);
  if (
    !(await world.attempt(
      () => app.recorder.start({ into }),
      () => drives.isFull,
    ))
  )
    return;
  world.take = { values: [], marks: [], into, isUnlinked: false };
  await speak(world, false);
  await speak(world, choice.a % 2 === 0);
  if (choice.b % 2 === 0) await stopTake(world);
}

function tamper(world: World, { a, b }, isRunning: boolean) {
  const { drives } = world;
  const path = pick(drives.reachablePaths(), a);
  const version = drives.files.get(path);
  if (!version) return;
  drives.tamper(pick(TAMPERINGS, b), path);
  // Riffle keeps no file open once another drive has all that is in use of it, so that its drive can be ejected.
  const mayBeClosed =
    drives.isCardOtherDevice &&
    world.tabs.some((tab) => tab.hasBeenSaved && tab.version !== version && tab.version.isOnCard !== version.isOnCard);
  const isUnseen = version.isOnCard && world.hasCardJustReturned;
  version.isDestroyed ||= version.isUnlinked && (!isRunning || mayBeClosed || isUnseen);
}

/** The steps that need an open tab. */
const TAB_STEPS = {
  delete: remove,
  effect: applyEffect,
  async paste(world, tab, choice) {
    const from = pick(world.openTabs, choice.b);
    const selection = rangeIn(from, choice);
    const at = choice.a % (tab.frames.length + 1);
    const paste = async () => {
      await world.app.call('copy', { id: from.id, selection });
      await world.app.call('edit', { id: tab.id, selection: { start: at, end: at }, edit: { kind: 'paste' } });
      tab.splice(at, at, from.copy(selection.start, selection.end));
    };
    await world.attempt(paste, () => [from, tab].some(world.isHampered) || from.frames.length === 0);
  },
  async undo(world, tab, { a }) {
    const index = a % 2 === 0 ? Math.max(0, tab.index - 1) : a % tab.steps.length;
    const goTo = () => world.app.call('goToHistory', { id: tab.id, index });
    if (await world.attempt(goTo, () => tab.steps[index].some(tab.mayBeUnreadable))) tab.index = index;
  },
  save: (world, tab, choice) =>
    perhapsDuringEffect(world, tab, choice, async () => {
      const save = () => world.app.call('save', { id: tab.id });
      if (await world.attempt(save, () => mayNotWrite(world, tab, tab.path))) expect(tab.isDirty).toBe(false);
    }),
  async saveAs(world, tab, choice) {
    const path = (world.nextPath = destination(world, choice));
    const saveAs = () => world.app.call('saveAs', { id: tab.id });
    if (await world.attempt(saveAs, () => mayNotWrite(world, tab, path)))
      expect([tab.path, tab.isDirty]).toEqual([path, false]);
  },
  export: (world, tab, choice) => exportTo(world, tab, destination(world, choice), rangeIn(tab, choice)),
  async close(world, tab, choice) {
    const close = () => world.app.call('closeDocument', { id: tab.id });
    await perhapsDuringEffect(world, tab, choice, () => world.attempt(close, () => maySaveFail(world)));
  },
  async reload(world, tab) {
    const { drives, app } = world;
    const { id, path } = tab;
    app.shownId = id;
    if (
      !(await world.attempt(
        () => app.call('reloadDocument', { id }),
        () => !drives.reachablePaths().includes(path),
      ))
    )
      return;
    world.letGo(tab);
    world.tabs.push(Object.assign(new TabModel(drives, path, drives.files.get(path)), { id }));
  },
  async rename(world, tab) {
    const { drives, app } = world;
    const [from, version] = [tab.path, drives.files.get(tab.path)];
    const to = drives.newPath(tab.version.isOnCard);
    const rename = () => app.call('renameFile', { id: tab.id, name: basename(to) });
    const isExcused = () =>
      app.views.get(tab.id).disk !== 'unchanged' ||
      drives.isFull ||
      world.tabs.some(({ id }) => id === null) ||
      world.openTabs.some(world.isHampered);
    if (!(await world.attempt(rename, isExcused))) return;
    drives.files.delete(from);
    drives.files.set(app.views.get(tab.id).path, version);
    for (const other of world.openTabs) if (other.path === from) other.path = app.views.get(tab.id).path;
  },
  /** The trash is emptied at once. Unlike a deletion by another program, that excuses no loss in any other tab. */
  async trash(world, tab) {
    const { drives, app } = world;
    const isExcused = () => app.views.get(tab.id).disk !== 'unchanged' || drives.isFull || !!world.take;
    if (await world.attempt(() => app.call('trashFile', { id: tab.id }), isExcused))
      world.tabs = world.tabs.filter((other) => other !== tab);
  },
  recordInto(world, tab, choice) {
    const at = choice.a % (tab.frames.length + 1);
    return record(world, choice, { documentId: tab.id, range: { start: at, end: at } });
  },
};

const OTHER_STEPS = {
  async open(world, choice) {
    const { drives, app } = world;
    const path = (world.nextPath = destination(world, choice));
    if (drives.isReachable(path) && !fs.existsSync(path)) {
      drives.write(path, choice.isBusy);
      drives.adopt(path);
    }
    const isTake = drives.newFiles().includes(path);
    const isOpened = await world.attempt(
      () => app.call('openWithDialog', {}),
      () => isTake || !drives.isReachable(path),
    );
    expect(isOpened && isTake).toBe(false);
    // Edits that were waiting for the file's drive come back in its place.
    const view = app.views.get(app.shownId);
    if (!isOpened || world.tabWith(view.id) || view.historyLength > 0) return;
    world.tabs.push(Object.assign(new TabModel(drives, path, drives.files.get(path)), { id: app.shownId }));
  },
  record,
  stop: stopTake,
  /** Recovery may come late, when the user has already pressed Record. */
  recover: (world) => world.take && world.app.recorder.recover(),
  tamper: (world, choice) => tamper(world, choice, true),
  tamperWithTake(world, { b }) {
    const [path] = world.drives.newFiles();
    if (!world.take || !path) return;
    world.drives.tamper(pick(['touch', 'replace', 'move', 'delete'], b), path);
    world.take.isUnlinked ||= b % 4 !== 0;
  },
  async wait(world) {
    if (world.take) return speak(world, false);
    vi.advanceTimersByTime(2000);
    await world.app.rest();
    world.hasCardJustReturned = false;
  },
  async fillOrFreeDisk(world) {
    world.drives.isFull = !world.drives.isFull;
    if (!world.take) return;
    await world.app.speak(world.drives.newValues(3));
    await until(() => !world.app.recorder.isRecording, 'the take has stopped');
    await world.takeEnded();
  },
  pullOrInsertCard(world) {
    world.drives.setCardAway(!world.drives.isCardAway);
    world.hasCardJustReturned = true;
  },
  /** At times the user edits a tab while the quit is waiting for an export. */
  async quit(world, choice) {
    await stopTake(world);
    const tab = pick(world.openTabs, choice.tab);
    const isExporting = tab && choice.isBusy && !world.isHampered(tab) && !world.drives.isFull;
    const exporting = isExporting && exportTo(world, tab, world.drives.newPath(false));
    if (isExporting) await until(() => world.nextPath === undefined, 'the export has begun');
    const quitting = world.attempt(
      () => world.app.quit(),
      () => maySaveFail(world),
    );
    if (isExporting) await remove(world, tab, choice);
    const [hasQuit] = await Promise.all([quitting, exporting]);
    if (!hasQuit) return;
    world.noteClosedTabs();
    expect(world.openTabs).toEqual([]);
    await world.launch();
  },
  /** The card or another program may do its part before the next launch. */
  async kill(world, choice) {
    await world.kill();
    if (choice.tab % 3 === 0) world.drives.setCardAway(!world.drives.isCardAway);
    if (choice.tab % 3 === 1) tamper(world, choice, false);
    await world.launch();
  },
};

const WEIGHTS = {
  open: 3,
  delete: 3,
  effect: 2,
  paste: 2,
  undo: 2,
  save: 2,
  saveAs: 3,
  rename: 2,
  record: 2,
  recordInto: 2,
  tamper: 4,
  tamperWithTake: 2,
  kill: 2,
  pullOrInsertCard: 2,
};
const UNCHECKED = ['tamper', 'tamperWithTake', 'pullOrInsertCard'];

const names = Object.keys({ ...TAB_STEPS, ...OTHER_STEPS }).flatMap((name) => Array(WEIGHTS[name] ?? 1).fill(name));
const choice = fc.noBias(fc.nat(59));

/** A failing run is shortened by leaving steps out, since smaller choices would not make it simpler. */
export const stepArbitrary = fc.noShrink(
  fc.record({
    name: fc.noBias(fc.constantFrom(...names)),
    tab: choice,
    a: choice,
    b: choice,
    isBusy: fc.boolean(),
    answers: fc.array(fc.nat(5), { maxLength: 3 }),
  }),
);

export async function takeStep(world: World, step) {
  Object.assign(world, { answers: [...step.answers], nextPath: undefined });
  const tab = pick(world.openTabs, step.tab);
  if (step.name in OTHER_STEPS) await OTHER_STEPS[step.name](world, step);
  else if (tab) await TAB_STEPS[step.name](world, tab, step);
  // Reading would make the app notice the change, and the next step must also work when it has not.
  if (!UNCHECKED.includes(step.name)) await world.check();
}

/** With room on the disk and the card in, every tab is back, and each of its steps can be saved. */
export async function saveEverything(world: World) {
  const { drives } = world;
  await stopTake(world);
  drives.isFull = false;
  drives.setCardAway(false);
  await world.app.rest();
  await world.check();
  const waiting = world.tabs.filter(({ mustReturn }) => mustReturn);
  if (waiting.length > 0) {
    // Edits wait a month for a file that is gone, and then come back without its audio.
    for (const tab of waiting) expect(tab.frames.some(tab.mayBeLost), `${tab.path} is back`).toBe(true);
    await world.kill();
    const unsaved = join(drives.data, 'unsaved');
    for (const name of fs.readdirSync(unsaved)) if (name.endsWith('.journal')) fs.utimesSync(join(unsaved, name), 1, 1);
    await world.launch();
    expect(world.tabs.filter(({ mustReturn, isDirty }) => mustReturn && isDirty).map(({ path }) => path)).toEqual([]);
  }

  for (const tab of world.openTabs) {
    const { id, index: current } = tab;
    for (const index of [...tab.steps.keys(), current]) {
      const goTo = () => world.app.call('goToHistory', { id, index });
      const mayBeLost = () => tab.steps[index].some(tab.mayBeLost);
      if (await world.attempt(goTo, mayBeLost)) tab.index = index;
      const content = await world.read(id).catch((error) => (mayBeLost() ? null : Promise.reject(error)));
      if (content) expect(content).toEqual(describe(tab.frames));
    }
    if (world.app.views.get(id).loss) {
      await world.app.call('silenceLostAudio', { id, selection: NOWHERE });
      const { values } = await world.read(id);
      tab.push(
        tab.frames.map((frame, index) =>
          values[index] === 0 && tab.mayBeLost(frame) ? { ...frame, value: 0 } : frame,
        ),
      );
    }
    const path = (world.nextPath = drives.newPath(false));
    await world.app.call('saveAs', { id });
    expect(contentOf(fs.readFileSync(path))).toEqual(describe(tab.frames));
  }
}
