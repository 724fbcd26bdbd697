/** An address for a script, from which a worker can start or which it can import. */
export function blobScript(code: string): string {
  return URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
}
