<!-- A list box that draws only the rows in sight, so that its length does not matter. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { clamp } from '../../waveform/viewport';

  interface Props {
    label: string;
    count: number;
    /** -1 for none. */
    chosen: number;
    onchoose: (index: number) => void;
    /** Enter, or a double click. */
    onopen?: () => void;
    ondelete?: () => void;
    onmenu?: () => void;
    /** Tells of the rows that are drawn. */
    onscrolled?: (first: number, count: number) => void;
    row: Snippet<[index: number]>;
  }

  const ROW_HEIGHT = 28;
  const SPARE_ROWS = 8;

  const { label, count, chosen, onchoose, onopen, ondelete, onmenu, onscrolled, row }: Props = $props();
  const id = $props.id();

  let list: HTMLElement;
  let height = $state(0);
  let scrollTop = $state(0);
  const pageRows = $derived(Math.ceil(height / ROW_HEIGHT));
  const first = $derived(clamp(Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS, 0, count - 1));
  const drawn = $derived(
    Array.from({ length: Math.min(count - first, pageRows + 2 * SPARE_ROWS) }, (_, at) => first + at),
  );

  $effect(() => onscrolled?.(first, drawn.length));
  $effect(() => {
    if (chosen < 0 || height === 0) return;
    list.scrollTop = clamp(list.scrollTop, (chosen + 1) * ROW_HEIGHT - height, chosen * ROW_HEIGHT);
  });

  function press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey || event.shiftKey) return;
    const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -pageRows, PageDown: pageRows, Home: -count, End: count }[
      event.key
    ];
    const act = { Enter: onopen, Delete: ondelete, Backspace: ondelete }[event.key];
    if (step === undefined && !act) return;
    event.preventDefault();
    if (step !== undefined) onchoose(clamp(chosen + step, 0, count - 1));
    else if (chosen >= 0) act?.();
  }

  function point(event: PointerEvent): void {
    const index = (event.target as Element).closest('[role=option]')?.getAttribute('aria-posinset');
    if (index) onchoose(Number(index) - 1);
  }
</script>

<div
  bind:this={list}
  bind:clientHeight={height}
  class="list"
  role="listbox"
  tabindex="0"
  aria-label={label}
  aria-activedescendant={drawn.includes(chosen) ? `${id}-${chosen}` : undefined}
  onscroll={() => (scrollTop = list.scrollTop)}
  onkeydown={press}
  onpointerdown={point}
  ondblclick={onopen}
  oncontextmenu={onmenu}
>
  <div style:height="{count * ROW_HEIGHT}px" style:padding-top="{first * ROW_HEIGHT}px">
    {#each drawn as index (index)}
      <div
        id="{id}-{index}"
        class="row"
        role="option"
        aria-selected={index === chosen}
        aria-posinset={index + 1}
        aria-setsize={count}
        style:height="{ROW_HEIGHT}px"
      >
        {@render row(index)}
      </div>
    {/each}
  </div>
</div>

<style>
  .list {
    flex: 1 1 0;
    min-height: 56px;
    overflow-y: auto;
    overflow-anchor: none;
    outline-offset: -2px;
  }

  .row {
    padding: 0 12px;
  }

  .row:hover {
    background: var(--hover);
  }

  .row[aria-selected='true'] {
    background: var(--accent-soft);
  }
</style>
