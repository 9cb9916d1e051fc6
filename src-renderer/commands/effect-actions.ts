import { tick } from 'svelte';
import { call } from '../state/bridge';
import { describe, effectPanel, rememberedStep } from '../state/effect-panel.svelte';
import type { Tab } from '../state/tab.svelte';
import type { AdjustmentKind } from '../waveform/adjustment';

/** Opens an effect in the panel, or applies it at once if it has no settings. */
export function chooseEffect(tab: Tab, id: string): unknown {
  return describe(id).parameters.length > 0
    ? effectPanel.openEffect(id)
    : effectPanel.applyAtOnce(tab, { id, settings: {} });
}

const openBuiltIn = (chainId: string) => async (): Promise<void> =>
  effectPanel.openChain((await call('listChains', {})).find(({ id }) => id === chainId));

/** Hands the keyboard to a handle of the selection. A fade starts at its full length, so that Enter alone makes one. */
async function startAdjusting(tab: Tab, kind: AdjustmentKind): Promise<void> {
  const { start, end } = tab.selection;
  tab.selectBand(null);
  await tick();
  document.querySelector<HTMLElement>(`[data-adjusts=${kind}]`)?.focus({ preventScroll: true });
  tab.adjustment = { kind, amount: kind === 'gain' ? 0 : end - start };
}

export const effectActions = {
  repeatEffect: (tab) => effectPanel.repeat(tab),
  finishVoiceNote: openBuiltIn('voice-note'),
  finishPodcast: openBuiltIn('podcast'),
  finishAudiobook: openBuiltIn('audiobook'),
  turnDownBox: (tab) => effectPanel.applyAtOnce(tab, rememberedStep('turn-down-band')),
  healBox: (tab) => effectPanel.applyAtOnce(tab, rememberedStep('heal')),
  adjustFadeIn: (tab) => startAdjusting(tab, 'fadeIn'),
  adjustFadeOut: (tab) => startAdjusting(tab, 'fadeOut'),
  adjustGain: (tab) => startAdjusting(tab, 'gain'),
  chains: () => effectPanel.openChain(),
} satisfies Record<string, (tab: Tab) => unknown>;
