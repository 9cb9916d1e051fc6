<!-- docs/guide.md, in a column of its own, so that its steps can be followed while it is open. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { onMount } from 'svelte';
  import html from '../../../docs/guide.md';
  import { commands } from '../../commands/commands.svelte';
  import { dialogs } from '../../state/dialogs.svelte';
  import IconButton from '../controls/IconButton.svelte';
  import PictureDialog from './PictureDialog.svelte';

  const id = $props.id();
  let text: HTMLElement;

  onMount(() => text.focus());

  /** Goes to the heading that a link names, or enlarges a picture. */
  function follow(event: MouseEvent): void {
    const target = event.target as Element;
    const link = target.closest('a');
    const picture = target.closest('button')?.querySelector('img');
    if (link) {
      event.preventDefault();
      const heading = text.querySelector<HTMLElement>(link.hash);
      heading?.focus({ preventScroll: true });
      text.scrollTop = heading?.offsetTop ?? 0;
    } else if (picture) {
      dialogs.show({ kind: 'picture', address: picture.src, description: picture.alt });
    }
  }
</script>

<aside aria-labelledby={id}>
  <div class="title row">
    <h2 {id}>Guide</h2>
    <IconButton
      icon={X}
      label="Close Guide"
      title={commands.tip('guide', 'Close')}
      onclick={() => commands.run('guide')}
    />
  </div>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_click_events_have_key_events, a11y_no_noninteractive_element_interactions (It scrolls, so the keyboard must reach it. Its clicks come from the links and buttons inside.) -->
  <article bind:this={text} tabindex="0" aria-labelledby={id} onclick={follow}>
    <!-- eslint-disable-next-line svelte/no-at-html-tags -- The HTML is made at build time, from the manual. -->
    {@html html}
  </article>
</aside>
{#each dialogs.open?.kind === 'picture' ? [dialogs.open] : [] as picture (picture)}
  <PictureDialog address={picture.address} description={picture.description} />
{/each}

<style>
  aside {
    display: flex;
    flex: none;
    flex-direction: column;
    width: clamp(220px, 26vw, 440px);
    max-width: 30%;
    border-left: 1px solid var(--border);
    background: var(--window);
  }

  .title {
    flex: none;
    justify-content: space-between;
    height: 42px;
    padding: 0 6px 0 16px;
    border-bottom: 1px solid var(--border);
  }

  h2 {
    font-size: 13px;
    font-weight: 600;
  }

  article {
    position: relative;
    padding: 14px 16px 24px;
    overflow-y: auto;
    line-height: 1.55;
    outline-width: 1px;
    outline-offset: -1px;
    overflow-wrap: break-word;
    user-select: text;
  }

  article :global {
    h3 {
      margin-top: 20px;
      padding-top: 16px;
      border-top: 1px solid var(--border);
      outline: none;
      font-size: 15px;
      font-weight: 600;
    }

    strong {
      font-weight: 600;
    }

    ul {
      display: grid;
      gap: 4px;
      margin: 10px 0;
    }

    a {
      color: var(--accent);
      font-weight: 500;
      text-underline-offset: 2px;
    }

    ol {
      padding-left: 20px;
      list-style: decimal;
    }

    ol > li {
      margin-top: 10px;
    }

    li::marker {
      color: var(--text-muted);
      font-weight: 600;
    }

    kbd {
      padding: 1px 4px;
      border-color: var(--border-strong);
      color: var(--text);
    }

    button {
      display: block;
      margin: 8px 0 14px;
      border-radius: var(--radius);
      cursor: zoom-in;
    }

    img {
      display: block;
      width: 100%;
      height: auto;
      border: 1px solid var(--border-strong);
      border-radius: inherit;
    }
  }
</style>
