import type {
  AnyNode,
  Expression,
  Function as FunctionSyntax,
  Pattern,
  SwitchStatement,
} from 'acorn';
import { FALSE, TRUE, type Node } from '../typed/graph.js';
import { Unsupported } from '../unsupported.js';
import type { Control, Target } from './control.js';
import { repeat } from './loops.js';
import {
  nodeOf,
  UNDEFINED,
  unusable,
  type Captured,
  type Scope,
  type Value,
  type Variable,
} from './values.js';
import { describe } from './words.js';

/** What statements need for the expressions in them. */
export interface Expressions {
  readonly control: Control;
  value(syntax: AnyNode, scope: Scope): Value;
  condition(syntax: Expression, scope: Scope): Node;
  assign(target: Pattern, value: Value, scope: Scope, isDeclaration: boolean): void;
}

/** By a jump's words, as in `break` or `continue outer`. */
type Targets = Readonly<Record<string, Target>>;

type LoopSyntax = Extract<
  AnyNode,
  { type: 'ForStatement' | 'WhileStatement' | 'DoWhileStatement' }
>;

/** Translates the statements of one call of a function. */
export class Statements {
  readonly #control: Control;
  readonly #result: Variable = { isConstant: false };

  constructor(private readonly expressions: Expressions) {
    this.#control = expressions.control;
  }

  runFunction(
    { id, params, body }: FunctionSyntax,
    outer: Scope | Captured,
    args: readonly Value[],
  ): Value {
    const { expressions } = this;
    const scope: Scope = { variables: new Map(), outer };
    if (id) this.#declare(id.name, unusable('recursion'), scope);
    for (const name of params.flatMap(namesIn)) scope.variables.set(name, { isConstant: false });
    params.forEach((param, index) => {
      let value = args[index];
      if (param.type !== 'AssignmentPattern')
        return expressions.assign(param, value ?? UNDEFINED, scope, true);
      value = value ? nodeOf(value) : expressions.value(param.right, scope);
      expressions.assign(param.left, value, scope, true);
    });
    if (body.type !== 'BlockStatement') return expressions.value(body, scope);

    const control = this.#control;
    const paramNames = params.flatMap(namesIn);
    for (const name of hoistedIn(body))
      if (!paramNames.includes(name)) this.#declare(name, UNDEFINED, scope, false);
    control.path.values.set(this.#result, UNDEFINED);
    control.call((end) =>
      this.#runAll(body.body, this.#enter(body.body, scope, true), { return: end }),
    );
    return control.path.values.get(this.#result) ?? UNDEFINED;
  }

  #declare(name: string, value: Value, scope: Scope, isConstant = true): void {
    const variable = { isConstant };
    scope.variables.set(name, variable);
    this.#control.path.values.set(variable, value);
  }

  /** The scope of a block with these statements. */
  #enter(statements: readonly AnyNode[], outer: Scope, isFunction = false): Scope {
    const scope: Scope = { variables: new Map(), outer };
    for (const syntax of statements) {
      if (syntax.type === 'VariableDeclaration' && syntax.kind !== 'var') {
        if (syntax.kind !== 'let' && syntax.kind !== 'const')
          throw new Unsupported(`\`${syntax.kind}\``);
        const names = syntax.declarations.flatMap(({ id }) => namesIn(id));
        for (const name of names)
          scope.variables.set(name, { isConstant: syntax.kind === 'const' });
      } else if (syntax.type === 'FunctionDeclaration' && isFunction) {
        this.#declare(syntax.id!.name, { op: 'function', syntax, scope }, scope);
      } else if (/^(Function|Class)Declaration$/.test(syntax.type)) {
        throw new Unsupported(`${describe(syntax)} in a block`);
      }
    }
    return scope;
  }

  #runAll(statements: readonly AnyNode[], scope: Scope, targets: Targets): void {
    for (const syntax of statements) if (!this.#control.isDead) this.#run(syntax, scope, targets);
  }

