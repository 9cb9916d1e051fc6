<!-- A button, and the small panel that it opens. Escape or a click elsewhere closes the panel. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    /** It must give these attributes to its button. */
    button: Snippet<[{ popovertarget: string; 'aria-expanded': boolean }]>;
    /** The first field takes the keyboard, and not the panel. */
    focusesField?: boolean;
    children: Snippet;
  }

  const WIDTH = 300;
  const MARGIN = 8;

  const { label, button, focusesField = false, children }: Props = $props();
  const id = $props.id();
  let isOpen = $state(false);
  let anchor: HTMLElement;
  let place = $state('');

  /** It opens below or above, whichever has more room, and clear of the bar that its button is in. */
  function toggle({ newState }: ToggleEvent): void {
    const { top, bottom, left, right } = anchor.getBoundingClientRect();
    const x = right - WIDTH >= MARGIN ? right - WIDTH : Math.max(MARGIN, Math.min(left, innerWidth - WIDTH - MARGIN));
    const [side, offset] = top < innerHeight / 2 ? ['top', bottom + 18] : ['bottom', innerHeight - top + MARGIN];
    place = `width: ${WIDTH}px; left: ${x}px; ${side}: ${offset}px; max-height: calc(100vh - ${offset + MARGIN}px)`;
    isOpen = newState === 'open';
  }

  function takeKeyboard(panel: HTMLElement): void {
    const field = focusesField ? panel.querySelector<HTMLInputElement>('input[type=text]') : null;
    (field ?? panel).focus();
    field?.select();
  }

  function closeOnEnter({ key, target, currentTarget }: KeyboardEvent & { currentTarget: HTMLElement }): void {
    if (key === 'Enter' && (target as Element).matches('input[aria-invalid=false]')) currentTarget.hidePopover();
  }
</script>

<div class="row" bind:this={anchor}>{@render button({ popovertarget: id, 'aria-expanded': isOpen })}</div>
<div
  {id}
  class="popover"
  popover="auto"
  role="dialog"
  aria-label={label}
  style={place}
  tabindex="-1"
  onbeforetoggle={toggle}
  ontoggle={({ currentTarget }) => isOpen && takeKeyboard(currentTarget)}
  onkeydown={closeOnEnter}
>
  {#if isOpen}<div class="stack">{@render children()}</div>{/if}
</div>

<style>
  .popover {
    --label-width: 70px;
    margin: 0;
    outline: none;
    color: inherit;
    font-size: 13px;
    inset: auto;
  }

  .popover :global(hr) {
    margin: 0 -14px;
    border: 0;
    border-top: 1px solid var(--pressed);
  }
</style>
