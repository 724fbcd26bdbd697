import type { AnyNode, Expression, Function as FunctionSyntax, Pattern } from 'acorn';
import { builtInOf } from '../typed/built-ins.js';
import { constant, FALSE, TRUE, type Node } from '../typed/graph.js';
import { Unsupported } from '../unsupported.js';
import { arrayNameOf, type Captures } from './captures.js';
import type { Control } from './control.js';
import { Statements } from './statements.js';
import { nodeOf, truthOf } from './values.js';
import type { Captured, Scope, Value, Variable } from './values.js';
import { describe, isProbeTest } from './words.js';

/** Translates expressions into the typed form. Each call of a helper is written out in its place. */
export class Translator {
  readonly #calling = new Set<FunctionSyntax>();

  constructor(
    readonly control: Control,
    private readonly captures: Captures,
  ) {}

  call(callee: Value, args: readonly Value[]): Value {
    if (callee.op === 'function') return this.#inline(callee.syntax, callee.scope, args);
    if (callee.op !== 'captured')
      throw new Unsupported(callee.op === 'unusable' ? callee.what : 'a call of a number');
    const { operators } = this.control;
    const builtIn = builtInOf(callee.value);
    // Its first parameter is the operators.
    if (builtIn && args.length >= builtIn.build.length - 1) {
      const nodes = args.map(nodeOf);
      if (!builtIn.converts && !nodes[0]!.range) return FALSE;
      return builtIn.build(operators, ...nodes.map((node) => operators.toNumber(node)));
    }
    const syntax =
      typeof callee.value === 'function' && this.captures.reader.syntaxOf(callee.value);
    if (!syntax) throw new Unsupported(`a call of \`${callee.name}\``);
    return this.#inline(syntax, callee, args);
  }

  condition(syntax: Expression, scope: Scope): Node {
    return truthOf(this.control.operators, this.value(syntax, scope));
  }

