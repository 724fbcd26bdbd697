import { parse } from 'acorn';
import { full } from 'acorn-walk';
import MagicString from 'magic-string';

/** A file of an installed tool, to be edited by its syntax. A search that finds nothing throws. */
export class Source {
  #path;
  #original;
  #edited;
  #program;

  constructor(path, text) {
    this.#path = path;
    this.#original = text;
    this.#edited = new MagicString(text);
    this.isModule = /^import[ {]/m.test(text);
    const sourceType = this.isModule ? 'module' : 'script';
    this.#program = parse(text, {
      ecmaVersion: 'latest',
      sourceType,
      allowReturnOutsideFunction: true,
    });
  }

  #all(within, description, test) {
    const found = [];
    full(within, (node) => test(node) && found.push(node));
    if (found.length === 0) throw new Error(`${this.#path} has no ${description}.`);
    return found.sort((a, b) => a.start - b.start || b.end - a.end);
  }

  #first(within, description, test) {
    return this.#all(within, description, test)[0];
  }

  /** The function declaration or method of this name. */
  function(name) {
    return this.#first(
      this.#program,
      `function ${name}`,
      ({ type, id, key }) =>
        ['FunctionDeclaration', 'MethodDefinition'].includes(type) && (id ?? key).name === name,
    );
  }

  /** The first node of this type whose original text starts with `anchor`, outermost first. */
  find(type, anchor, within) {
    return this.all(type, anchor, within)[0];
  }

  /** Every such node, in source order. */
  all(type, anchor, within = this.#program) {
    return this.#all(
      within,
      `${type} that starts with "${anchor}"`,
      (node) => node.type === type && this.#original.startsWith(anchor, node.start),
    );
  }

  /** The first statement that declares this variable. */
  declaration(name, within = this.#program) {
    return this.#first(within, `variable ${name}`, ({ declarations }) =>
      declarations?.some(({ id }) => id.name === name),
    );
  }

  /** The text from one node to another, with the edits so far. */
  text(first, last = first) {
    return this.#edited.slice(first.start, last.end);
  }

  replace(node, text) {
    this.#edited.overwrite(node.start, node.end, text);
  }

  prefix(node, text) {
    this.#edited.prependRight(node.start, text);
  }

  suffix(node, text) {
    this.#edited.appendLeft(node.end, text);
  }

  /** Imports names in the file's own module system, after its directives. */
  import(names, from) {
    this.#edited.appendLeft(
      this.#program.body.find(({ directive }) => !directive).start,
      this.isModule
        ? `import { ${names} } from '${from}';\n`
        : `const { ${names} } = require('${from}');\n`,
    );
  }

  export(names) {
    this.#edited.append(
      this.isModule ? `\nexport { ${names} };\n` : `\nObject.assign(exports, { ${names} });\n`,
    );
  }

  toString() {
    return this.#edited.toString();
  }
}
