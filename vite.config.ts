import { svelte } from '@sveltejs/vite-plugin-svelte';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { defineConfig, type EnvironmentOptions } from 'vite';
import { kernels } from './scripts/build-kernels.js';
import { embeddedWasm } from './scripts/embedded-wasm.js';
import { markdownPages } from './scripts/markdown-pages.js';
import { collectNotices } from './scripts/notices/collector.js';

const at = (path: string): string => resolve(import.meta.dirname, path);
const notices = collectNotices(['koffi']);

/** Node 20 is the oldest that runs these: it is in the fallback runtime, and the command line accepts it. */
function nodeBundle(outDir: string, input: Record<string, string>, format: 'cjs' | 'es' = 'cjs'): EnvironmentOptions {
  const extension = format === 'es' ? 'mjs' : 'cjs';
  return {
    consumer: 'server',
    resolve: { noExternal: true, external: ['electron'] },
    build: {
      target: 'node20',
      outDir: at(outDir),
      emptyOutDir: true,
      minify: false,
      rolldownOptions: {
        input,
        output: { format, entryFileNames: `[name].${extension}`, chunkFileNames: `[name]-[hash].${extension}` },
      },
    },
  };
}

export default defineConfig({
  root: at('src-renderer'),
  base: './',
  publicDir: false,
  plugins: [svelte({ configFile: false }), kernels(), embeddedWasm(), markdownPages(), notices.plugin()],
  worker: { format: 'es', plugins: () => [notices.plugin()] },
  build: { reportCompressedSize: false, rolldownOptions: { checks: { pluginTimings: false } } },
  builder: {
    // Otherwise this file is loaded again for each environment, and each gets notices of its own.
    sharedConfigBuild: true,
    async buildApp(builder) {
      for (const name of ['client', 'main', 'preload', 'package']) await builder.build(builder.environments[name]);
      writeFileSync(at('dist/THIRD-PARTY-NOTICES.txt'), notices.text());
    },
  },
  environments: {
    client: {
      // Nothing is inlined, because the content security policy allows no data: scripts or fonts.
      build: { target: 'chrome130', outDir: at('dist/renderer'), emptyOutDir: true, assetsInlineLimit: 0 },
    },
    main: nodeBundle('dist/main', {
      index: at('src-main/index.ts'),
      cli: at('src-main/cli/main.ts'),
      'cli-worker': at('src-main/cli/supervised.ts'),
      worker: at('src-main/worker.ts'),
      'native-input': at('src-main/native-input.ts'),
      'code-page-libraries': at('src-main/core/code-page-libraries.cjs'),
      'xml-libraries': at('src-main/wav/metadata/xml-libraries.cjs'),
    }),
    // A sandboxed preload cannot require other files, so it is bundled alone.
    preload: nodeBundle('dist/preload', { index: at('src-main/preload.ts') }),
    package: nodeBundle('dist/package', { index: at('src-main/package-entry.ts') }, 'es'),
  },
});
