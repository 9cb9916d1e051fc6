import type { Context } from './command';
import type { CommandName, Invocation } from './syntax';

type Subcommand<Name extends CommandName> = (invocation: Invocation<Name>, context: Context) => Promise<void>;

/** Only the code of the subcommand that was asked for is loaded. */
const SUBCOMMANDS: { [Name in CommandName]: () => Promise<Subcommand<Name>> } = {
  info: async () => (await import('./subcommands/info')).info,
  stats: async () => (await import('./subcommands/stats')).stats,
  check: async () => (await import('./subcommands/check')).check,
  convert: async () => (await import('./subcommands/convert')).convert,
  split: async () => (await import('./subcommands/split')).split,
  join: async () => (await import('./subcommands/join')).join,
  batch: async () => (await import('./subcommands/batch')).batch,
  effects: async () => (await import('./subcommands/effects')).effects,
};

export async function perform<Name extends CommandName>(invocation: Invocation<Name>, context: Context): Promise<void> {
  const subcommand: Subcommand<Name> = await SUBCOMMANDS[invocation.command]();
  return subcommand(invocation, context);
}
