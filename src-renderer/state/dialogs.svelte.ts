import type { EffectChain } from '../../src-main/api/effect-chain';
import type { Tab } from './tab.svelte';

export type OpenDialog =
  | { readonly kind: 'palette' | 'shortcuts' | 'about' | 'schedule' | 'preferences' | 'keys' }
  | { readonly kind: 'batch'; readonly chain?: EffectChain }
  | { readonly kind: 'picture'; readonly address: string; readonly description: string }
  | {
      readonly kind: 'insertSilence' | 'convert' | 'statedRate' | 'exportAudio' | 'exportRegions' | 'splitFile';
      readonly tab: Tab;
    };

class Dialogs {
  open = $state.raw<OpenDialog | null>(null);

  show(dialog: OpenDialog): void {
    this.open = dialog;
  }

  readonly close = (): void => {
    this.open = null;
  };
}

export const dialogs = new Dialogs();
