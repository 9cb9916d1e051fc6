import type { AppFacts, RecentFile, ShellView } from '../../src-main/api/calls/shell-calls';
import { call, on } from './bridge';
import { preferences } from './preferences.svelte';

/** What the main process knows about the app and the desktop around it. */
class Shell {
  facts = $state.raw<AppFacts>({ version: '', electronVersion: '', platform: '', drawsInSoftware: false, effects: [] });
  recent = $state.raw<readonly RecentFile[]>([]);
  recordingsFolder = $state('');
  secondFolder = $state<string | null>(null);
  stage = $state<ShellView['stage']>('launching');

  get isMac(): boolean {
    return this.facts.platform === 'darwin';
  }

  async init(): Promise<void> {
    on('shell', (view) => this.follow(view));
    const { facts, view } = await call('getStartup', {});
    this.facts = facts;
    preferences.load(view.preferences);
    this.follow(view);
  }

  private follow({ recent, recordingsFolder, secondFolder, stage }: ShellView): void {
    this.stage = stage;
    this.recent = recent;
    this.recordingsFolder = recordingsFolder;
    this.secondFolder = secondFolder;
  }
}

export const shell = new Shell();
