import { app, shell, type BrowserWindow } from 'electron';
import { join } from 'node:path';
import type { Handlers } from '../api/call';
import type { JobView, Thumbnail } from '../api/document-views';
import type { ShellView, WindowState, shellCalls } from '../api/calls/shell-calls';
import { recordsComputerSound } from '../api/recording-settings';
import { RiffleError, errorCode } from '../core/error';
import { describeEffect, EFFECTS } from '../effects/table';
import type { Pools } from '../workspace/pools';
import { createWorkspace, type Workspace } from '../workspace/workspace';
import { offerLoopback } from './confinement';
import type { DesktopFiles } from './desktop-files';
import { desktopHandlers } from './desktop-handlers';
import { createDialogs, type Dialogs } from './dialogs';
import { folderHandlers } from './recording/folder-handlers';
import { openGate } from './gate';
import { superviseWindow } from './lifetime';
import { logError } from './log';
import { Menus } from './menus';
import { PageDecoder } from './page-decoder';
import { PageLink } from './page-link';
import { finishWork } from './quit';
import { RecentFiles, withTilde } from './recent-files';
import { createRecorder } from './recording/recorder';
import { SettingsStore } from './settings';
import type { StartWatch } from './start-watch';
import { TabSession } from './tab-session';
import { bringToFront, createWindow, rememberBounds, showProgress } from './window';

const effects = EFFECTS.map(describeEffect);

/** Where no music folder is set, Linux reports the home folder, and Windows throws. */
function musicFolder(): string {
  const home = app.getPath('home');
  try {
    const music = app.getPath('music');
    return music === home ? join(home, 'Music') : music;
  } catch {
    return join(home, 'Music');
  }
}

/** Joins the window, the workspace and the recorder. */
export class Application {
  private readonly dataFolder = app.getPath('userData');
  private readonly link = new PageLink();
  private readonly decoder = new PageDecoder(this.link.emit);
  private readonly settings = new SettingsStore(join(this.dataFolder, 'settings.json'), (text) =>
    this.link.notify({ kind: 'warning', text }),
  );
  private readonly recent = new RecentFiles(this.settings);
  private readonly session = new TabSession(join(this.dataFolder, 'session.json'), {
    emit: this.link.emit,
    notify: this.link.notify,
    isEnabled: () => this.settings.values.reopenTabs,
  });
  private readonly window: BrowserWindow = createWindow(app.getAppPath(), this.settings);
  private readonly dialogs: Dialogs = createDialogs(this.window, this.settings, {
    homes: () => [this.recordingsFolder(), musicFolder(), app.getPath('home')],
    around: (show) => this.menus.aroundDialog(show),
  });

  private readonly menus = new Menus(this.window, {
    effects,
    run: (id) => this.link.emit('command', { id }),
    openRecent: (key) => void this.openRecent(key).catch(this.link.report),
  });

  private readonly workspace: Workspace;
  private readonly recording: ReturnType<typeof createRecorder>;

  /** Files open one after another, so that tabs keep the order in which they were named. */
  private opening: Promise<unknown> = Promise.resolve();
  private stopWaitingForPage = (): void => undefined;
  /** Resolves once the first page is ready, or Riffle quits without one. */
  private readonly firstPage = new Promise<void>((resolve) => (this.stopWaitingForPage = resolve));
  private stage: ShellView['stage'] = 'launching';

  constructor(
    private readonly desktopFiles: DesktopFiles,
    pools: Pools,
  ) {
    this.workspace = createWorkspace(
      {
        ...this.dialogs,
        dataFolder: this.dataFolder,
        cacheFolder: join(this.dataFolder, 'peak-cache'),
        preferences: () => this.settings.values,
        emit: (name, payload) => {
          if (name === 'jobs' && !this.window.isDestroyed()) showProgress(this.window, payload as JobView[]);
          this.session.follow(name, payload);
          this.link.emit(name, payload as never);
        },
        openAacStream: () => this.decoder.openStreamAfter(this.firstPage),
        noteRecent: (path) => this.recent.add(path),
        forgetRecent: (path) => this.recent.remove(path),
        moveToTrash: (path) => shell.trashItem(path),
        logError,
      },
      pools,
    );
    this.recording = createRecorder({
      dataFolder: this.dataFolder,
      recordingsFolder: () => this.recordingsFolder(),
      settings: this.settings,
      workspace: this.workspace,
      emit: this.link.emit,
      notify: this.link.notify,
      logError,
    });
  }

  start(): void {
    const { window, link, workspace, recording } = this;
    process.on('uncaughtException', link.report);
    process.on('unhandledRejection', link.report);
    const startWatch = superviseWindow(window, {
      prepareToClose: () => this.prepareToClose(),
      report: link.report,
      pageLost: (crashed) => {
        link.disconnect();
        this.decoder.pageLost();
        recording.inputs.pageLost();
        if (crashed) link.notify({ kind: 'warning', text: 'The window crashed and was reopened. Your work is safe.' });
      },
    });
    openGate(window.webContents, {
      handlers: {
        ...workspace.handlers,
        ...recording.handlers,
        ...this.decoder.handlers,
        ...this.handlers(startWatch),
      },
      onDrop: (paths) => this.openAll(paths),
      onCapturePort: (port) => recording.inputs.attachPagePort(port),
    });
    offerLoopback(() => recordsComputerSound(this.settings.values));
    window.on('focus', () => void workspace.checkDisk());
    this.menus.rebuild(this.view());
    this.settings.onChange(() => {
      const view = this.view();
      this.menus.rebuild(view);
      link.emit('shell', view);
    });
    this.resumeWork();
  }

