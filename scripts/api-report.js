/** Checks docs/api/*.api.md against the public types, or with `--update` rewrites them. */
import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './build/bundle.js';
import { entries } from './build/entries.js';
import { emitDeclarations, emitted, extract } from './build/types.js';

const update = process.argv.includes('--update');
const reportFolder = join(root, 'docs/api');

emitDeclarations();
mkdirSync(reportFolder, { recursive: true });
for (const entry of entries) {
  const reportFileName = `${entry.name}.api.md`;
  const apiReport = {
    enabled: true,
    reportFileName,
    reportFolder,
    reportTempFolder: emitted,
    // A type that is reachable but not exported is part of the surface all the same.
    includeForgottenExports: true,
  };
  const { apiReportChanged, errorCount } = extract(entry, { apiReport }, { localBuild: update });
  if (errorCount > 0) process.exitCode = 1;
  if (apiReportChanged && !update) {
    const files = [reportFolder, emitted].map((folder) => join(folder, reportFileName));
    spawnSync('git', ['--no-pager', 'diff', '--no-index', ...files], { stdio: 'inherit' });
    console.error(`${reportFileName} is out of date. If the change is meant: pnpm api:update`);
    process.exitCode = 1;
  }
}
