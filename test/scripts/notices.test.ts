import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { collectNotices } from '../../scripts/notices/collector.js';
import { temporaryFolder } from '../support/temporary';

/** The notices of a bundle that holds one module of one package. */
function noticesFor(manifest, { text = 'Its own terms.', file = 'index.js', code = '' } = {}) {
  const { name = 'thing' } = manifest;
  const folder = join(temporaryFolder(), 'node_modules', 'outer', 'node_modules', name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name, version: '1.2.3', ...manifest }));
  if (text) writeFileSync(join(folder, 'LICENSE.md'), text);
  const notices = collectNotices();
  const modules = { [join(folder, 'lib', file)]: { code }, '/riffle/src-main/index.ts': { code: '' } };
  notices.plugin().generateBundle({}, { 'index.cjs': { type: 'chunk', modules } });
  return notices.text();
}

test('a bundled package is listed with its version, licence, source and text', () => {
  const notices = noticesFor({ name: '@a/b', license: 'ISC', repository: { url: 'git+ssh://git@github.com/a/b.git' } });
  expect(notices).toContain('@a/b 1.2.3\n  ISC, in text 1\n  https://github.com/a/b\n');
  expect(notices).toMatch(/Text 1\n-+\n\nIts own terms\.\n$/);
});

test('a repository with no URL and an author with no name count as absent', () => {
  const manifest = { license: 'MIT', repository: { type: 'git' }, author: { email: 'a@example.org' } };
  const notices = noticesFor(manifest, { text: '' });
  expect(notices).toContain('Copyright (c) the authors of thing\n');
  expect(notices).toContain('https://www.npmjs.com/package/thing\n');
});

test.each(['GPL-2.0-only', 'GPL-3.0-or-later', 'AGPL-3.0', '(MIT AND GPL-2.0)', 'UNLICENSED', undefined])(
  'the licence %s stops the build',
  (license) => expect(() => noticesFor({ license })).toThrow(/^thing 1\.2\.3 has the licence .* cannot ship/),
);

test('a choice of licences passes when one of them is allowed', () => {
  expect(noticesFor({ license: '(GPL-2.0 OR MIT)' })).toContain('thing 1.2.3');
});

test('an unnamed licence passes only when its text is the MIT licence with nothing added', () => {
  const text = readFileSync('LICENSE', 'utf8');
  expect(noticesFor({}, { text })).toContain('MIT, in text 1');
  expect(() => noticesFor({}, { text: `${text}\nNot for sale.` })).toThrow('cannot ship');
});

test('a package with no licence file gets the MIT text if that is its licence, and otherwise stops the build', () => {
  const notices = noticesFor({ license: 'MIT', author: 'A. Person <a@example.org>' }, { text: '' });
  expect(notices).toContain('Copyright (c) A. Person\n');
  expect(notices).toContain('Permission is hereby granted');
  expect(() => noticesFor({ license: 'Apache-2.0' }, { text: '' })).toThrow('without the text of its licence');
});

test('version 3 of the LGPL comes with the GPL, as it asks', () => {
  expect(noticesFor({ license: 'LGPL-3.0-or-later' })).toContain('GNU GENERAL PUBLIC LICENSE');
});

test('WebAssembly stops the build until the libraries in it are listed', () => {
  for (const module of [{ file: 'codec.wasm?url&inline' }, { code: 'WebAssembly.instantiate(bytes)' }]) {
    expect(() => noticesFor({ license: 'MIT' }, module)).toThrow('thing brings WebAssembly');
    const notices = noticesFor({ name: 'wasm-media-encoders', license: 'MIT' }, module);
    expect(notices).toContain('LAME 3.100, inside wasm-media-encoders');
    expect(notices).toContain('GNU LIBRARY GENERAL PUBLIC LICENSE');
  }
});
