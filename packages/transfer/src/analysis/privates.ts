// A rebuilt class keeps its real `#private` members. It also gets an accessor for each, and a way to
// be constructed without running its own code, so that instances can be taken apart and put together.
import type { AnyNode, Class } from 'acorn';
import { privateKey } from '../values/objects/privates.js';
import type { Edits } from './edits.js';
import { staticKey, type Tree } from './tree.js';
import type { ClassShape } from './types.js';
import { usageOfReceiver } from './variables.js';

const keyText = (name: string): string => `Symbol.for(${JSON.stringify(privateKey(name))})`;

type Privates = Pick<
  ClassShape,
  'hasPrivates' | 'privateFields' | 'privateMethods' | 'hasPlainConstructor'
>;

/** `hooks` is the identifier of the object whose `isBlank` turns the class's own code off. */
export function exposePrivates(tree: Tree, root: Class, edits: Edits, hooks: string): Privates {
  const members = root.body.body.filter((member) => member.type !== 'StaticBlock');
  const accessors = new Set<string>();
  const privateFields: string[] = [];
  const privateMethods = new Map<
    string,
    { usage: ReturnType<typeof usageOfReceiver>; isMethod: boolean }
  >();
  for (const member of members) {
    if (member.key.type !== 'PrivateIdentifier') continue;
    const [name, prefix] = [`#${member.key.name}`, member.static ? 'static ' : ''];
    accessors.add(
      `${prefix}get[${keyText(name)}](){return this.${name}}${prefix}set[${keyText(name)}](v){this.${name}=v}`,
    );
    if (member.static) continue;
    if (member.type === 'PropertyDefinition') privateFields.push(name);
    else
      privateMethods.set(name, {
        usage: usageOfReceiver(tree, member.value, privateMethods.get(name)?.usage),
        isMethod: member.kind === 'method',
      });
  }
  if (accessors.size > 0) edits.insert(root.body.end - 1, `;${[...accessors].join('')}`);

  const hasPrivates = privateFields.length + privateMethods.size > 0;
  const constructing = members.filter((member) =>
    member.type === 'MethodDefinition' ? member.kind === 'constructor' : !member.static,
  );
  for (const { type, value } of hasPrivates ? constructing : []) {
    if (type === 'MethodDefinition') {
      // An arrow function has the constructor's `this`, `super`, `new.target` and `arguments`.
      const blank = `if(${hooks}.isBlank){${root.superClass ? 'super();' : ''}return}`;
      edits.insert(value.start, `(){${blank}return(`);
      edits.insert(tree.text.lastIndexOf(')', value.body.start) + 1, '=>');
      edits.insert(value.end, ')(...arguments)}');
    } else if (
      value &&
      !/Function|Class|Literal$/.test(value.type.replace('TemplateLiteral', ''))
    ) {
      edits.insert(value.start, `${hooks}.isBlank?void 0:(`);
      edits.insert(value.end, ')');
    }
  }
  const isPlain = (node: AnyNode): boolean =>
    !/^(While|DoWhile|For)Statement$/.test(node.type) &&
    !(node.type === 'CallExpression' && /^this\.[#\w$]+$/.test(tree.textOf(node.callee)));
  const runs = constructing.filter(
    ({ type, value }) => type === 'MethodDefinition' || !/Function/.test(value?.type ?? ''),
  );
  const hasPlainConstructor = tree.nodes.every(
    (node) =>
      isPlain(node) || !runs.some(({ start, end }) => start <= node.start && node.end <= end),
  );
  return { hasPrivates, privateFields, privateMethods, hasPlainConstructor };
}

/** Has the text reach the private members of a class around it by their accessors. True if it has any. */
export function rewriteOuterPrivates(tree: Tree, edits: Edits): boolean {
  const outer = tree.nodes.filter(
    (node) => node.type === 'PrivateIdentifier' && edits.isLive(node) && !isDeclared(tree, node),
  );
  for (const node of outer) {
    const parent = tree.parentOf(node)!;
    const key = keyText(tree.textOf(node));
    if (parent.type !== 'MemberExpression') edits.rewrite(node, key);
    else if (parent.optional) edits.rewrite(node, `[${key}]`);
    else
      edits.rewrite({ start: tree.text.lastIndexOf('.', node.start), end: node.end }, `[${key}]`);
  }
  return outer.length > 0;
}

function isDeclared(tree: Tree, name: AnyNode): boolean {
  return [...tree.ancestry(name)].some(
    ([parent]) =>
      parent.type === 'ClassBody' &&
      parent.body.some(
        (member) => 'key' in member && staticKey(member.key, false) === tree.textOf(name),
      ),
  );
}
