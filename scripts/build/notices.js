import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundledFiles, root } from './bundle.js';

/** Packages that state their licence at the top of a source file, and in no file of its own. */
const headerIn = { esrecurse: 'esrecurse.js' };

function licenceText(name, folder) {
  const read = (file) => readFileSync(join(folder, file), 'utf8');
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (files.length > 0) return files.map(read).join('\n');
  if (name in headerIn) return /\/\*(.*?)\*\//s.exec(read(headerIn[name]))[1];
  throw new Error(`${name} is bundled but has no licence file. Say where it is in notices.js.`);
}

function notice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json')));
  return `## ${name} ${version} (${license})\n\n~~~text\n${licenceText(name, folder).trim()}\n~~~\n`;
}

/** Writes the licence of every package that has code in one of the bundles. */
export function writeNotices() {
  const folders = [...bundledFiles]
    .map((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0])
    .filter(Boolean);
  const notices = new Set([...new Set(folders)].map((folder) => notice(join(root, folder))));
  const heading = "# Third-party notices\n\npariter's bundles contain code from these packages.\n";
  const text = [heading, ...[...notices].sort()].join('\n');
  writeFileSync(join(root, 'dist/THIRD-PARTY-NOTICES.md'), text);
}
