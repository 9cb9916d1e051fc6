import { openPopover } from '../components/controls/open-popover';
import { channelsText, volumeLabel } from '../components/labels';
import { player } from '../playback/player.svelte';
import { announce } from '../state/notices.svelte';
import type { Tab } from '../state/tab.svelte';
import { goTo } from './selection-actions';

const SKIP_SECONDS = 1;
const JUMP_SECONDS = 15;
/** A held key repeats about thirty times a second, so this scrubs at about normal speed. */
const SCRUB_SECONDS = 0.04;
const VOLUME_STEP_DB = 2;

function positionOf(tab: Tab): number {
  return player.tab === tab ? player.frame : tab.selection.start;
}

function skip(tab: Tab, seconds: number): void {
  goTo(tab, positionOf(tab) + seconds * tab.view.sampleRate);
}

function scrub(tab: Tab, direction: 1 | -1): void {
  const frame = positionOf(tab) + direction * SCRUB_SECONDS * tab.listening.speed * tab.view.sampleRate;
  player.stop();
  goTo(tab, frame);
  player.scrub(tab, tab.head);
}

function setSpeed({ listening }: Tab, by: 1 | -1 | null): void {
  if (by) listening.stepSpeed(by);
  else listening.speed = 1;
  announce(`Speed ${listening.speed} times`);
}

function stepVolume({ listening }: Tab, by: 1 | -1): void {
  listening.setVolume(listening.volumeDb + by * VOLUME_STEP_DB);
  announce(`Volume ${volumeLabel(listening.volumeDb)}`);
}

function announceHeard({ listening, view }: Tab): void {
  const heard = listening.heardChannels(view.channelCount);
  announce(`Hearing ${heard?.length === 0 ? 'nothing' : channelsText(heard, view.channelNames)}`);
}

/** The commands that change how a document is heard, and not the document. */
export const listeningActions = {
  skipBack: (tab) => skip(tab, -SKIP_SECONDS),
  skipForward: (tab) => skip(tab, SKIP_SECONDS),
  jumpBack: (tab) => skip(tab, -JUMP_SECONDS),
  jumpForward: (tab) => skip(tab, JUMP_SECONDS),
  scrubBack: (tab) => scrub(tab, -1),
  scrubForward: (tab) => scrub(tab, 1),
  skipSilences({ listening }) {
    listening.skipsSilences = !listening.skipsSilences;
    announce(listening.skipsSilences ? 'Skipping silences' : 'Playing silences');
  },
  playFaster: (tab) => setSpeed(tab, 1),
  playSlower: (tab) => setSpeed(tab, -1),
  normalSpeed: (tab) => setSpeed(tab, null),
  tapeMode({ listening }) {
    listening.setTape(!listening.isTape);
    announce(listening.isTape ? 'The pitch follows the speed' : 'The pitch is kept');
  },
  volumeUp: (tab) => stepVolume(tab, 1),
  volumeDown: (tab) => stepVolume(tab, -1),
  // With every channel selected, these two bring every channel back.
  solo(tab) {
    if (tab.channels) tab.listening.toggleSolo(tab.channels);
    else tab.listening.soloed = [];
    announceHeard(tab);
  },
  mute(tab) {
    if (tab.channels) tab.listening.toggleMute(tab.channels);
    else tab.listening.muted = [];
    announceHeard(tab);
  },
  listening: () => openPopover('Listening'),
} satisfies Record<string, (tab: Tab) => unknown>;
