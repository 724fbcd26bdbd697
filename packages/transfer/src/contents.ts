import type { Bundle, FunctionCode, Link, PackedCallbacks } from './bundle.js';
import type { Reference } from './platform.js';
import { isGraph } from './values/wire.js';

/** All in some messages that is tied to the sender's machine. It never looks at the user's data. */
export class Contents {
  readonly references = new Set<Reference>();
  readonly functions = new Set<FunctionCode>();
  /** The platform's plans of set-up. */
  readonly plans = new Set<unknown>();
  /** Whether there is a function of `onCaller`. */
  callsCaller = false;

  /** Adds what `Capture.pack` gave. */
  addCallbacks(data: unknown): void {
    this.#addBundle((data as PackedCallbacks).bundle);
  }

  /** Adds the `data` of a packet. */
  addPacket(data: unknown): void {
    if (isGraph(data)) for (const link of data.links ?? []) this.#addLink(link as Link);
  }

  #addLink(link: Link): void {
    if ('reference' in link) this.references.add(link.reference);
    if ('part' in link) link.bundles?.forEach((bundle) => this.#addBundle(bundle));
    if (!('type' in link)) return;
    this.#addLink(link.type);
    this.addPacket(link.issues);
  }

  #addBundle({ parts, data, setUp }: Bundle): void {
    for (const part of parts) {
      if (part.kind === 'reference') this.references.add(part.reference);
      if (part.kind === 'function') this.functions.add(part.code);
      if (part.kind === 'standIn' && part.of === 'onCaller') this.callsCaller = true;
    }
    this.addPacket(data);
    for (const plan of setUp) this.plans.add(plan);
  }
}
