import type { Parcel } from '@pariter/core';
import type { Message } from '../protocol.js';
import { Describer } from './describer.js';
import { Installed, projectRoot } from './installed.js';
import { Locator, type Sides } from './locator.js';

/** The application on this machine, through which parcels leave and arrive. */
export interface Project {
  /** Throws a `CaptureError` for what cannot be used from another machine. */
  describe(parcel: Parcel): Message;
  /** Throws a `ClusterError` if this machine lacks a module, or has another version of it. */
  locate(message: Message): Parcel;
}

/** The project that holds `folder`. */
export function projectAround(folder: string, sides: Sides): Project {
  const [root, installed] = [projectRoot(folder), new Installed()];
  const [describer, locator] = [
    new Describer(root, installed),
    new Locator(root, installed, sides),
  ];
  return {
    describe: (parcel) => describer.describe(parcel),
    locate: (message) => locator.locate(message),
  };
}
