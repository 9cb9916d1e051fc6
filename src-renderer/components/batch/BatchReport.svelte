<script lang="ts">
  import type { BatchReport } from '../../../src-main/api/calls/batch-calls';
  import { countLabel } from '../labels';

  const MOST_SHOWN = 1000;
  const MOST_NAMED = 3;

  const { report, outputFolder }: { report: BatchReport; outputFolder: string | null } = $props();

  const nameOf = (path: string): string => path.split(/[/\\]/).at(-1) || path;

  function subjectOf(inputs: readonly string[]): string {
    if (inputs.length > 1 && inputs.length === report.writtenCount) return 'Every file';
    const more = inputs.length - MOST_NAMED;
    return inputs.slice(0, MOST_NAMED).map(nameOf).join(', ') + (more > 0 ? ` and ${countLabel(more, 'other')}` : '');
  }

  const lists = $derived({
    Failed: report.failures.map(({ input, reason }) => ({ inputs: [input], text: reason })),
    Notes: report.notes,
  });
</script>

<div>
  <p class="summary">{report.summary}</p>
  {#if report.writtenCount > 0}<p class="muted selectable">In <bdi>{outputFolder}</bdi></p>{/if}
</div>
{#each Object.entries(lists).filter(([, rows]) => rows.length > 0) as [title, rows] (title)}
  <h3 class="caption">{title}</h3>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (It scrolls, so the keyboard must reach it.) -->
  <ul class="name-list selectable" tabindex="0" aria-label={title}>
    {#each rows.slice(0, MOST_SHOWN) as { inputs, text }, index (index)}
      <li title={inputs.slice(0, MOST_NAMED).join('\n')}>
        <bdi class:problem={title === 'Failed'}>{subjectOf(inputs)}</bdi>
        <p class="muted">{text}</p>
      </li>
    {/each}
    {#if rows.length > MOST_SHOWN}<li class="muted">and {rows.length - MOST_SHOWN} more</li>{/if}
  </ul>
{/each}

<style>
  .summary {
    margin-bottom: 4px;
    font-weight: 600;
  }

  .selectable {
    overflow-wrap: anywhere;
    user-select: text;
  }

  ul {
    height: auto;
    max-height: 180px;
    margin-top: -6px;
    line-height: inherit;
  }

  li {
    padding: 3px 0;
  }
</style>
