let channel: MessageChannel | undefined;
const waiting: (() => void)[] = [];

/** Calls `turn` in a later turn of the event loop, without the 4 ms that nested timers wait. */
export function defer(turn: () => void): void {
  if (!channel) {
    channel = new MessageChannel();
    channel.port1.onmessage = () => waiting.shift()!();
  }
  waiting.push(turn);
  channel.port2.postMessage(0);
}

/** Lets the event loop run. */
export const nextTurn = (): Promise<void> => new Promise(defer);

/** Calls `action` after `ms`. Gives a way to cancel that. */
export function after(ms: number, action: () => void): () => void {
  const timer = setTimeout(action, ms);
  return () => clearTimeout(timer);
}
