import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { json } from 'node:stream/consumers';

export const ISOLATED = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};
export const csp = (policy) => ({ 'Content-Security-Policy': policy });
export const STRICT_CSP = csp("script-src 'self' blob:; worker-src 'self' blob:");

const TYPES = { '.js': 'text/javascript', '.html': 'text/html', '.css': 'text/css' };

/**
 * Serves `folder` on loopback with `headers` on every response. The address `page('a.js', options)` is an
 * empty page that loads that module, and `posted` is the first JSON that a page sends to /result.
 */
export async function serve(folder, headers = {}) {
  let onPost;
  const posted = new Promise((resolve) => (onPost = resolve));

  async function respond(request) {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    if (pathname === '/result') return (onPost(await json(request)), ['text/plain', '']);
    if (pathname !== '/') return [TYPES[extname(pathname)], await readFile(join(folder, pathname))];
    const script = `<script type="module" src="/${encodeURI(searchParams.get('script'))}"></script>`;
    return ['text/html', `<!doctype html><link rel="icon" href="data:,">${script}`];
  }

  const server = createServer((request, response) =>
    respond(request).then(
      ([type = 'text/plain', body]) =>
        response.writeHead(200, { ...headers, 'Content-Type': `${type}; charset=utf-8` }).end(body),
      () => response.writeHead(404).end(),
    ),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    posted,
    page(script, options = {}) {
      const query = new URLSearchParams({ script, options: JSON.stringify(options) });
      return `http://127.0.0.1:${server.address().port}/?${query}`;
    },
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
