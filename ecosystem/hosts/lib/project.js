import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { copyLibrary, write } from '../../lib/install.js';
import { record, runNode } from '../../lib/process.js';
import { createRandom } from '../../ports/inputs/random.js';

export const folder = join(import.meta.dirname, '..');

const BUILD_TIMEOUT_MS = 300_000;

const readJson = (path) => JSON.parse(fs.readFileSync(path, 'utf8'));

const filesIn = (root) =>
  fs
    .readdirSync(root, { recursive: true })
    .filter((path) => fs.statSync(join(root, path)).isFile());

/** The installed folders of these packages and of all that they depend on. */
function foldersOf(names) {
  const { packages } = readJson(join(folder, 'npm-shrinkwrap.json'));
  const folders = new Set(names.map((name) => `node_modules/${name}`));
  for (const owner of folders) {
    // A package's folder includes the packages that are nested in it.
    const inside = Object.keys(packages).filter((path) => `${path}/`.startsWith(`${owner}/`));
    for (const { dependencies, optionalDependencies } of inside.map((path) => packages[path]))
      for (const name of Object.keys({ ...dependencies, ...optionalDependencies }))
        folders.add(`node_modules/${name}`);
  }
  return [...folders].filter((path) => fs.existsSync(join(folder, path)));
}

function linkOrCopy(from, to) {
  fs.mkdirSync(join(to, '..'), { recursive: true });
  try {
    fs.linkSync(from, to);
  } catch {
    // A hard link cannot cross file systems.
    fs.copyFileSync(from, to);
  }
}

/** A temporary folder in which one host is laid out, built and run. Paths are relative to it. */
export class Project {
  #isSequential;

  constructor(name, { isSequential }) {
    this.root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), `pariter-host-${name}-`)));
    this.#isSequential = isSequential;
  }

  write(path, content) {
    write(join(this.root, path), content);
  }

  /** Adds or replaces fields of a JSON file. */
  amend(path, fields) {
    this.write(path, { ...readJson(join(this.root, path)), ...fields });
  }

  /** Copies a folder of projects/. */
  copy(name, destination = '.') {
    const source = join(folder, 'projects', name);
    const settings = this.#isSequential ? '.numThreads(1)' : '';
    for (const path of filesIn(source)) {
      const text = fs.readFileSync(join(source, path), 'utf8');
      this.write(join(destination, path), text.replaceAll('.onReport(', `${settings}$&`));
    }
  }

  move(from, to) {
    fs.mkdirSync(join(this.root, to, '..'), { recursive: true });
    fs.renameSync(join(this.root, from), join(this.root, to));
  }

  remove(path = '.') {
    fs.rmSync(join(this.root, path), { recursive: true, force: true });
  }

  /**
   * Fills node_modules with pariter and these packages. They are real folders, since bundlers and
   * Node follow a symbolic link to a place outside the project.
   */
  install(...names) {
    copyLibrary(join(this.root, 'node_modules/pariter'));
    for (const owner of foldersOf(names))
      for (const path of filesIn(join(folder, owner)))
        linkOrCopy(join(folder, owner, path), join(this.root, owner, path));
  }

  /** Writes input.json, a list of `{ path, text }`. */
  writeInput({ extension, generate }, items) {
    const itemAt = (_, at) => ({
      path: `file-${at}.${extension}`,
      text: generate(createRandom(at)),
    });
    this.write('input.json', Array.from({ length: items }, itemAt));
  }

  /** Runs a package's command: the project's copy if it has one, and otherwise the suite's. */
  build(name, args, { cwd = '.', env } = {}) {
    const owner = [this.root, folder]
      .map((root) => join(root, 'node_modules', name))
      .find(fs.existsSync);
    const { bin } = readJson(join(owner, 'package.json'));
    const script = join(owner, typeof bin === 'string' ? bin : Object.values(bin)[0]);
    const options = { cwd: join(this.root, cwd), env, timeout: BUILD_TIMEOUT_MS };
    const { exit, stdout, stderr } = runNode([script, ...args], options);
    if (exit !== 0) throw new Error(`${name} ended with ${exit}:\n${stderr}${stdout}`);
  }

  #run(args, env) {
    const result = runNode(args, { cwd: this.root, env });
    return { ...result, digest: JSON.stringify([result.exit, result.stdout, result.stderr]) };
  }

  runLoop(args) {
    const result = this.#run(args, { PLAIN_LOOP: '1' });
    // Otherwise a program that crashed, or a server that logged a failure, would agree with itself.
    if (result.exit !== 0 || result.stderr !== '')
      throw new Error(`The plain loop ended with ${result.exit}:\n${result.stderr}`);
    return result;
  }

  runPipeline(args) {
    return record(this.root, (options) => this.#run([...options, ...args], { PLAIN_LOOP: '' }));
  }
}
