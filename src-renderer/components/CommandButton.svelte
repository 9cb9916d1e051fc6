<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { CommandId } from '../../src-main/api/commands';
  import { commands } from '../commands/commands.svelte';
  import IconButton from './controls/IconButton.svelte';

  interface Props {
    command: CommandId;
    icon: LucideIcon;
    size?: 'small' | 'normal' | 'large';
  }

  const { command, icon, size }: Props = $props();
  const row = $derived(commands.get(command));
</script>

<IconButton
  {icon}
  {size}
  label={row.label.replace('…', '')}
  title={commands.tip(command)}
  pressed={row.toggle ? commands.checked.includes(command) : undefined}
  disabled={!commands.isAvailable(command)}
  onclick={() => commands.run(command)}
/>
