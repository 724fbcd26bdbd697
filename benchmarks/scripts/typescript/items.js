import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const packages = join(import.meta.dirname, '../../../packages');

/** The texts of pariter's own source files. */
export function createItems(length) {
  const paths = readdirSync(packages).flatMap((name) =>
    readdirSync(join(packages, name, 'src'), { recursive: true })
      .filter((file) => /(?<!\.d)\.ts$/.test(file))
      .map((file) => join(packages, name, 'src', file)),
  );
  return Array.from({ length }, (_, i) => readFileSync(paths[i % paths.length], 'utf8'));
}
