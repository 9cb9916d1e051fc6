<script lang="ts">
  import type { HTMLInputAttributes } from 'svelte/elements';
  import { parseLength, parsePosition } from '../../src-main/api/time/time-display';
  import type { Tab } from '../state/tab.svelte';

  interface Props extends HTMLInputAttributes {
    tab: Tab;
    frames: number;
    /** It is a length, and not a position. */
    isLength?: boolean;
    /** Returns the reason when it cannot take the value. */
    oncommit: (frames: number) => string | void;
    /** Enter or Escape has ended the typing. */
    ondone?: () => void;
  }

  const { tab, frames, isLength = false, oncommit, ondone, ...rest }: Props = $props();
  const id = $props.id();

  /** Only typing makes a draft, so passing through the field never rounds a position to the millisecond. */
  let draft = $state<string | null>(null);
  let problem = $state('');

  $effect(() => {
    void frames;
    discard();
  });

  function discard(): void {
    draft = null;
    problem = '';
  }

  function commit(): void {
    if (draft === null) return;
    const parsed = isLength ? parseLength(draft, tab.display) : parsePosition(draft, tab.display, frames);
    problem = 'problem' in parsed ? parsed.problem : (oncommit(parsed.frames) ?? '');
    if (!problem) draft = null;
  }

  function press(event: KeyboardEvent): void {
    if (event.key === 'Enter') commit();
    else if (event.key === 'Escape') discard();
    else return;
    event.preventDefault();
    if (!problem) ondone?.();
  }
</script>

<span>
  <input
    type="text"
    class="numeric"
    value={draft ?? (isLength ? tab.duration(frames) : tab.time(frames))}
    aria-invalid={problem !== ''}
    aria-describedby={problem ? id : undefined}
    oninput={(event) => (draft = event.currentTarget.value)}
    onfocus={(event) => event.currentTarget.select()}
    onblur={() => queueMicrotask(commit)}
    onkeydown={press}
    {...rest}
  />
  {#if problem}<span {id} class="popover problem" role="alert">{problem}</span>{/if}
</span>

<style>
  span {
    position: relative;
    display: inline-flex;
    min-width: 0;
  }

  input {
    width: var(--time-width, 104px);
    padding: 0 6px;
    text-align: right;
  }

  .popover {
    position: absolute;
    inset: auto var(--problem-right, auto) calc(100% + 6px) var(--problem-left, 0);
    width: max-content;
    max-width: 230px;
    padding: 6px 10px;
    font-size: 12px;
    pointer-events: none;
  }
</style>