  #run(syntax: AnyNode, scope: Scope, targets: Targets, label?: string): void {
    const { expressions } = this;
    const control = this.#control;
    switch (syntax.type) {
      case 'EmptyStatement':
      case 'FunctionDeclaration':
        return;
      case 'BlockStatement':
        return this.#runAll(syntax.body, this.#enter(syntax.body, scope), targets);
      case 'ExpressionStatement':
        return void (syntax.directive ?? expressions.value(syntax.expression, scope));
      case 'VariableDeclaration':
        for (const { id, init } of syntax.declarations) {
          if (!init && syntax.kind === 'var') continue;
          expressions.assign(id, init ? expressions.value(init, scope) : UNDEFINED, scope, true);
        }
        return;
      case 'IfStatement':
        return control.branch(
          expressions.condition(syntax.test, scope),
          () => this.#run(syntax.consequent, scope, targets),
          () => void (syntax.alternate && this.#run(syntax.alternate, scope, targets)),
        );
      case 'ReturnStatement': {
        const value = syntax.argument ? expressions.value(syntax.argument, scope) : UNDEFINED;
        control.path.values.set(this.#result, value);
        return control.jump(targets['return']!);
      }
      case 'BreakStatement':
      case 'ContinueStatement': {
        const word = syntax.type === 'BreakStatement' ? 'break' : 'continue';
        const target = targets[syntax.label ? `${word} ${syntax.label.name}` : word];
        if (!target) throw new Unsupported('a loop with two labels');
        return control.jump(target);
      }
      case 'LabeledStatement': {
        const { name } = syntax.label;
        return control.block((end) =>
          this.#run(syntax.body, scope, { ...targets, [`break ${name}`]: end }, name),
        );
      }
      case 'ForStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
        return control.block((end) => this.#loop(syntax, scope, { ...targets, break: end }, label));
      case 'SwitchStatement':
        return control.block((end) => this.#switch(syntax, scope, { ...targets, break: end }));
      case 'ThrowStatement':
        // JavaScript runs the tile again, and throws at the right item.
        return this.#giveUp();
      default:
        throw new Unsupported(describe(syntax));
    }
  }

  #giveUp(): void {
    const control = this.#control;
    control.graph.bailIf(control.running);
    control.path = { ...control.path, lanes: FALSE };
  }

  /** The test is written out before the loop and at its end, so that each iteration is a whole one. */
  #loop(syntax: LoopSyntax, outer: Scope, targets: Targets, label: string | undefined): void {
    const { expressions } = this;
    const control = this.#control;
    const { init, update } = syntax.type === 'ForStatement' ? syntax : { init: null, update: null };
    const scope = this.#enter(init ? [init] : [], outer);
    const test = (): void => {
      const goesOn = syntax.test ? expressions.condition(syntax.test, scope) : TRUE;
      control.branch(
        goesOn,
        () => {},
        () => control.jump(targets['break']!),
      );
    };
    if (init?.type === 'VariableDeclaration') this.#run(init, scope, targets);
    else if (init) expressions.value(init, scope);
    if (syntax.type !== 'DoWhileStatement') test();
    if (control.isDead) return;
    repeat(control, () => {
      control.block((next) =>
        this.#run(syntax.body, scope, { ...targets, continue: next, [`continue ${label}`]: next }),
      );
      if (control.isDead) return;
      if (update) expressions.value(update, scope);
      test();
    });
  }

  /** Each case ends a block, inside which lie the tests and the cases before it. */
  #switch({ discriminant, cases }: SwitchStatement, outer: Scope, targets: Targets): void {
    const { expressions } = this;
    const control = this.#control;
    const subject = nodeOf(expressions.value(discriminant, outer));
    const scope = this.#enter(
      cases.flatMap(({ consequent }) => consequent),
      outer,
    );
    const starts: Target[] = [];
    const dispatch = (): void => {
      cases.forEach(({ test }, index) => {
        if (!test || control.isDead) return;
        const matches = control.operators.binary(
          '===',
          subject,
          nodeOf(expressions.value(test, scope)),
        )!;
        control.branch(
          matches,
          () => control.jump(starts[index]!),
          () => {},
        );
      });
      control.jump(starts[cases.findIndex(({ test }) => !test)] ?? targets['break']!);
    };
    const runThrough = (index: number): void => {
      if (index < 0) return dispatch();
      control.block((start) => ((starts[index] = start), runThrough(index - 1)));
      this.#runAll(cases[index]!.consequent, scope, targets);
    };
    runThrough(cases.length - 1);
  }
}

function namesIn(pattern: AnyNode): string[] {
  if (pattern.type === 'Identifier') return [pattern.name];
  if (pattern.type === 'AssignmentPattern') return namesIn(pattern.left);
  if (pattern.type === 'Property') return namesIn(pattern.value);
  if (pattern.type === 'ObjectPattern') return pattern.properties.flatMap(namesIn);
  throw new Unsupported(describe(pattern));
}

/** The names that `var` declares anywhere in a function's body. */
function hoistedIn(syntax: AnyNode): string[] {
  if (syntax.type === 'VariableDeclaration') {
    return syntax.kind === 'var' ? syntax.declarations.flatMap(({ id }) => namesIn(id)) : [];
  }
  if (!/Statement$|^SwitchCase$/.test(syntax.type)) return [];
  const children = (Object.values(syntax) as unknown[]).flat();
  return children.flatMap((child) =>
    typeof (child as AnyNode | null)?.type === 'string' ? hoistedIn(child as AnyNode) : [],
  );
}
