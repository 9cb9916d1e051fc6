<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import Info from '@lucide/svelte/icons/info';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import X from '@lucide/svelte/icons/x';
  import { notices } from '../state/notices.svelte';
  import IconButton from './controls/IconButton.svelte';

  const ICONS = { info: Info, warning: TriangleAlert, error: CircleAlert };
</script>

<section aria-label="Notices" aria-live="polite">
  {#each notices.list as { id, kind, text } (id)}
    {@const Icon = ICONS[kind]}
    <div class={kind} role={kind === 'info' ? undefined : 'alert'}>
      <span><Icon size={16} aria-hidden="true" /></span>
      <p class="selectable">{text}</p>
      <IconButton icon={X} size="small" label="Dismiss" onclick={() => notices.dismiss(id)} />
    </div>
  {/each}
</section>

<style>
  /* Notices keep to the main area while it has room, so that they do not cover a panel's buttons. */
  section {
    position: absolute;
    bottom: 0;
    left: max(160px, anchor(--main 50%));
    z-index: 10;
    display: flex;
    flex-direction: column;
    align-items: center;
    gap: 8px;
    width: max-content;
    max-width: clamp(320px, anchor-size(--main width), 680px);
    max-height: 70%;
    padding: 12px 20px;
    overflow-y: auto;
    transform: translateX(-50%);
    pointer-events: none;
  }

  div {
    display: flex;
    align-items: flex-start;
    gap: 10px;
    padding: 7px 7px 7px 12px;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius-large);
    background: var(--surface-raised);
    box-shadow: 0 2px 10px var(--backdrop);
    pointer-events: auto;
  }

  span {
    padding-top: 4px;
    color: var(--accent);
    line-height: 0;
  }

  .warning span {
    color: var(--warning);
  }

  .error span {
    color: var(--danger);
  }

  p {
    padding-top: 3px;
    white-space: pre-line;
  }
</style>
