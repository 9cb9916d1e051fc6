import type { ChainStep, EffectChain } from '../../src-main/api/effect-chain';
import type { EffectDescription, EffectSettings } from '../../src-main/api/effect-description';
import type { FrequencyBand } from '../../src-main/api/frequency-band';
import { player } from '../playback/player.svelte';
import { call } from './bridge';
import { announce } from './notices.svelte';
import { preferences } from './preferences.svelte';
import { shell } from './shell.svelte';
import type { Tab } from './tab.svelte';

export const NEW_CHAIN: EffectChain = { name: 'New Chain', effects: [] };

export function describe(effectId: string): EffectDescription {
  const description = shell.facts.effects.find(({ id }) => id === effectId);
  if (!description) throw new Error(`There is no effect called "${effectId}".`);
  return description;
}

/** A value for each of an effect's settings: the one given, or else its default. */
export function withDefaults({ parameters }: EffectDescription, given: EffectSettings = {}): EffectSettings {
  return Object.fromEntries(parameters.map((parameter) => [parameter.key, given[parameter.key] ?? parameter.default]));
}

/** An effect with the settings that it had when it was last used by itself. */
export function rememberedStep(id: string): ChainStep {
  return { id, settings: withDefaults(describe(id), preferences.values.effectSettings[id]) };
}

/** The steps, with the frequencies of a box given to those that take them. */
export function withBand(steps: readonly ChainStep[], band: FrequencyBand | null): ChainStep[] {
  return steps.map((step) =>
    band && describe(step.id).takesBand ? { ...step, settings: { ...step.settings, ...band } } : step,
  );
}

/** What the effect panel holds. While it is open, it takes the place of the side panel. */
class EffectPanel {
  /** Null while the panel is closed. */
  kind = $state<'effect' | 'chain' | null>(null);
  chain = $state.raw(NEW_CHAIN);
  /** The index of the step whose controls are shown. */
  openStep = $state<number | null>(null);
  /** Rises each time that something is opened, so that the panel starts afresh and takes the keyboard. */
  openCount = $state(0);
  lastApplied = $state.raw<EffectChain | null>(null);
  /** The chain that the panel last held, so that closing it loses no work. */
  private lastChain = NEW_CHAIN;

  openEffect(id: string): void {
    this.remember();
    this.open('effect', { name: describe(id).label, effects: [rememberedStep(id)] });
    this.openStep = 0;
  }

  openChain(chain?: EffectChain): void {
    this.remember();
    this.open('chain', chain ?? this.lastChain);
  }

  close(): void {
    this.remember();
    this.kind = null;
  }

  setEffects(effects: readonly ChainStep[]): void {
    this.chain = { ...this.chain, effects };
  }

  changeSettings(index: number, changed: EffectSettings): void {
    const change = (step: ChainStep): ChainStep => ({ ...step, settings: { ...step.settings, ...changed } });
    this.setEffects(this.chain.effects.map((step, at) => (at === index ? change(step) : step)));
  }

  /** Applies what the panel holds, and closes it. If that fails or is cancelled, the panel comes back. */
  async apply(tab: Tab): Promise<void> {
    const { kind, chain, openStep } = this;
    player.stop(tab);
    this.close();
    try {
      await this.applyTo(tab, chain);
    } catch (error) {
      if (this.kind === null) Object.assign(this, { kind, chain, openStep });
      throw error;
    }
  }

  /** Applies an effect without opening the panel. */
  applyAtOnce(tab: Tab, step: ChainStep, name = describe(step.id).label): Promise<void> {
    return this.applyTo(tab, { name, effects: withBand([step], tab.band) });
  }

  async repeat(tab: Tab): Promise<void> {
    const chain = this.lastApplied;
    if (chain) await this.applyTo(tab, { ...chain, effects: withBand(chain.effects, tab.band) });
  }

  private async applyTo(tab: Tab, chain: EffectChain): Promise<void> {
    this.lastApplied = chain;
    const { id, selection, channels } = tab;
    const { name, effects } = chain;
    await tab.change(call('applyChain', { id, selection, channels, effects: [...effects], name }));
    // The box would be played by itself, and the result has to be heard with the sound around it.
    tab.selectBand(null);
    announce(`${name} applied`);
  }

  private open(kind: 'effect' | 'chain', chain: EffectChain): void {
    [this.kind, this.chain, this.openStep] = [kind, chain, null];
    this.openCount++;
  }

  private remember(): void {
    const { kind, chain } = this;
    if (kind === 'chain') this.lastChain = chain;
    if (kind !== 'effect') return;
    const [{ id, settings }] = chain.effects;
    preferences.set({ effectSettings: { ...preferences.values.effectSettings, [id]: settings } });
  }
}

export const effectPanel = new EffectPanel();
