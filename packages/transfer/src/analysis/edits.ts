import type { AnyNode } from 'acorn';
import type { Tree } from './tree.js';
import type { TextPart } from './types.js';

/** A rebuilt function's text as it was written, for when a worker captures that function in turn. */
export const withoutInsertions = (source: string): string =>
  source.replace(/\/\*<pariter\*\/.*?\/\*pariter>\*\//g, '');

/** Changes to a function's text. They keep every line where it is, for the sake of stack traces. */
export class Edits {
  private readonly edits: { start: number; end: number; part: TextPart }[] = [];
  private readonly removed: { start: number; end: number }[] = [];

  constructor(private readonly tree: Tree) {}

  /** An identifier that the text does not contain. */
  fresh(hint: string): string {
    let identifier = `$${hint}`;
    while (this.tree.text.includes(identifier)) identifier += '_';
    return identifier;
  }

  /** Puts `text` in place of a range, whose variables are then no longer needed. */
  replace({ start, end }: { start: number; end: number }, text: string): void {
    const lines = this.tree.text.slice(start, end).split('\n').length - 1;
    this.edits.push({ start, end, part: text + '\n'.repeat(lines) });
    this.removed.push({ start, end });
  }

  /** Puts `text` in place of a range that holds no variable. */
  rewrite({ start, end }: { start: number; end: number }, text: string): void {
    this.edits.push({ start, end, part: text });
  }

  /** Adds text, between marks by which {@link withoutInsertions} finds it. */
  insert(at: number, text: string): void {
    this.edits.push({ start: at, end: at, part: `/*<pariter*/${text}/*pariter>*/` });
  }

  mention({ start, end }: { start: number; end: number }, part: TextPart): void {
    this.edits.push({ start, end, part });
  }

  /** Leaves `node` as it is, but out of the analysis. */
  ignore(node: AnyNode): void {
    this.removed.push(node);
  }

  isLive(node: AnyNode): boolean {
    return !this.removed.some(({ start, end }) => node.start >= start && node.end <= end);
  }

  textParts(): TextPart[] {
    const { text, start, end } = this.tree;
    const textParts: TextPart[] = [];
    let at = start;
    for (const edit of this.edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
      textParts.push(text.slice(at, edit.start), edit.part);
      at = edit.end;
    }
    textParts.push(text.slice(at, end));
    return textParts;
  }
}
