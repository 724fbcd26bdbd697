import type { Block } from './format.js';
import { WORTH_MOVING } from './numbers.js';

/** A buffer, or a view and the bytes that it covers. */
export interface Span {
  readonly type: string;
  readonly buffer: ArrayBufferLike;
  readonly start: number;
  readonly end: number;
  /** In elements, or -1 for the buffer itself. */
  readonly length: number;
}

/** Where a span's bytes went. */
export interface Placement {
  readonly block: number;
  readonly offset: number;
}

/** Throws if `value` is detached or resizable, or only borrows the prototype of `type`. */
export function spanOf(value: object, type: string): Span {
  const isView = ArrayBuffer.isView(value);
  const buffer = isView ? value.buffer : (value as ArrayBufferLike);
  // Only making a view tells an empty buffer from a detached one.
  if (buffer.byteLength === 0) new Uint8Array(buffer);
  if (!isView) {
    if ((buffer as { resizable?: boolean }).resizable) {
      throw new TypeError('it is resizable. Send a slice() of it.');
    }
    return { type, buffer, start: 0, end: buffer.byteLength, length: -1 };
  }
  const { byteOffset: start, byteLength } = value;
  const length = type === 'DataView' ? byteLength : (value as Uint8Array).length;
  return { type, buffer, start, end: start + byteLength, length };
}

export function isShared(buffer: ArrayBufferLike): boolean {
  return buffer[Symbol.toStringTag] === 'SharedArrayBuffer';
}

/** The memory of one packet. Only covered bytes are copied, and views that overlap still do. */
export class Memory {
  readonly blocks: Block[] = [];
  /** Small blocks share one buffer, since posting costs far more per buffer than per byte. */
  slab: ArrayBuffer | undefined;
  private readonly placements = new Map<Span, Placement>();
  private readonly slabParts: [bytes: Uint8Array, at: number][] = [];
  private slabLength = 0;

  constructor(
    spans: readonly Span[],
    movable: ReadonlySet<ArrayBufferLike> | undefined,
    private readonly transfer: ArrayBuffer[],
  ) {
    const byBuffer = new Map<ArrayBufferLike, Span[]>();
    for (const span of spans) {
      if (!byBuffer.get(span.buffer)?.push(span)) byBuffer.set(span.buffer, [span]);
    }
    for (const [buffer, group] of byBuffer) {
      if (isShared(buffer)) {
        this.place(group, buffer, 0);
      } else if (movable?.has(buffer)) {
        transfer.push(buffer as ArrayBuffer);
        this.place(group, buffer, 0);
      } else {
        for (const [cluster, end] of overlapping(group)) this.copy(cluster, end);
      }
    }
    if (this.slabParts.length === 0) return;
    const slab = new Uint8Array(this.slabLength);
    for (const [bytes, at] of this.slabParts) slab.set(bytes, at);
    this.slab = slab.buffer;
    if (slab.length >= WORTH_MOVING) transfer.push(slab.buffer);
  }

  placementOf(span: Span): Placement {
    return this.placements.get(span)!;
  }

  private copy(cluster: Span[], end: number): void {
    const { buffer, start } = cluster[0]!;
    const bytes = new Uint8Array(buffer, start, end - start);
    // Views of different element sizes must all stay aligned.
    const padding = cluster.length > 1 ? start % 8 : 0;
    const size = padding + bytes.length;
    if (size < WORTH_MOVING) {
      this.slabParts.push([bytes, this.slabLength + padding]);
      this.place(cluster, [this.slabLength, (this.slabLength += size)], start - padding);
    } else {
      const copy = new Uint8Array(size);
      copy.set(bytes, padding);
      this.transfer.push(copy.buffer);
      this.place(cluster, copy.buffer, start - padding);
    }
  }

  private place(spans: Span[], memory: Block, origin: number): void {
    const block = this.blocks.push(memory) - 1;
    for (const span of spans) this.placements.set(span, { block, offset: span.start - origin });
  }
}

/** Groups the spans of one buffer that share bytes, and gives each group's end. */
function overlapping(spans: Span[]): [Span[], number][] {
  const clusters: [Span[], number][] = [];
  for (const span of spans.sort((a, b) => a.start - b.start || b.end - a.end)) {
    const last = clusters.at(-1);
    if (last && (span.start < last[1] || span.end <= last[1])) {
      last[0].push(span);
      last[1] = Math.max(last[1], span.end);
    } else clusters.push([[span], span.end]);
  }
  return clusters;
}

export function openBlocks(blocks: Block[], slab: ArrayBuffer | undefined): ArrayBufferLike[] {
  // Copying through a view makes the buffer in this realm, whichever one the slab arrived in.
  const bytes = slab && new Uint8Array(slab);
  return blocks.map((block) =>
    Array.isArray(block) ? bytes!.slice(block[0], block[1]).buffer : (block as ArrayBufferLike),
  );
}

type View = (new (buffer: ArrayBufferLike, offset: number, length: number) => object) & {
  from(buffer: ArrayBufferLike, offset: number, length: number): object;
};

export function viewOf(
  type: string,
  buffer: ArrayBufferLike,
  offset: number,
  length: number,
): object {
  if (length < 0) return buffer;
  const View = (globalThis as unknown as Record<string, View>)[type]!;
  return type === 'Buffer' ? View.from(buffer, offset, length) : new View(buffer, offset, length);
}
