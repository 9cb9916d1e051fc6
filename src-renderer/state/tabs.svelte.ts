import type { DocumentView, JobView } from '../../src-main/api/document-views';
import type { TabView } from '../../src-main/api/tab-view';
import { recorder } from '../capture/recorder.svelte';
import { player } from '../playback/player.svelte';
import { call, on } from './bridge';
import { Tab } from './tab.svelte';

/**
 * The page's copy of the main process's workspace: open documents, running jobs and whether there is
 * audio to paste.
 */
class Tabs {
  list = $state.raw<readonly Tab[]>([]);
  jobs = $state.raw<readonly JobView[]>([]);
  hasClipboard = $state(false);
  private frontId = $state<string | null>(null);

  readonly front: Tab | undefined = $derived(this.list.find(({ id }) => id === this.frontId) ?? this.list.at(-1));

  /** The tab on screen. There is none during a take, when the recording view is shown instead. */
  get shown(): Tab | undefined {
    return recorder.take ? undefined : this.front;
  }

  async init(): Promise<void> {
    on('document', (view) => this.receive(view));
    on('documentClosed', ({ id }) => this.remove(id));
    on('jobs', (jobs) => (this.jobs = jobs));
    on('clipboard', ({ hasClipboard }) => (this.hasClipboard = hasClipboard));
    on('showDocument', ({ id, selection }) => {
      this.bringToFront(id);
      if (selection) this.front?.select(selection);
    });
    on('tabView', ({ id, view }) => this.restoreView(id, view));
    const [views, { documents, jobs, hasClipboard }] = await Promise.all([
      call('getTabViews', {}),
      call('listDocuments', {}),
    ]);
    for (const view of documents) this.receive(view);
    for (const [id, view] of Object.entries(views)) this.restoreView(id, view);
    this.jobs = jobs;
    this.hasClipboard = hasClipboard;
  }

  bringToFront(id: string): void {
    if (player.tab?.id !== id) player.stop();
    this.frontId = id;
  }

  /** Switches to the next tab (1) or the previous one (-1), wrapping at the ends. */
  step(by: number): void {
    if (this.front)
      this.bringToFront(this.list[(this.list.indexOf(this.front) + by + this.list.length) % this.list.length].id);
  }

  private restoreView(id: string, view: TabView): void {
    const tab = this.list.find((each) => each.id === id);
    if (tab) tab.tabView = view;
  }

  private receive(view: DocumentView): void {
    const tab = this.list.find(({ id }) => id === view.id);
    if (!tab) {
      this.list = [...this.list, new Tab(view, (edited, splices) => player.followEdit(edited, splices))];
      return;
    }
    if (view.sampleRate !== tab.view.sampleRate || view.stale) player.stop(tab);
    tab.update(view);
  }

  private remove(id: string): void {
    const index = this.list.findIndex((tab) => tab.id === id);
    if (index < 0) return;
    player.stop(this.list[index]);
    this.list = this.list.filter((tab) => tab.id !== id);
    if (this.frontId === id) this.frontId = this.list[index]?.id ?? null;
  }
}

export const tabs = new Tabs();
