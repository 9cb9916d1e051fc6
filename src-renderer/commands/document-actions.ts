import type { Edit } from '../../src-main/api/calls/document-calls';
import { punch } from '../capture/punch.svelte';
import { recorder } from '../capture/recorder.svelte';
import { player } from '../playback/player.svelte';
import { call } from '../state/bridge';
import { dialogs } from '../state/dialogs.svelte';
import { effectPanel } from '../state/effect-panel.svelte';
import { announce } from '../state/notices.svelte';
import { preferences } from '../state/preferences.svelte';
import type { Tab } from '../state/tab.svelte';

async function edit(tab: Tab, request: Edit, spoken: string): Promise<void> {
  await tab.edit(request);
  if (request.kind === 'trim' || request.kind === 'trimSilence') tab.show(null);
  announce(spoken);
}

/** Deletes or silences the selection. Of a box in the spectrogram, only its own frequencies go. */
function erase(tab: Tab, kind: 'delete' | 'silence'): Promise<void> {
  const { band, channels } = tab;
  if (band) return effectPanel.applyAtOnce(tab, { id: 'turn-down-band', settings: { amountDb: 120 } }, 'Silence Box');
  return edit(tab, { kind, channels }, kind === 'delete' && !channels ? 'Deleted' : 'Silenced');
}

async function stepHistory(tab: Tab, by: number, spoken: string): Promise<void> {
  const { selection, splices } = await tab.goToHistory(tab.view.historyIndex + by);
  if (splices.length > 0 && player.tab !== tab) tab.reveal(selection.start);
  announce(spoken);
}

/** The commands that edit, save or play the document on screen. */
export const documentActions = {
  close: ({ id }) => call('closeDocument', { id }),
  save: ({ id }) => call('save', { id }),
  saveAs: ({ id }) => call('saveAs', { id }),
  saveClip: ({ id, selection, channels }) =>
    call('exportAudio', { id, selection, channels, options: { format: 'wav', bitrateKbps: 192 } }),
  exportAudio: (tab) => dialogs.show({ kind: 'exportAudio', tab }),
  exportRegions: (tab) => dialogs.show({ kind: 'exportRegions', tab }),
  splitFile: (tab) => dialogs.show({ kind: 'splitFile', tab }),
  appendFile: (tab) => tab.change(call('appendFile', { id: tab.id, selection: tab.selection })),
  reload(tab) {
    player.stop();
    return call('reloadDocument', { id: tab.id });
  },
  renameFile: (tab) => (tab.isRenaming = true),
  trashFile(tab) {
    player.stop();
    return call('trashFile', { id: tab.id });
  },
  showInFolder: ({ id }) => call('showInFolder', { id }),

  undo: (tab) => stepHistory(tab, -1, 'Undone'),
  redo: (tab) => stepHistory(tab, 1, 'Redone'),
  cut: (tab) => edit(tab, { kind: 'cut', channels: tab.channels }, 'Cut'),
  copy: (tab) =>
    tab
      .track(call('copy', { id: tab.id, selection: tab.selection, channels: tab.channels }))
      .then(() => announce('Copied')),
  paste: (tab) => edit(tab, { kind: 'paste', channels: tab.channels }, 'Pasted'),
  pasteOver: (tab) => edit(tab, { kind: 'pasteOver', channels: tab.channels }, 'Pasted over'),
  pasteMix: (tab) => edit(tab, { kind: 'pasteMix', channels: tab.channels }, 'Mixed in'),
  fillWithRoomTone: (tab) => edit(tab, { kind: 'fillWithRoomTone', channels: tab.channels }, 'Filled'),
  delete: (tab) => erase(tab, 'delete'),
  trim: (tab) => edit(tab, { kind: 'trim' }, 'Trimmed'),
  silence: (tab) => erase(tab, 'silence'),
  trimSilence: (tab) => edit(tab, { kind: 'trimSilence', options: preferences.silenceOptions }, 'Silence trimmed'),
  insertSilence: (tab) => dialogs.show({ kind: 'insertSilence', tab }),
  convert: (tab) => dialogs.show({ kind: 'convert', tab }),
  changeStatedRate: (tab) => dialogs.show({ kind: 'statedRate', tab }),

  recordInto(tab) {
    player.stop();
    return recorder.start({ documentId: tab.id, range: tab.selection });
  },
  punch: (tab) => punch.start(tab),
  playAcrossCut: (tab) => player.playAcrossCut(tab),
} satisfies Record<string, (tab: Tab) => unknown>;
