<script lang="ts">
  import FileAudio from '@lucide/svelte/icons/audio-lines';
  import Mic from '@lucide/svelte/icons/mic';
  import { commands } from '../commands/commands.svelte';
  import { shell } from '../state/shell.svelte';
  import RecentRow from './RecentRow.svelte';

  const RECENT_SHOWN = 6;
</script>

<div class="welcome">
  <div class="content">
    <div class="choices">
      <section class="card">
        <button class="record" aria-label="Record a new take" onclick={() => commands.run('record')}>
          <Mic size={38} strokeWidth={1.75} aria-hidden="true" />
        </button>
        <h2>
          Record {#if commands.keyLabel('record')}<kbd>{commands.keyLabel('record')}</kbd>{/if}
        </h2>
        <p class="muted">
          Takes are saved as you record, in<br /><bdi class="selectable">{shell.recordingsFolder}</bdi>
        </p>
      </section>
      <section class="card drop">
        <span class="symbol"><FileAudio size={38} strokeWidth={1.5} aria-hidden="true" /></span>
        <h2>Drop a WAV here</h2>
        <p class="muted">FLAC, MP3 and Ogg open too</p>
        <button class="button" title={commands.tip('open')} onclick={() => commands.run('open')}>Open a File…</button>
      </section>
    </div>
    {#if shell.recent.length > 0}
      <section>
        <h2 class="caption">Recent files</h2>
        <ul>
          {#each shell.recent.slice(0, RECENT_SHOWN) as file (file.key)}<li><RecentRow {file} /></li>{/each}
        </ul>
      </section>
    {/if}
  </div>
</div>

<style>
  .welcome {
    display: flex;
    flex: 1;
    padding: 24px;
    overflow-y: auto;
  }

  .content {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 28px;
    width: min(100%, 660px);
    margin: auto;
  }

  .choices {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(220px, 1fr));
    gap: 20px;
  }

  .card {
    display: flex;
    flex-direction: column;
    align-items: center;
    gap: 6px;
    padding: 32px 20px 28px;
    border: 1px solid var(--border);
    border-radius: 14px;
    background: var(--surface);
    text-align: center;
  }

  .card h2 {
    display: flex;
    align-items: center;
    gap: 8px;
    margin-top: 18px;
    font-size: 17px;
    font-weight: 600;
  }

  .drop {
    border: 1px dashed var(--border-strong);
    background: none;
  }

  .drop .button {
    margin-top: 6px;
  }

  .record,
  .symbol {
    display: grid;
    place-items: center;
    width: 96px;
    height: 96px;
    border-radius: 50%;
  }

  .record {
    background: var(--record);
    box-shadow: 0 0 0 8px var(--record-soft);
    color: var(--on-record);
    outline-offset: 9px;
    transition: box-shadow 0.15s;
  }

  .record:hover {
    box-shadow: 0 0 0 13px var(--record-soft);
  }

  .symbol {
    background: var(--accent-soft);
    color: var(--accent);
  }

  .caption {
    margin: 0 12px 6px;
  }
</style>
