import { join } from 'node:path';
import { bundle } from './bundler.js';
import { createProject } from './project.js';
import { serve } from './server.js';

/**
 * Gives `withServer(headers, action)`, which serves the scripts of fixtures/pages. They are built
 * once for the test file: into plugin/, into plain/ without the plugin, and into classic/ as scripts
 * that are not modules.
 */
export function usePages(root) {
  const tests = join(root, 'packages/pariter/test');
  let project, built;
  afterAll(() => project?.remove());

  function build() {
    project = createProject(root, join(tests, 'browser/fixtures/pages'));
    project.add(join(tests, 'conformance'), 'conformance');
    return bundle(project, 'pages');
  }

  return async function withServer(headers, action) {
    await (built ??= build());
    const server = await serve(join(project.folder, 'out'), headers);
    try {
      return await action(server);
    } finally {
      server.close();
    }
  };
}
