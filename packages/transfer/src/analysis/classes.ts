import type { AnyNode, Class } from 'acorn';
import type { Edits } from './edits.js';
import { exposePrivates } from './privates.js';
import type { Tree } from './tree.js';
import type { ClassShape } from './types.js';

/**
 * Takes out of a class all that runs when it is defined. Run again on a worker, that code could give
 * other values than it gave here, so its results cross instead.
 */
export function detachClass(tree: Tree, root: Class, edits: Edits): ClassShape {
  const parent = root.superClass ? edits.fresh('parent') : undefined;
  if (root.superClass) edits.replace(root.superClass, ` ${parent}`);
  const setters = edits.fresh('setters');
  const keys: ClassShape['keys'][number][] = [];
  const privateStatics: string[] = [];

  for (const member of root.body.body) {
    if (member.type === 'StaticBlock') {
      edits.replace(member, ';');
    } else if (member.type === 'PropertyDefinition' && member.static) {
      const name = member.key.type === 'PrivateIdentifier' ? `#${member.key.name}` : undefined;
      const setter = `static{${setters}.push((value)=>{this.${name}=value})}`;
      edits.replace(member, name ? `;static ${name};${setter}` : ';');
      if (name) privateStatics.push(name);
    } else if (member.computed && !isConstantKey(member.key)) {
      const identifier = edits.fresh(`key${keys.length}$`);
      const text = tree.textOf(member);
      if (member.type === 'PropertyDefinition') {
        keys.push({ identifier, variable: tree.textOf(member.key) });
      } else {
        keys.push({ identifier, method: member.static ? text.slice(6).trimStart() : text });
      }
      edits.replace(member.key, identifier);
    }
  }
  return { parent, keys, setters, privateStatics, ...exposePrivates(tree, root, edits, setters) };
}

function isConstantKey(key: AnyNode): boolean {
  if (key.type !== 'MemberExpression') return key.type === 'Literal';
  return !key.computed && key.object.type === 'Identifier' && key.object.name === 'Symbol';
}
