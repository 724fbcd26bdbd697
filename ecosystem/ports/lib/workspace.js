import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { write } from '../../lib/install.js';
import { record, runNode } from '../../lib/process.js';
import { createRandom } from '../inputs/random.js';
import { folder } from './install.js';
import { createVariant } from './variants.js';

const MAIN = "import call from './call.mjs';\nconsole.log(JSON.stringify(await call()));\n";

/**
 * A temporary folder in which the variants of one port run side by side:
 *
 *   node_modules                     a link to the installed packages
 *   project/                         the working directory: configuration, in/ and out/
 *   <variant>/node_modules/<tool>/   that variant's copy of the tool
 */
export class Workspace {
  #port;
  #root;
  #inputs;

  constructor(port, items, variants) {
    this.#port = port;
    this.#root = fs.mkdtempSync(join(tmpdir(), `pariter-port-${port.name}-`));
    this.project = join(this.#root, 'project');
    fs.symlinkSync(join(folder, 'node_modules'), join(this.#root, 'node_modules'), 'junction');

    const { extension } = port.input;
    this.#inputs = Array.from({ length: items }, (_, at) => `in/file-${at}.${extension}`);
    this.#writeInputs();
    for (const [path, content] of Object.entries(port.config ?? {}))
      write(join(this.project, path), content);

    for (const variant of variants) {
      createVariant(port, variant, join(this.#root, variant, 'node_modules'));
      if (port.call) write(this.callPath(variant), port.call);
      if (!port.cli) write(join(this.#root, variant, 'main.mjs'), MAIN);
    }
  }

  #writeInputs() {
    for (const [seed, path] of this.#inputs.entries())
      write(join(this.project, path), this.#port.input.generate(createRandom(seed)));
  }

  /** The module whose default export calls the tool once. */
  callPath(variant) {
    return join(this.#root, variant, 'call.mjs');
  }

  /** Node's arguments for one run of the tool. */
  argumentsFor(variant) {
    if (!this.#port.cli) return [join(this.#root, variant, 'main.mjs')];
    const [bin, ...args] = this.#port.cli(this.#inputs);
    return [join(this.#root, variant, 'node_modules', this.#port.package, bin), ...args];
  }

  /** A hash of the printed texts and of the written files. It leaves the project as new. */
  takeDigest(...printed) {
    const { normalize = (text) => text, rewritesInputs } = this.#port;
    const hash = createHash('sha256').update(JSON.stringify(printed.map(normalize)));
    const out = join(this.project, rewritesInputs ? 'in' : 'out');
    for (const name of fs.existsSync(out) ? fs.readdirSync(out).sort() : [])
      hash.update(name).update(fs.readFileSync(join(out, name)));
    fs.rmSync(out, { recursive: true, force: true });
    if (rewritesInputs) this.#writeInputs();
    return hash.digest('hex');
  }

  /** Runs the tool in a fresh process. */
  run(variant, { nodeOptions = [], env } = {}) {
    const args = [...nodeOptions, ...this.argumentsFor(variant)];
    const { ms, exit, stdout, stderr } = runNode(args, { cwd: this.project, env });
    // Otherwise a tool that crashed would agree with its port.
    if (variant === 'loop' && exit !== (this.#port.exitCode ?? 0))
      throw new Error(`The unpatched ${this.#port.name} ended with ${exit}:\n${stderr}${stdout}`);
    return { ms, exit, stdout, stderr, digest: `${exit} ${this.takeDigest(stdout, stderr)}` };
  }

  /** Runs a variant that uses pariter, and adds its reports and warnings to the outcome. */
  runRecorded(variant) {
    return record(this.project, (nodeOptions) => this.run(variant, { nodeOptions }));
  }

  remove() {
    fs.rmSync(this.#root, { recursive: true, force: true });
  }
}
