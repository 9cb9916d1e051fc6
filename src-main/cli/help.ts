import type { Option } from './option-kinds';
import { COMMANDS, type CommandName } from './syntax';

const OPTION_WIDTH = 22;

function commandHelp(command: CommandName): string {
  const { operands, summary, options } = COMMANDS[command];
  const lines = Object.entries<Option<unknown>>(options).map(
    ([name, { placeholder = '', help }]) => `    ${`--${name} ${placeholder}`.padEnd(OPTION_WIDTH)}${help}`,
  );
  return [`riffle ${[command, ...operands].join(' ')} [OPTIONS]`, `  ${summary}`, ...lines].join('\n');
}

export function helpText(command?: CommandName): string {
  if (command) return `Usage: ${commandHelp(command)}`;
  return [
    'Riffle records, trims and saves WAV files. It also opens FLAC, MP3 and most other audio formats.',
    'Usage:',
    'riffle [FILE...]\n  Open the window.',
    ...(Object.keys(COMMANDS) as CommandName[]).map(commandHelp),
    'riffle --help\nriffle --version',
    'Exit status: 0 done, 1 a file problem, 2 wrong usage, 3 fails its check.',
  ].join('\n\n');
}