  value(syntax: AnyNode, scope: Scope): Value {
    const { control } = this;
    switch (syntax.type) {
      case 'Literal':
        if (typeof syntax.value === 'number') return constant(syntax.value);
        if (typeof syntax.value === 'boolean') return syntax.value ? TRUE : FALSE;
        throw new Unsupported(`the literal ${syntax.raw}`);
      case 'Identifier': {
        const found = find(syntax.name, scope);
        const value =
          'op' in found
            ? this.captures.variable(found, syntax.name)
            : control.path.values.get(found);
        // Such a read throws, whether or not its value is used.
        if (!value) throw new Unsupported(`\`${syntax.name}\` before its declaration`);
        return value;
      }
      case 'UnaryExpression':
        return this.#unary(syntax.operator, syntax.argument, scope);
      case 'BinaryExpression':
        if (isProbeTest(syntax)) return syntax.operator.startsWith('=') ? FALSE : TRUE;
        return this.#binary(
          syntax.operator,
          this.value(syntax.left, scope),
          this.value(syntax.right, scope),
        );
      case 'LogicalExpression':
        return this.#logical(syntax.operator, this.value(syntax.left, scope), () =>
          this.value(syntax.right, scope),
        );
      case 'ConditionalExpression':
        return control.branch(
          this.condition(syntax.test, scope),
          () => this.value(syntax.consequent, scope),
          () => this.value(syntax.alternate, scope),
        );
      case 'SequenceExpression':
        return syntax.expressions.map((each) => this.value(each, scope)).at(-1)!;
      case 'AssignmentExpression':
        return this.#assignment(syntax.operator.slice(0, -1), syntax.left, syntax.right, scope);
      case 'UpdateExpression': {
        const before = this.#number(syntax.argument, scope);
        const after = this.#binary(syntax.operator[0]!, before, constant(1));
        this.assign(syntax.argument, after, scope);
        return syntax.prefix ? after : before;
      }
      case 'MemberExpression': {
        const object = this.value(syntax.object, scope);
        if (syntax.computed) return this.#element(object, this.value(syntax.property, scope));
        return this.#member(object, syntax.property);
      }
      case 'CallExpression':
        return this.call(
          this.value(syntax.callee, scope),
          syntax.arguments.map((arg) => this.value(arg, scope)),
        );
      case 'ArrowFunctionExpression':
        return { op: 'function', syntax, scope };
      default:
        throw new Unsupported(describe(syntax));
    }
  }

  /** Gives a variable, or each of a pattern's, its value. */
  assign(target: Pattern | Expression, value: Value, scope: Scope, isDeclaration = false): void {
    if (target.type === 'Identifier') {
      const variable = find(target.name, scope);
      if ('op' in variable || (variable.isConstant && !isDeclaration)) {
        throw new Unsupported(`an assignment to \`${target.name}\``);
      }
      if (!isDeclaration) this.value(target, scope);
      this.control.path.values.set(variable, value);
    } else if (target.type === 'ObjectPattern') {
      for (const part of target.properties) {
        if (part.type !== 'Property' || part.computed) throw new Unsupported(describe(part));
        this.assign(part.value, this.#member(value, part.key), scope, isDeclaration);
      }
    } else {
      throw new Unsupported(
        target.type === 'MemberExpression' ? 'a write to an array or an object' : describe(target),
      );
    }
  }

  #inline(syntax: FunctionSyntax, outer: Scope | Captured, args: readonly Value[]): Value {
    if (syntax.async || syntax.generator) throw new Unsupported('an async function or a generator');
    if (this.#calling.has(syntax)) throw new Unsupported('recursion');
    this.#calling.add(syntax);
    const result = new Statements(this).runFunction(syntax, outer, args);
    this.#calling.delete(syntax);
    return result;
  }

  #number(syntax: AnyNode, scope: Scope): Node {
    return this.control.operators.toNumber(nodeOf(this.value(syntax, scope)));
  }

  #unary(operator: string, argument: Expression, scope: Scope): Value {
    const { graph } = this.control;
    switch (operator) {
      case '!':
        return graph.not(this.condition(argument, scope));
      case '+':
        return this.#number(argument, scope);
      case '-':
        return graph.apply('neg', this.#number(argument, scope));
      case '~':
        return graph.apply('xor', this.#number(argument, scope), constant(-1));
      default:
        throw new Unsupported(`\`${operator}\``);
    }
  }

  #binary(operator: string, left: Value, right: Value): Node {
    const result = this.control.operators.binary(operator, nodeOf(left), nodeOf(right));
    if (!result) throw new Unsupported(`\`${operator}\``);
    return result;
  }

  #logical(operator: string, left: Value, right: () => Value): Value {
    // Neither a number nor a boolean is null.
    if (operator === '??') return nodeOf(left);
    const { control } = this;
    const truth = truthOf(control.operators, left);
    const isBoolean = left === truth;
    if (operator === '&&')
      return control.branch<Value>(truth, right, () => (isBoolean ? FALSE : left));
    return control.branch<Value>(truth, () => (isBoolean ? TRUE : left), right);
  }

  #assignment(operator: string, target: Pattern, source: Expression, scope: Scope): Value {
    const store = (value: Value): Value => (this.assign(target, value, scope), value);
    const right = (): Value => this.value(source, scope);
    if (operator === '') return store(right());
    const left = this.value(target, scope);
    if (/^(&&|\|\||\?\?)$/.test(operator))
      return this.#logical(operator, left, () => store(right()));
    return store(this.#binary(operator, left, right()));
  }

  #member(object: Value, key: AnyNode): Value {
    if (object.op === 'captured' && key.type === 'Identifier')
      return this.captures.member(object, key.name);
    throw new Unsupported(
      object.op === 'unusable' ? object.what : `the member \`${'name' in key ? key.name : ''}\``,
    );
  }

  #element(object: Value, index: Value): Node {
    const array = object.op === 'captured' && arrayNameOf(object.value);
    const at = nodeOf(index);
    if (!array || !at.range)
      throw new Unsupported(
        `a read by index of ${'name' in object ? `\`${object.name}\`` : 'what is no array'}`,
      );
    const length = nodeOf(this.captures.member(object, 'length'));
    return this.control.operators.element(array, this.captures.addressOf(object), length, at);
  }
}

/** A local variable, or else the function whose closure has the name. */
function find(name: string, scope: Scope | Captured): Variable | Captured {
  return 'op' in scope ? scope : (scope.variables.get(name) ?? find(name, scope.outer));
}
