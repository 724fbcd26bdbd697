import { createHash } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import remapping from '@jridgewell/remapping';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import type { BuildOptions, OutputFile, PluginBuild } from 'esbuild';
import type { ExcludeFilter } from '../options.js';
import { addProbes } from '../probes/add-probes.js';

const INLINE_MAP = /^\/[/*]# sourceMappingURL=data:application\/json;base64,([\w+/=]+).*\n?/m;

/**
 * esbuild has no hook between bundling and writing, so this takes the writing over. Source maps are
 * turned on if they are off, since only they tell which module a function came from.
 */
export function setUpEsbuild(
  { initialOptions, onEnd }: PluginBuild,
  excludes: ExcludeFilter,
): void {
  // Node reads closures by itself.
  if (initialOptions.platform === 'node') return;
  const { write = true, sourcemap } = initialOptions;
  const temporaryMaps: BuildOptions = { sourcemap: 'inline', sourcesContent: false };
  Object.assign(initialOptions, { write: false }, sourcemap ? {} : temporaryMaps);
  // The parser knows no decorators, and neither does any browser.
  initialOptions.supported = { ...initialOptions.supported, decorators: false };
  // File names are hashed before the probes go in, so the text must show which probes those will be.
  const mark = `// pariter ${createHash('sha256').update(excludes.description).digest('hex').slice(0, 8)}`;
  const { footer } = initialOptions;
  initialOptions.footer = { ...footer, js: [footer?.js, mark].filter(Boolean).join('\n') };

  onEnd(async ({ outputFiles = [], metafile }) => {
    for (const file of outputFiles) {
      const mapFile = outputFiles.find(({ path }) => path === `${file.path}.map`);
      if (isScript(file, initialOptions)) probeFile(file, mapFile, excludes);
      if (!sourcemap && INLINE_MAP.test(file.text))
        setText(file, file.text.replace(INLINE_MAP, ''));
    }
    for (const [path, output] of Object.entries(metafile?.outputs ?? {})) {
      const absolute = resolve(initialOptions.absWorkingDir ?? '', path);
      output.bytes = outputFiles.find((file) => file.path === absolute)?.contents.length ?? 0;
    }
    if (write) await Promise.all(outputFiles.map(save));
  });
}

function isScript({ path }: OutputFile, { outExtension }: BuildOptions): boolean {
  return (
    path === '<stdout>' || /\.[cm]?js$/.test(path) || path.endsWith(outExtension?.['.js'] ?? '.js')
  );
}

function probeFile(
  file: OutputFile,
  mapFile: OutputFile | undefined,
  excludes: ExcludeFilter,
): void {
  const inline = INLINE_MAP.exec(file.text)?.[1];
  const map = inline ? Buffer.from(inline, 'base64').toString() : mapFile?.text;
  // A script without a map was copied, not bundled.
  if (map === undefined) return;
  const code = file.text.replace(INLINE_MAP, '');
  const sourceAt = sourceFinder(code, map);
  const probed = addProbes(code, {
    isExcluded: (offset) => excludes(resolve(dirname(file.path), sourceAt(offset) ?? '')),
  });
  if (!probed) return;

  const newMap = remapping([probed.map, map], () => null).toString();
  const url = `data:application/json;base64,${Buffer.from(newMap).toString('base64')}`;
  setText(file, inline ? `${probed.code}//# sourceMappingURL=${url}\n` : probed.code);
  if (mapFile) setText(mapFile, newMap);
}

function sourceFinder(code: string, map: string): (offset: number) => string | null {
  const traced = new TraceMap(map);
  const lineEnds = [...code.matchAll(/\n/g)].map(({ index }) => index);
  let line = 0;
  // Offsets come nearly in order, so the line is never far from the last one.
  return (offset) => {
    while (offset > (lineEnds[line] ?? Infinity)) line++;
    while (offset <= (lineEnds[line - 1] ?? -1)) line--;
    const column = offset - (lineEnds[line - 1] ?? -1) - 1;
    return originalPositionFor(traced, { line: line + 1, column }).source;
  };
}

function setText(file: OutputFile, text: string): void {
  file.contents = new TextEncoder().encode(text);
}

async function save({ path, contents }: OutputFile): Promise<void> {
  if (path === '<stdout>') return void process.stdout.write(contents);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, contents);
}
