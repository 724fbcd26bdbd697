import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { copyLibrary } from '../../lib/install.js';
import { folder } from './install.js';
import { Source } from './source.js';

function edit(path, change) {
  const source = new Source(path, readFileSync(path, 'utf8'));
  change(source);
  writeFileSync(path, source.toString());
}

function usePariter(port, path, modules, settings = '') {
  copyLibrary(join(modules, 'pariter'));
  const through = (adaptor) => (items, callback) =>
    `par(${items})${settings}.${adaptor}(${callback}).onReport(globalThis.reportRun ?? (() => {})).collect()`;
  edit(path, (source) => {
    port.edit(source, { map: through('map'), mapAsync: through('mapAsync') });
    source.import('par', 'pariter');
  });
}

function usePiscina(port, path) {
  const { data = 'undefined', revive, edit: editMore, worker } = port.piscina;
  const beside = (name) => join(dirname(path), name);
  cpSync(join(import.meta.dirname, 'pool.cjs'), beside('pool.cjs'));
  edit(path, (source) => {
    const workerFile = source.isModule ? 'piscina-worker.mjs' : 'piscina-worker.cjs';
    function map(items, callback) {
      const header = source.isModule
        ? "import { serve } from './pool.cjs';"
        : "const { serve } = require('./pool.cjs');";
      writeFileSync(beside(workerFile), `${header}\n${worker(callback)}\n`);
      const results = `mapInPool(${items}, ${data}, ${callback})`;
      return revive ? `${results}.then((results) => results.map(${revive}))` : results;
    }
    port.edit(source, { map, mapAsync: map });
    editMore?.(source);
    source.import('mapInPool', './pool.cjs');
  });
}

const PATCHES = {
  loop() {},
  pariter: usePariter,
  sequential: (port, path, modules) => usePariter(port, path, modules, '.numThreads(1)'),
  piscina: usePiscina,
};

/** Copies the installed tool, which stays pristine, into `modules`, and patches the copy. */
export function createVariant(port, variant, modules) {
  const copy = join(modules, port.package);
  cpSync(join(folder, 'node_modules', port.package), copy, { recursive: true });
  PATCHES[variant](port, join(copy, port.file), modules);
  if (variant === 'loop') return;
  for (const [file, change] of Object.entries(port.otherEdits ?? {}))
    edit(join(copy, file), change);
}
