import type { VitePlugin } from 'unplugin';
import type { ExcludeFilter } from '../options.js';
import { addProbes } from '../probes/add-probes.js';
import { probeChunk } from './rollup.js';

/** Styles and data become modules too, but hold no function of the user's. */
const NOT_CODE = /\.(css|less|s[ac]ss|styl|json|html)($|\?(?!html-proxy.*\.js$))|[?&](raw|url)\b/;
const VITE_CLIENT = /\/vite\/dist\/client\//;

/** The hooks for Vite: whole chunks in a build, and one module at a time on the dev server. */
export function viteHooks(excludes: ExcludeFilter): Omit<VitePlugin, 'name'> {
  let serving = false;
  let forServer = false;

  const renderChunk: VitePlugin['renderChunk'] = function (code, chunk) {
    // Node reads closures by itself. Before Vite 6 there are no environments.
    const isServer = this.environment ? this.environment.config.consumer === 'server' : forServer;
    return isServer ? undefined : probeChunk(code, chunk, excludes);
  };

  return {
    enforce: 'post',
    // The application's own workers are built apart, with plugins of their own.
    config: () => ({
      worker: { plugins: () => [{ name: 'pariter', enforce: 'post', renderChunk }] },
    }),
    configResolved({ command, build }) {
      serving = command === 'serve';
      forServer = Boolean(build.ssr);
    },
    renderChunk,
    transform: {
      // Last of all, so that no variable is added to a function after its probe.
      order: 'post',
      handler(code, id, options) {
        if (!serving || options?.ssr || NOT_CODE.test(id) || VITE_CLIENT.test(id)) return undefined;
        return excludes(installedPath(id))
          ? undefined
          : addProbes(code, { isExcluded: excludedParts(id, code, excludes) });
      },
    },
  };
}

/** Pre-bundling turns the import `react-dom/client` into the file `deps/react-dom_client.js`. */
function installedPath(id: string): string {
  const name = /\/\.vite\/deps\/([^/]+)\.js/.exec(id)?.[1];
  return name ? `node_modules/${name.replaceAll('_', '/')}/` : id;
}

/** Pre-bundling puts what several files share in a chunk of any name, with a comment on each module. */
function excludedParts(id: string, code: string, excludes: ExcludeFilter): (at: number) => boolean {
  const comment = code.includes('//#region ')
    ? /^\/\/#region (.+)/gm
    : /^\/\/ (\S*node_modules\/\S+)$/gm;
  const modules = id.includes('/.vite/deps/') ? [...code.matchAll(comment)] : [];
  return (at) => {
    const path = modules.findLast(({ index }) => index <= at)?.[1];
    return path !== undefined && excludes(path);
  };
}
