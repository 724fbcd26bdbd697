import { isSharedMemory } from '../../reflect.js';
import { packNumbers, WORTH_MOVING } from '../columns/numbers.js';
import type { Binary } from '../format.js';

/** A buffer, or a view and the bytes that it covers. */
export interface ByteSpan {
  readonly type: string;
  readonly buffer: ArrayBufferLike;
  readonly start: number;
  readonly end: number;
  /** In elements, or -1 for the buffer itself. */
  readonly length: number;
  /** Where its bytes went, once they have been placed. */
  block: number;
  offset: number;
}

/** Throws if `value` is detached or resizable, or only borrows the prototype of `type`. */
export function spanOf(value: object, type: string): ByteSpan {
  const isView = ArrayBuffer.isView(value);
  const buffer = isView ? value.buffer : (value as ArrayBufferLike);
  // Only making a view tells an empty buffer from a detached one.
  if (buffer.byteLength === 0) new Uint8Array(buffer);
  if (!isView) {
    if ((buffer as { resizable?: boolean }).resizable) {
      throw new TypeError('it is resizable. Send a slice() of it.');
    }
    return { type, buffer, start: 0, end: buffer.byteLength, length: -1, block: 0, offset: 0 };
  }
  const { byteOffset: start, byteLength } = value;
  const length = type === 'DataView' ? byteLength : (value as Uint8Array).length;
  return { type, buffer, start, end: start + byteLength, length, block: 0, offset: 0 };
}

/** The memory of one packet. Only covered bytes are copied, and views that overlap still do. */
export class Memory {
  private readonly buffers: ArrayBufferLike[] = [];
  private readonly blocks: number[] = [];
  /** Small blocks share one buffer, since posting costs far more per buffer than per byte. */
  private readonly slabParts: [bytes: Uint8Array, at: number][] = [];
  private slabLength = 0;

  constructor(
    private readonly spans: readonly ByteSpan[],
    private readonly movable: ReadonlySet<ArrayBufferLike> | undefined,
    private readonly transfer: ArrayBuffer[],
  ) {}

  pack(): Binary {
    const { spans, transfer } = this;
    const byBuffer = new Map<ArrayBufferLike, ByteSpan[]>();
    for (const span of spans) {
      if (!byBuffer.get(span.buffer)?.push(span)) byBuffer.set(span.buffer, [span]);
    }
    for (const [buffer, group] of byBuffer) {
      if (isSharedMemory(buffer)) this.placeWhole(group, buffer, 0);
      else if (this.movable?.has(buffer)) this.placeWhole(group, buffer, 0);
      else for (const [cluster, end] of overlapping(group)) this.copy(cluster, end);
    }
    const types: string[] = [];
    const objects: number[] = [];
    for (const { type, block, offset, length } of spans) {
      if (!types.includes(type)) types.push(type);
      objects.push(types.indexOf(type), block, offset, length);
    }
    return {
      buffers: this.buffers,
      slab: this.slab(),
      blocks: packNumbers(this.blocks, transfer),
      types,
      objects: packNumbers(objects, transfer),
    };
  }

  private slab(): ArrayBuffer | undefined {
    if (this.slabParts.length === 0) return undefined;
    const slab = new Uint8Array(this.slabLength);
    for (const [bytes, at] of this.slabParts) slab.set(bytes, at);
    if (slab.length >= WORTH_MOVING) this.transfer.push(slab.buffer);
    return slab.buffer;
  }

  private copy(cluster: ByteSpan[], end: number): void {
    const { buffer, start } = cluster[0]!;
    const bytes = new Uint8Array(buffer, start, end - start);
    // Views of different element sizes must all stay aligned.
    const padding = cluster.length > 1 ? start % 8 : 0;
    const size = padding + bytes.length;
    if (size < WORTH_MOVING) {
      this.slabParts.push([bytes, this.slabLength + padding]);
      this.place(cluster, start - padding, this.slabLength, (this.slabLength += size));
    } else {
      const copy = new Uint8Array(size);
      copy.set(bytes, padding);
      this.placeWhole(cluster, copy.buffer, start - padding);
    }
  }

  /** `buffer` is shared, or else ours to move. */
  private placeWhole(spans: ByteSpan[], buffer: ArrayBufferLike, origin: number): void {
    if (!isSharedMemory(buffer)) this.transfer.push(buffer as ArrayBuffer);
    this.place(spans, origin, this.buffers.push(buffer) - 1, -1);
  }

  /** `origin` is the offset in the spans' own buffer at which the new block starts. */
  private place(spans: ByteSpan[], origin: number, start: number, end: number): void {
    const block = this.blocks.push(start, end) / 2 - 1;
    for (const span of spans) {
      span.block = block;
      span.offset = span.start - origin;
    }
  }
}

/** Groups the spans of one buffer that share bytes, and gives each group's end. */
function overlapping(spans: ByteSpan[]): [ByteSpan[], number][] {
  const clusters: [ByteSpan[], number][] = [];
  for (const span of spans.sort((a, b) => a.start - b.start || b.end - a.end)) {
    const last = clusters.at(-1);
    if (last && (span.start < last[1] || span.end <= last[1])) {
      last[0].push(span);
      last[1] = Math.max(last[1], span.end);
    } else clusters.push([[span], span.end]);
  }
  return clusters;
}

/** Gives the buffers and views in the order of their spans. */
export function unpackBinary({ buffers, slab, blocks, types, objects }: Binary): object[] {
  const bytes = slab && new Uint8Array(slab);
  const memory: ArrayBufferLike[] = [];
  for (let i = 0; i < blocks.length; i += 2) {
    const start = blocks[i]!;
    const end = blocks[i + 1]!;
    memory.push(end < 0 ? buffers[start]! : bytes!.slice(start, end).buffer);
  }
  const unpacked: object[] = [];
  for (let i = 0; i < objects.length; i += 4) {
    const buffer = memory[objects[i + 1]!]!;
    unpacked.push(viewOf(types[objects[i]!]!, buffer, objects[i + 2]!, objects[i + 3]!));
  }
  return unpacked;
}

type ViewArguments = [buffer: ArrayBufferLike, offset: number, length: number];
type View = (new (...args: ViewArguments) => object) & { from(...args: ViewArguments): object };

function viewOf(type: string, buffer: ArrayBufferLike, offset: number, length: number): object {
  if (length < 0) return buffer;
  const View = (globalThis as unknown as Record<string, View>)[type]!;
  return type === 'Buffer' ? View.from(buffer, offset, length) : new View(buffer, offset, length);
}
