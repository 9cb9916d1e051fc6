import type { FrequencyPlotView } from '../../src-main/api/document-views';

/** The frequency plot belongs to the window and not to a tab, so that a curve from one file can be held against another. */
class FrequencyPlot {
  isOpen = $state(false);
  /** `label` says where the curves came from. */
  held = $state.raw<{ readonly plot: FrequencyPlotView; readonly label: string } | null>(null);
}

export const frequencyPlot = new FrequencyPlot();
