import { player } from '../playback/player.svelte';
import { frequencyPlot } from '../state/frequency-plot.svelte';
import { announce } from '../state/notices.svelte';
import { preferences } from '../state/preferences.svelte';
import type { Tab } from '../state/tab.svelte';
import { axisOf, showFrequencies, zoomFrequencies } from '../waveform/frequency-zoom';
import { isVisible, showing, xOf, zoomedAbout } from '../waveform/viewport';
import { positionOf } from '../../src-main/api/spectrogram';
import { bandLabel } from '../components/labels';

/** Zooms about the playhead or the cursor if it is on screen, and otherwise about the middle. */
function zoom(tab: Tab, factor: number): void {
  const { viewport, width } = tab;
  const position = player.tab === tab ? player.frame : tab.head;
  const x = isVisible(viewport, position, width) ? xOf(viewport, position) : width / 2;
  tab.show(zoomedAbout(viewport, x, factor, tab.extent));
}

/** Centres the box if there is one, and otherwise zooms about 0 Hz or the middle of a logarithmic axis. */
function zoomOnFrequencies(tab: Tab, factor: number): void {
  const { band } = tab;
  const axis = axisOf(tab);
  if (band) showFrequencies(tab, (positionOf(axis, band.lowHz) + positionOf(axis, band.highHz)) / 2, 0.5, factor);
  else zoomFrequencies(tab, axis.scale === 'linear' ? 0 : 0.5, factor);
  announce(`Showing ${bandLabel(axisOf(tab))}`);
}

/** The commands that change what the window shows of a document. */
export const viewActions = {
  zoomIn: (tab) => zoom(tab, 2),
  zoomOut: (tab) => zoom(tab, 0.5),
  zoomSelection: (tab) => tab.show(showing(tab.selection, tab.extent)),
  zoomFit(tab) {
    tab.show(null);
    tab.gain = 1;
    tab.frequencyZoom = null;
  },
  taller: (tab) => tab.zoomVertically(2),
  shorter: (tab) => tab.zoomVertically(0.5),
  decibelScale: () =>
    preferences.set({ waveformScale: preferences.values.waveformScale === 'linear' ? 'decibels' : 'linear' }),
  spectrogram: (tab) => (tab.mode = tab.mode === 'waveform' ? 'spectrogram' : 'waveform'),
  bothViews: (tab) => (tab.mode = tab.mode === 'both' ? 'waveform' : 'both'),
  frequencyIn: (tab) => zoomOnFrequencies(tab, 2),
  frequencyOut: (tab) => zoomOnFrequencies(tab, 0.5),
  frequencyPlot: () => (frequencyPlot.isOpen = !frequencyPlot.isOpen),
} satisfies Record<string, (tab: Tab) => unknown>;
