<script lang="ts">
  import iconUrl from '../../../assets/icon.svg';
  import { call } from '../../state/bridge';
  import { dialogs } from '../../state/dialogs.svelte';
  import { notices } from '../../state/notices.svelte';
  import { shell } from '../../state/shell.svelte';
  import Dialog from '../controls/Dialog.svelte';
</script>

<Dialog title="About Riffle" width={360} onclose={dialogs.close}>
  <div>
    <img src={iconUrl} alt="" width="104" height="104" />
    <p class="name selectable">Riffle {shell.facts.version}</p>
    <p>Record, trim and save WAV files.</p>
    <p class="muted selectable">MIT licence · Electron {shell.facts.electronVersion}</p>
    <button type="button" class="button" onclick={() => call('showLicences', {}).catch(notices.report)}>
      Third-Party Notices
    </button>
  </div>
</Dialog>

<style>
  div {
    display: grid;
    justify-items: center;
    gap: 4px;
    padding-bottom: 8px;
  }

  button {
    margin-top: 10px;
  }

  .name {
    font-size: 17px;
    font-weight: 600;
  }
</style>
