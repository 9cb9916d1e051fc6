import * as v from 'valibot';
import { call, text, type InputOf } from '../call';
import { CONDITIONS, type CommandId } from '../commands';
import type { Thumbnail } from '../document-views';
import type { EffectDescription } from '../effect-description';
import { preferenceEntries, type Preferences } from '../preferences';
import { tabViewSchema, type TabView } from '../tab-view';

export interface RecentFile {
  /** What `openRecent` takes in place of a path. */
  readonly key: string;
  readonly name: string;
  readonly folder: string;
}

export interface ShellView {
  readonly preferences: Preferences;
  readonly recordingsFolder: string;
  /** Where a second copy of each take goes, if anywhere. */
  readonly secondFolder: string | null;
  readonly recent: readonly RecentFile[];
  /** Launching lasts until unsaved work is back, and the tabs of the last launch and the files that Riffle was started with are open. */
  readonly stage: 'launching' | 'running' | 'quitting';
}

export interface AppFacts {
  readonly version: string;
  readonly electronVersion: string;
  readonly platform: string;
  /** No graphics card composes the window. */
  readonly drawsInSoftware: boolean;
  readonly effects: readonly EffectDescription[];
}

export const shellCalls = {
  getStartup: call({}).returns<{ facts: AppFacts; view: ShellView }>(),
  /** The page is listening, so files and notices that were waiting for it can come. */
  pageReady: call({}).done(),
  /** The page could not start, and may have nothing to show the failure in. */
  pageFailed: call({ text: text(16384) }).done(),
  setPreferences: call({ changes: v.partial(v.strictObject(preferenceEntries)) }).done(),
  chooseRecordingsFolder: call({}).done(),
  chooseSecondFolder: call({}).done(),
  clearSecondFolder: call({}).done(),
  openRecent: call({ key: text(64) }).done(),
  /** Null for a file that cannot be reached, or is not a WAV. */
  getThumbnail: call({ key: text(64) }).returns<Thumbnail | null>(),
  /** By document id, for a page that has been loaded again. */
  getTabViews: call({}).returns<Record<string, TabView>>(),
  setTabView: call({ id: text(64), view: tabViewSchema }).done(),
  clearRecent: call({}).done(),
  showInFolder: call({ id: text(64) }).done(),
  showRecordings: call({}).done(),
  showLog: call({}).done(),
  showLicences: call({}).done(),
  registerDesktop: call({}).done(),
  logError: call({ text: text(16384) }).done(),
  showContextMenu: call({ kind: v.picklist(['waveform', 'marker', 'tab']) }).done(),
  /** What the menus and the title bar show. */
  setWindowState: call({
    trueConditions: v.pipe(v.array(v.picklist(CONDITIONS)), v.maxLength(CONDITIONS.length)),
    checked: v.pipe(v.array(text(80)), v.maxLength(100)),
    typing: v.boolean(),
    title: text(1024),
    documentId: v.nullable(text(64)),
    dirty: v.boolean(),
  }).done(),
};

export type WindowState = InputOf<typeof shellCalls.setWindowState>;

export interface ShellEvents {
  shell: ShellView;
  /** A tab of the last launch is back, and had this view. */
  tabView: { id: string; view: TabView };
  /** A menu item was chosen. */
  command: { id: CommandId };
  /** The system-wide key for Record was pressed. */
  systemRecordKey: null;
}
