import { tick } from 'svelte';
import { openPopover } from '../components/controls/open-popover';
import { player } from '../playback/player.svelte';
import { call } from '../state/bridge';
import { notices } from '../state/notices.svelte';
import type { Tab } from '../state/tab.svelte';
import { centredOn, isVisible } from '../waveform/viewport';

/** An arrow key moves this many pixels, so its step in frames depends on the zoom. */
const STEP_PIXELS = 8;

export const stepFrames = (tab: Tab): number => Math.max(1, Math.round(STEP_PIXELS * tab.viewport.framesPerPixel));
const screenFrames = (tab: Tab): number => Math.round(tab.width * tab.viewport.framesPerPixel);

/** Moves the cursor, and playback with it. At the end of the file that stops, and does not start again from the top. */
export function goTo(tab: Tab, frame: number): void {
  if (frame >= tab.view.frameCount) player.stop(tab);
  tab.selectBetween(frame, frame);
  tab.reveal(tab.head);
  player.jumpTo(tab);
}

/** As in a text editor, the first move out of a selection lands on its edge. */
function move(tab: Tab, frames: number): void {
  if (player.tab === tab) goTo(tab, player.frame + frames);
  else if (tab.hasSelection) goTo(tab, frames < 0 ? tab.selection.start : tab.selection.end);
  else goTo(tab, tab.head + frames);
}

/** The step of an arrow key. During playback it is at least a second, since a few pixels would pass unnoticed. */
function arrowFrames(tab: Tab): number {
  return Math.max(stepFrames(tab), player.tab === tab && !player.paused ? tab.view.sampleRate : 0);
}

function extendTo(tab: Tab, frame: number): void {
  tab.selectBetween(tab.anchor, frame);
  tab.reveal(tab.head);
}

async function nextClipping(tab: Tab): Promise<void> {
  const { end } = tab.selection;
  const found = await call('findClipping', { id: tab.id, from: end });
  if (!found) return notices.show('info', end > 0 ? 'There is no clipping after the cursor.' : 'No sample is clipped.');
  tab.select(found);
  if (!isVisible(tab.viewport, found.start, tab.width)) tab.show(centredOn(tab.viewport, found.start, tab.width));
}

/** With no selection to shorten, `[` selects on to the end of the file and `]` back to the cursor or the start. */
function startHere(tab: Tab): void {
  const frame = player.tab === tab ? player.frame : tab.selection.start;
  tab.selectBetween(tab.selection.end > frame ? tab.selection.end : tab.view.frameCount, frame);
}

function endHere(tab: Tab): void {
  const frame = player.tab === tab ? player.frame : tab.selection.end;
  tab.selectBetween(tab.selection.start < frame ? tab.selection.start : 0, frame);
}

function selectAfresh(tab: Tab, start: number, end: number): void {
  tab.selectBetween(start, end);
  tab.selectChannels(null);
  tab.selectBand(null);
}

/** Selects the channel beyond those that are selected, and `kept`. Past the first or the last, that is all of them. */
function stepChannel(tab: Tab, by: 1 | -1, kept: readonly number[] | null = null): void {
  const { channelCount } = tab.view;
  const channel = (tab.channels?.at(by > 0 ? -1 : 0) ?? (by > 0 ? -1 : channelCount)) + by;
  tab.selectChannels([...(kept ?? []), channel]);
}

/** The commands that move the selection, and change nothing. */
export const selectionActions = {
  selectAll: (tab) => selectAfresh(tab, 0, tab.view.frameCount),
  selectNone: (tab) => selectAfresh(tab, tab.selection.start, tab.selection.start),
  nextChannel: (tab) => stepChannel(tab, 1),
  previousChannel: (tab) => stepChannel(tab, -1),
  addChannelBelow: (tab) => stepChannel(tab, 1, tab.channels),
  addChannelAbove: (tab) => stepChannel(tab, -1, tab.channels),
  allChannels: (tab) => tab.selectChannels(null),
  async selectBand(tab) {
    if (tab.mode === 'waveform') tab.mode = 'both';
    await tick();
    openPopover('Box');
  },
  startHere,
  endHere,
  snap: (tab) => tab.snap(),
  moveLeft: (tab) => move(tab, -arrowFrames(tab)),
  moveRight: (tab) => move(tab, arrowFrames(tab)),
  stepLeft: (tab) => move(tab, -1),
  stepRight: (tab) => move(tab, 1),
  pageLeft: (tab) => move(tab, -screenFrames(tab)),
  pageRight: (tab) => move(tab, screenFrames(tab)),
  moveHome: (tab) => goTo(tab, 0),
  moveEnd: (tab) => goTo(tab, tab.view.frameCount),
  selectLeft: (tab) => extendTo(tab, tab.head - stepFrames(tab)),
  selectRight: (tab) => extendTo(tab, tab.head + stepFrames(tab)),
  selectStepLeft: (tab) => extendTo(tab, tab.head - 1),
  selectStepRight: (tab) => extendTo(tab, tab.head + 1),
  selectHome(tab) {
    tab.selectBetween(tab.selection.end, 0);
    tab.reveal(0);
  },
  selectEnd(tab) {
    tab.selectBetween(tab.selection.start, tab.view.frameCount);
    tab.reveal(tab.head);
  },
  nextClipping,
} satisfies Record<string, (tab: Tab) => unknown>;
