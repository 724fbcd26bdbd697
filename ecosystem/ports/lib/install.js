import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { installPackages } from '../../lib/install.js';

export const folder = join(import.meta.dirname, '..');

export const install = () => installPackages(folder);

/** Every port in a folder, each named after its file. They load without an install. */
export const loadPorts = (subfolder) =>
  Promise.all(
    readdirSync(join(folder, subfolder)).map(async (file) => ({
      name: basename(file, '.js'),
      ...(await import(`../${subfolder}/${file}`)).default,
    })),
  );

export const ports = await loadPorts('tools');