  private handlers(startWatch: StartWatch): Handlers<typeof shellCalls> {
    const { settings, dialogs, window } = this;
    const facts = { version: app.getVersion(), electronVersion: process.versions.electron, platform: process.platform };
    return {
      ...desktopHandlers({
        dialogs,
        notify: this.link.notify,
        recordingsFolder: () => this.recordingsFolder(),
        pathOf: (id) => this.workspace.pathOf(id),
      }),
      getStartup: () => {
        this.link.connect(window.webContents);
        // The status can be empty until the GPU process has reported.
        const drawsInSoftware = !app.getGPUFeatureStatus()?.gpu_compositing?.startsWith('enabled');
        return { facts: { ...facts, drawsInSoftware, effects }, view: this.view() };
      },
      pageReady: () => {
        startWatch.succeeded();
        this.decoder.pageReady();
        this.stopWaitingForPage();
      },
      pageFailed: ({ text }) => startWatch.failed(text),
      setPreferences: ({ changes }) => settings.set(changes),
      ...folderHandlers({
        dialogs,
        settings,
        notify: this.link.notify,
        recordingsFolder: () => this.recordingsFolder(),
      }),
      openRecent: ({ key }) => this.openRecent(key),
      getThumbnail: ({ key }) => this.thumbnailOf(key),
      getTabViews: () => this.session.views(),
      setTabView: ({ id, view }) => this.session.setView(id, view),
      clearRecent: () => this.recent.clear(),
      logError: ({ text }) => logError(`In the page: ${text}`),
      showContextMenu: ({ kind }) => this.menus.popUp(kind),
      setWindowState: (state) => this.showState(state),
    };
  }

  /**
   * Recovers unsaved edits and takes, opens the files that the desktop asked for, and then the tabs of the last launch.
   * This goes on while the page loads, so that its first picture can have the waveform.
   */
  private resumeWork(): void {
    this.inTurn(() => this.workspace.restore());
    this.inTurn(() => this.recording.recorder.recover());
    this.desktopFiles.deliverTo((paths) => this.openAll(paths));
    // This takes no turn, so a file that is asked for meanwhile does not wait for a long import.
    this.opening
      .then(() => this.session.restore(this.workspace))
      .then(() => this.stage === 'launching' && this.enter('running'))
      .catch(this.link.report);
  }

  private enter(stage: ShellView['stage']): void {
    this.stage = stage;
    this.session.setQuitting(stage === 'quitting');
    this.link.emit('shell', this.view());
  }

  private openAll(paths: readonly string[]): void {
    bringToFront(this.window);
    for (const path of paths) this.inTurn(() => this.workspace.open(path));
  }

  private inTurn(open: () => Promise<unknown>): void {
    this.opening = this.opening.then(open).catch(this.link.report);
  }

  private async openRecent(key: string): Promise<void> {
    const path = this.recent.pathOf(key);
    if (!path) throw new RiffleError('not-recent', 'That file is no longer among the recent files.');
    await this.workspace.open(path).catch((error: unknown) => {
      if (errorCode(error) === 'ENOENT') this.recent.remove(path);
      throw error;
    });
  }

  private async thumbnailOf(key: string): Promise<Thumbnail | null> {
    const path = this.recent.pathOf(key);
    // Opening the file says what is wrong with it. The list only goes without its picture.
    return path ? this.workspace.thumbnailOf(path).catch(() => null) : null;
  }

  private async prepareToClose(): Promise<void> {
    this.enter('quitting');
    this.stopWaitingForPage();
    await finishWork(this.recording.recorder, this.workspace).catch((error) => {
      this.enter('running');
      throw error;
    });
    rememberBounds(this.window, this.settings);
    await Promise.all([this.workspace.dispose(), this.settings.flush(), this.session.flush()]);
  }

  private showState(state: WindowState): void {
    this.menus.update(state);
    this.session.setFront(state.documentId);
    this.window.setTitle(state.title);
    if (process.platform !== 'darwin') return;
    this.window.setDocumentEdited(state.dirty);
    this.window.setRepresentedFilename((state.documentId && this.workspace.pathOf(state.documentId)) || '');
  }

  private recordingsFolder(): string {
    return this.settings.values.recordingsFolder ?? join(musicFolder(), 'Riffle');
  }

  private view(): ShellView {
    const { preferences } = this.settings;
    const recordingsFolder = withTilde(this.recordingsFolder());
    const { secondFolder } = this.settings.values;
    return {
      preferences,
      recordingsFolder,
      secondFolder: secondFolder && withTilde(secondFolder),
      recent: this.recent.list(),
      stage: this.stage,
    };
  }
}
