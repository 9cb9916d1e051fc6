import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'vite';
import { kernels } from '../../scripts/build-kernels.js';
import { embeddedWasm } from '../../scripts/embedded-wasm.js';

const ROOT = resolve(import.meta.dirname, '../..');
const CACHE = join(ROOT, 'node_modules/.cache/riffle-engine');

function sourceKey(): string {
  const hash = createHash('sha256');
  const names = readdirSync(join(ROOT, 'src-main'), { recursive: true, encoding: 'utf8' });
  for (const name of [...names.sort(), '../package-lock.json']) {
    hash.update(`${name} ${statSync(join(ROOT, 'src-main', name)).mtimeMs}\n`);
  }
  return hash.digest('hex').slice(0, 16);
}

/** The worker and the workspace as Node can load them. One build serves every test file until the source changes. */
export async function engineBundle(): Promise<{ workerPath: string; workspacePath: string }> {
  const key = sourceKey();
  const folder = join(CACHE, key);
  if (!existsSync(folder)) {
    mkdirSync(CACHE, { recursive: true });
    for (const old of readdirSync(CACHE).filter((name) => !name.startsWith(key))) {
      rmSync(join(CACHE, old), { recursive: true, force: true });
    }
    const outDir = mkdtempSync(`${folder}-`);
    const libraries = ['core/code-page-libraries.cjs', 'wav/metadata/xml-libraries.cjs'];
    const input = ['worker.ts', 'workspace/workspace.ts', ...libraries].map((name) => join(ROOT, 'src-main', name));
    const output = { format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: '[name]-[hash].cjs' } as const;
    await build({
      configFile: false,
      root: ROOT,
      logLevel: 'error',
      plugins: [kernels(), embeddedWasm()],
      ssr: { noExternal: true },
      build: { ssr: true, target: 'node20', outDir, rolldownOptions: { input, output } },
    });
    try {
      renameSync(outDir, folder);
    } catch (error) {
      // Another test file may have got there first.
      if (!existsSync(folder)) throw error;
    }
  }
  return { workerPath: join(folder, 'worker.cjs'), workspacePath: join(folder, 'workspace.cjs') };
}
