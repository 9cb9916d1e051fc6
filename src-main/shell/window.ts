import { BrowserWindow, nativeTheme, screen, type Rectangle } from 'electron';
import { join } from 'node:path';
import type { JobView } from '../api/document-views';
import type { Settings, SettingsStore } from './settings';

/** The page's own background, from tokens.css, so that nothing flashes before it paints. */
const background = (): string => (nativeTheme.shouldUseDarkColors ? '#16191e' : '#f4f5f7');

/** The remembered place, unless its screen has gone. */
function firstBounds(remembered: Settings['window']): Partial<Rectangle> {
  const area = (remembered ? screen.getDisplayMatching(remembered) : screen.getPrimaryDisplay()).workArea;
  const width = Math.min(remembered?.width ?? 1280, area.width);
  const height = Math.min(remembered?.height ?? 780, area.height);
  if (!remembered) return { width, height };
  return {
    width,
    height,
    x: Math.max(area.x, Math.min(remembered.x, area.x + area.width - width)),
    y: Math.max(area.y, Math.min(remembered.y, area.y + area.height - height)),
  };
}

export function createWindow(appFolder: string, settings: SettingsStore): BrowserWindow {
  nativeTheme.themeSource = settings.values.theme;
  const window = new BrowserWindow({
    ...firstBounds(settings.values.window),
    minWidth: 800,
    minHeight: 500,
    title: 'Riffle',
    icon: join(appFolder, 'assets', 'icon.png'),
    backgroundColor: background(),
    webPreferences: {
      preload: join(appFolder, 'dist', 'preload', 'index.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
      // Capture and playback go on while the window is hidden.
      backgroundThrottling: false,
      autoplayPolicy: 'no-user-gesture-required',
    },
  });
  if (settings.values.window?.maximized) window.maximize();
  window.on('page-title-updated', (event) => event.preventDefault());

  const applyLook = (): void => {
    if (window.isDestroyed()) return;
    const { theme, interfaceScale } = settings.values;
    if (nativeTheme.themeSource !== theme) nativeTheme.themeSource = theme;
    if (window.webContents.getZoomFactor() !== interfaceScale) window.webContents.setZoomFactor(interfaceScale);
  };
  settings.onChange(applyLook);
  window.webContents.on('dom-ready', applyLook);
  return window;
}

export function rememberBounds(window: BrowserWindow, settings: SettingsStore): void {
  settings.set({ window: { ...window.getNormalBounds(), maximized: window.isMaximized() } });
}

export function bringToFront(window: BrowserWindow): void {
  if (window.isMinimized()) window.restore();
  window.show();
}

export function showProgress(window: BrowserWindow, jobs: readonly JobView[]): void {
  window.setProgressBar(jobs.length > 0 ? jobs.reduce((sum, job) => sum + job.fraction, 0) / jobs.length : -1);
}
