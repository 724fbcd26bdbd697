import { type CallSite, placeOf } from './call-site.js';
import { Lru } from './lru.js';

const MOST_SITES = 1024;

/** Makes a function that warns once for each call site. `emit` shows a warning to the user. */
export function warnOnce(
  emit: (message: string) => void,
): (site: CallSite | undefined, message: string) => void {
  const warned = new Lru<string, true>(MOST_SITES);
  return (site, message) => {
    const place = site && placeOf(site);
    // In a bundle no frame is known to be the application's, and the message names the callback.
    const key = place ?? message;
    if (warned.get(key)) return;
    warned.set(key, true);
    emit(place ? `${message}\n    at ${place}` : message);
  };
}
