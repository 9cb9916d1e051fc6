<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { HTMLButtonAttributes } from 'svelte/elements';

  interface Props extends HTMLButtonAttributes {
    icon: LucideIcon;
    label: string;
    /** Given only for a button that is on or off. */
    pressed?: boolean;
    size?: 'small' | 'normal' | 'large';
    filled?: boolean;
  }

  const { icon: Icon, label, pressed, size = 'normal', filled = false, title, ...rest }: Props = $props();
  const ICON_SIZES = { small: 14, normal: 16, large: 17 };
</script>

<button type="button" class={size} aria-label={label} aria-pressed={pressed} title={title ?? label} {...rest}>
  <Icon size={ICON_SIZES[size]} fill={filled ? 'currentColor' : 'none'} aria-hidden="true" />
</button>

<style>
  button {
    display: inline-grid;
    flex: none;
    place-items: center;
    width: var(--control-height);
    height: var(--control-height);
    border-radius: var(--radius);
    outline-offset: -2px;
  }

  .small {
    width: 24px;
    height: 24px;
  }

  .large {
    width: 38px;
    height: 34px;
  }

  button:enabled {
    color: var(--icon-color, var(--text-muted));
  }

  button:hover:enabled {
    background: var(--hover);
    color: var(--icon-color, var(--text));
  }

  button:active:enabled {
    background: var(--pressed);
  }

  button[aria-pressed='true']:enabled {
    background: var(--accent-soft);
    color: var(--accent);
  }
</style>
