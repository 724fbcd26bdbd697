import type { Compiler, sources } from 'webpack';
import type { ExcludeFilter } from '../options.js';
import { probeInsertions, type ProbeOptions } from '../probes/insertions.js';

const NAME = 'pariter';
const FACTORY_PARAMETERS = ['module', 'exports', '__webpack_exports__', '__webpack_require__'];
/** webpack writes such a heading above each module that it joins to others, and we above the rest. */
const MODULE_HEADING = /^;?\/\/ (?:CONCATENATED MODULE: |MODULE: )?(\.\.?\/.*)$/gm;
const END_OF_MODULE = '\n// ./\n';

/** Adds probes to webpack's finished scripts, before they are minified. */
export function applyToWebpack(compiler: Compiler, excludes: ExcludeFilter): void {
  const { Compilation, javascript, sources } = compiler.webpack;

  function withProbes(source: sources.Source, options: ProbeOptions): sources.Source {
    const edited = new sources.ReplaceSource(source);
    for (const { at, text } of probeInsertions(source.source().toString(), options)) {
      edited.insert(at, text);
    }
    return edited;
  }

  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    // Node reads closures by itself.
    if (compiler.platform?.node && !compiler.platform.web) return;
    const hooks = javascript.JavascriptModulesPlugin.getCompilationHooks(compilation);
    // These devtools hide each module in a string, so its probes must go in before that.
    const hidesModules = JSON.stringify(compiler.options.devtool ?? '').includes('eval');

    hooks.renderModuleContent.tap({ name: NAME, stage: -1 }, (source, module) => {
      const path = module.nameForCondition() ?? '';
      if (hidesModules) {
        if (excludes(path)) return source;
        return withProbes(source, { wrapperVariables: FACTORY_PARAMETERS });
      }
      const heading = module.readableIdentifier(compilation.requestShortener);
      return new sources.ConcatSource(`\n// ${heading}\n`, source, END_OF_MODULE);
    });
    // Rendered chunks are cached by hash, also from builds without this plugin.
    hooks.chunkHash.tap(NAME, (_, hash) => void hash.update(NAME));

    const stage = Compilation.PROCESS_ASSETS_STAGE_OPTIMIZE_SIZE - 1;
    compilation.hooks.processAssets.tap({ name: NAME, stage }, () => {
      for (const { name, source, info } of compilation.getAssets()) {
        // Only scripts that webpack rendered have this flag, and not files that were copied.
        if (info.javascriptModule === undefined && !/\.hot-update\.m?js$/.test(name)) continue;
        const isExcluded = excludedParts(source.source().toString(), excludes);
        compilation.updateAsset(name, withProbes(source, { isExcluded }));
      }
    });
  });
}

function excludedParts(code: string, excludes: ExcludeFilter): (offset: number) => boolean {
  const parts = [...code.matchAll(MODULE_HEADING)].map(({ index, 1: path }) => ({
    start: index,
    excluded: excludes(path!),
  }));
  return (offset) => parts.findLast(({ start }) => start <= offset)?.excluded ?? false;
}
