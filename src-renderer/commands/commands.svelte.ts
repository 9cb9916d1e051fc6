import {
  commandTable,
  isEnabled,
  type Command,
  type CommandId,
  type FixedCommandId,
} from '../../src-main/api/commands';
import { notices } from '../state/notices.svelte';
import { preferences } from '../state/preferences.svelte';
import { shell } from '../state/shell.svelte';
import type { Tab } from '../state/tab.svelte';
import { tabs } from '../state/tabs.svelte';
import { appActions } from './app-actions';
import { chordLabel } from '../../src-main/api/chords';
import { checkedCommands, trueConditions } from './conditions';
import { documentActions } from './document-actions';
import { chooseEffect, effectActions } from './effect-actions';
import { listeningActions } from './listening-actions';
import { markerActions } from './marker-actions';
import { selectionActions } from './selection-actions';
import { viewActions } from './view-actions';

/** The type makes a command without an action a compile error. */
const ACTIONS: Record<FixedCommandId, (tab: Tab) => unknown> = {
  ...appActions,
  ...documentActions,
  ...effectActions,
  ...listeningActions,
  ...markerActions,
  ...selectionActions,
  ...viewActions,
};

/** Runs a command's action. It is async, so that an action which throws is reported like one that rejects. */
async function perform(id: CommandId): Promise<unknown> {
  // The conditions of each command that takes a tab guarantee that there is one.
  const tab = tabs.shown as Tab;
  const effectId = /^effect:(.+)/.exec(id)?.[1];
  return effectId ? chooseEffect(tab, effectId) : ACTIONS[id as FixedCommandId](tab);
}

/** The commands with their current keys and states, and the queue that runs them. */
class Commands {
  readonly all = $derived(commandTable({ ...shell.facts, keys: preferences.values.keys }));
  readonly trueConditions = $derived.by(trueConditions);
  readonly checked = $derived.by(checkedCommands);
  private queue = Promise.resolve();

  get(id: CommandId): Command {
    const command = this.all.find((candidate) => candidate.id === id);
    if (!command) throw new Error(`There is no command "${id}".`);
    return command;
  }

  /**
   * Whether a command could run if no dialog were open. Buttons use this, so that focus can return to
   * them afterwards.
   */
  isAvailable(id: CommandId): boolean {
    return isEnabled(this.get(id), ['free', ...this.trueConditions]);
  }

  keyLabel(id: CommandId): string {
    const [chord] = this.get(id).keys;
    return chord ? chordLabel(chord, shell.isMac) : '';
  }

  /** A command's tooltip, such as "Undo (Ctrl+Z)". */
  tip(id: CommandId, label = this.get(id).label.replace('…', '')): string {
    return this.keyLabel(id) ? `${label} (${this.keyLabel(id)})` : label;
  }

  /** Commands run in the order given, each on the result of the edits before it. */
  run(id: CommandId): void {
    this.queue = this.queue
      .then(async () => {
        await tabs.shown?.settled();
        // Even a fade or a gain locks the document for a moment, which must not swallow the next key.
        if (!isEnabled(this.get(id), this.trueConditions)) await tabs.shown?.settledAsJob();
        if (isEnabled(this.get(id), this.trueConditions)) perform(id).catch(notices.report);
      })
      .catch(notices.report);
  }
}

export const commands = new Commands();
